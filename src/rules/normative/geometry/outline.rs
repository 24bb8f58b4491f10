//! The boundary of a profile as a closed polygon, with curves replaced by chords.

use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashSet;

use super::curves::is_flat;
use super::spline::Spline;
use crate::deadline;
use crate::model::point::Point;
use crate::model::{Instance, Value};
use crate::schema::{A, E, Symbol, T};

/// Bounds the memory that a curve can claim by repeating its parts.
const MOST_CORNERS: usize = 1 << 22;
const MOST_CHORDS: usize = 1024;
/// In radians.
const WIDEST_CHORD: f64 = 0.5;

/// How to trace. Lengths are in the project's unit.
#[derive(Clone, Copy)]
pub struct Pen {
    /// Successive points that are nearer than this become one corner.
    pub tolerance: f64,
    /// How far a chord may stray from its curve.
    pub sag: f64,
    /// A gap between segments up to this is closed by moving an end. A wider one is bridged by an edge.
    pub snap: f64,
    /// Radians in the project's unit of angle, if that is known.
    pub angle_unit: Option<f64>,
}

pub struct Outline {
    pen: Pen,
    pub corners: Vec<Point>,
    pub has_chords: bool,
    pub has_moved_end: bool,
    /// The widest distance between points that became one corner.
    pub widest_merge: f64,
    /// Where the latest segment starts in `corners`, if it is made of chords.
    chords_from: Option<usize>,
}

/// A circle or an ellipse, by its centre and its two semi-axes.
struct Conic {
    centre: Point,
    axes: [Point; 2],
}

impl Outline {
    /// `None` for a curve that cannot be evaluated, or that does not lie in the plane of a profile.
    pub fn trace(curve: Instance<'_>, pen: Pen) -> Option<Self> {
        let mut outline = Self {
            pen,
            corners: Vec::new(),
            has_chords: false,
            has_moved_end: false,
            widest_merge: 0.0,
            chords_from: None,
        };
        let (mut next, mut pending, mut nested) = (Some((curve, true)), Vec::new(), FxHashSet::default());
        let mut points = Vec::new();
        while let Some((part, is_forward)) = next {
            if part.is(E::IfcCompositeCurve) {
                let first = pending.len();
                for segment in part.get(A::Segments).instances() {
                    let same_sense = segment.get(A::SameSense).boolean()?;
                    let parent = segment.get(A::ParentCurve).instance()?;
                    // Composite curves may hold each other in a cycle.
                    if parent.is(E::IfcCompositeCurve) && !nested.insert(parent.index()) {
                        return None;
                    }
                    pending.push((parent, same_sense == is_forward));
                }
                if is_forward {
                    pending[first..].reverse();
                }
            } else {
                points.clear();
                let has_chords = pen.segment(part, &mut points)?;
                if !is_forward {
                    points.reverse();
                }
                outline.append(&points, has_chords)?;
            }
            next = pending.pop();
        }
        outline.close()
    }

    fn append(&mut self, points: &[Point], has_chords: bool) -> Option<()> {
        self.snap_to(*points.first()?);
        self.chords_from = has_chords.then_some(self.corners.len());
        self.has_chords |= has_chords;
        self.corners.reserve(points.len());
        for &point in points {
            if !self.merges(point) {
                self.corners.push(point);
            }
        }
        (self.corners.len() <= MOST_CORNERS).then_some(())
    }

    /// Whether `point` counts as the latest corner.
    fn merges(&mut self, point: Point) -> bool {
        let Some(&latest) = self.corners.last().filter(|it| it.is_within(self.pen.tolerance, point)) else {
            return false;
        };
        self.widest_merge = self.widest_merge.max((point - latest).length());
        true
    }

    /// Takes back the end of the latest segment if it narrowly misses `start`, which then takes its place.
    fn snap_to(&mut self, start: Point) {
        let [_, .., end] = self.corners[..] else { return };
        let gap = (end - start).length();
        if gap <= self.pen.snap {
            self.corners.pop();
            self.has_moved_end |= gap >= self.pen.tolerance;
            // Chords can be shorter than the gap, and one that is left beyond the new end would fold back.
            while self.chords_from.is_some_and(|first| self.corners.len() > first + 1)
                && self.corners.pop_if(|corner| corner.is_within(2.0 * gap, start)).is_some()
            {}
        }
    }

    fn close(mut self) -> Option<Self> {
        let first = *self.corners.first()?;
        self.snap_to(first);
        while self.corners.len() > 1 && self.merges(first) {
            self.corners.pop();
        }
        let is_level = |corner: &Point| corner.is_usable() && (corner.0[2] - first.0[2]).abs() <= self.pen.tolerance;
        self.corners.iter().all(is_level).then_some(())?;
        self.corners.iter_mut().for_each(|corner| corner.0[2] = 0.0);
        Some(self)
    }
}

impl Pen {
    /// Gives the points of a curve that is not composite, and tells whether any of its edges are chords.
    fn segment(self, curve: Instance<'_>, points: &mut Vec<Point>) -> Option<bool> {
        match curve.entity() {
            E::IfcPolyline => {
                points.extend(curve.get(A::Points).instances().map(Point::of));
                Some(false)
            }
            E::IfcIndexedPolyCurve => self.indexed(curve, points),
            E::IfcTrimmedCurve => self.trimmed(curve, points),
            E::IfcCircle | E::IfcEllipse => {
                self.chords(&Conic::read(curve)?, 0.0, TAU, points);
                Some(true)
            }
            _ if curve.is(E::IfcBSplineCurve) => {
                points.extend(Spline::read(curve)?.points(self.sag, MOST_CHORDS).take(MOST_CORNERS + 1));
                (points.len() <= MOST_CORNERS).then_some(true)
            }
            _ => None,
        }
    }

    fn indexed(self, curve: Instance<'_>, points: &mut Vec<Point>) -> Option<bool> {
        let (list, segments) = (curve.get(A::Points).get(A::CoordList), curve.get(A::Segments));
        if segments.count() == 0 {
            points.extend(list.items().map(Point::read));
        }
        let mut has_chords = false;
        for segment in segments.items() {
            if segment.type_name() != Some(T::IfcArcIndex) {
                points.extend(segment.items().map(|index| Point::listed(list, index)));
                continue;
            }
            let arc @ [start, _, end] = [0, 1, 2].map(|order| Point::listed(list, segment.item(order)));
            points.push(start);
            // An arc that is no arc has its own rule.
            if !is_flat(arc, self.tolerance) {
                let (circle, sweep) = Conic::through(arc);
                self.chords(&circle, 0.0, sweep, points);
                points.pop();
                has_chords = true;
            }
            points.push(end);
            (points.len() <= MOST_CORNERS).then_some(())?;
        }
        Some(has_chords)
    }

    fn trimmed(self, curve: Instance<'_>, points: &mut Vec<Point>) -> Option<bool> {
        let basis = curve.get(A::BasisCurve).instance()?;
        let prefers_parameter = curve.get(A::MasterRepresentation).symbol() == Some(Symbol::PARAMETER);
        let trims = [A::Trim1, A::Trim2].map(|trim| Trim::read(curve.get(trim), prefers_parameter));
        let [Some(first), Some(second)] = trims else { return None };
        let sense = if curve.get(A::SenseAgreement).boolean()? { 1.0 } else { -1.0 };
        if basis.is(E::IfcLine) {
            let (origin, vector) = (Point::read(basis.get(A::Pnt).get(A::Coordinates)), basis.get(A::Dir));
            let step = direction(vector.get(A::Orientation))? * vector.get(A::Magnitude).real()?;
            let [from, to] = [first, second].map(|trim| match trim {
                Trim::Point(point) => point,
                Trim::Parameter(parameter) => origin + step * parameter,
            });
            // Where the order of the trims and the sense disagree, the sense decides.
            points.extend(if sense * (to - from).dot(step) < 0.0 { [to, from] } else { [from, to] });
            return Some(false);
        }
        let conic = Conic::read(basis)?;
        let angle = |trim| match trim {
            Trim::Point(point) => Some(conic.angle_of(point)),
            Trim::Parameter(parameter) => Some(parameter * self.angle_unit?),
        };
        let (from, to) = (angle(first)?, angle(second)?);
        let sweep = if conic.at(from).is_within(self.tolerance, conic.at(to)) {
            // Ends that meet stand for a whole turn only if their parameters are a turn apart.
            if matches!(first, Trim::Parameter(_)) && (to - from).abs() > PI { TAU } else { 0.0 }
        } else {
            (sense * (to - from)).rem_euclid(TAU)
        };
        self.chords(&conic, from, sense * sweep, points);
        Some(true)
    }

    /// Gives points on a conic from the angle `from` on, both ends included.
    fn chords(self, conic: &Conic, from: f64, sweep: f64, points: &mut Vec<Point>) {
        deadline::tick();
        let radius = conic.axes[0].length().max(conic.axes[1].length());
        let widest = (8.0 * self.sag / radius).sqrt().min(WIDEST_CHORD);
        let count = ((sweep.abs() / widest).ceil() as usize).clamp(2, MOST_CHORDS);
        points.extend((0..=count).map(|step| conic.at(from + sweep * step as f64 / count as f64)));
    }
}

#[derive(Clone, Copy)]
enum Trim {
    Point(Point),
    Parameter(f64),
}

impl Trim {
    fn read(choices: Value<'_>, prefers_parameter: bool) -> Option<Self> {
        let parameter = || choices.items().find_map(Value::real).map(Self::Parameter);
        let point = || choices.instances().next().map(|point| Self::Point(Point::of(point)));
        if prefers_parameter { parameter().or_else(point) } else { point().or_else(parameter) }
    }
}

/// An `IfcDirection` as a vector of length 1.
pub fn direction(direction: Value<'_>) -> Option<Point> {
    let vector = Point::read(direction.get(A::DirectionRatios));
    vector.length().is_normal().then(|| vector * vector.length().recip())
}

impl Conic {
    fn read(conic: Instance<'_>) -> Option<Self> {
        let names = if conic.is(E::IfcCircle) { [A::Radius; 2] } else { [A::SemiAxis1, A::SemiAxis2] };
        let [Some(a), Some(b)] = names.map(|name| conic.get(name).real().filter(|&size| size > 0.0)) else {
            return None;
        };
        let position = conic.get(A::Position);
        let axis = |name, usual| if position.get(name).exists() { direction(position.get(name)) } else { Some(usual) };
        let (x, z) = (axis(A::RefDirection, Point::xy(1.0, 0.0))?, axis(A::Axis, Point([0.0, 0.0, 1.0]))?);
        Some(Self { centre: Point::read(position.get(A::Location).get(A::Coordinates)), axes: [x * a, z.cross(x) * b] })
    }

    /// The circle through three points, with the first at angle 0, and the signed angle from there to the last.
    fn through([start, middle, end]: [Point; 3]) -> (Self, f64) {
        let (a, b) = (middle - start, end - start);
        let to_centre = (b.left() * -a.dot(a) + a.left() * b.dot(b)) * (0.5 / a.turn(b));
        let x = to_centre * -1.0;
        let circle = Self { centre: start + to_centre, axes: [x, x.left()] };
        let sense = a.turn(b).signum();
        let sweep = sense * (sense * circle.angle_of(end)).rem_euclid(TAU);
        (circle, sweep)
    }

    fn at(&self, angle: f64) -> Point {
        let (sine, cosine) = libm::sincos(angle);
        self.centre + self.axes[0] * cosine + self.axes[1] * sine
    }

    fn angle_of(&self, point: Point) -> f64 {
        let [x, y] = self.axes.map(|axis| (point - self.centre).dot(axis) / axis.dot(axis));
        libm::atan2(y, x)
    }
}
