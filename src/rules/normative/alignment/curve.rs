//! Where an IfcCurveSegment starts and ends, in the plane of its curve: east and north for a plan, distance and
//! height for a profile.
//!
//! A segment cuts a piece from its parent curve and moves it, so that it starts at the segment's placement and sets
//! off along the placement's first axis. Where the parent itself lies therefore does not matter.

use std::f64::consts::PI;

use super::quadrature::integral;
use crate::model::units::raised;
use crate::model::{Instance, Value};
use crate::schema::{A, E, Symbol, T};

/// The attributes of a spiral for the powers 0 to 7 of the distance in its curvature.
const TERMS: [A; 8] = [
    A::ConstantTerm,
    A::LinearTerm,
    A::QuadraticTerm,
    A::CubicTerm,
    A::QuarticTerm,
    A::QuinticTerm,
    A::SexticTerm,
    A::SepticTerm,
];
/// The most coefficients read for one coordinate of a polynomial curve. Alignments use up to four.
const COEFFICIENTS: usize = 16;

/// A point, and a direction of travel in radians anticlockwise from the first axis.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pose {
    pub point: [f64; 2],
    pub heading: f64,
}

impl Pose {
    /// Where a placement lies in its plane. `None` if it is tilted out of it, or is placed along another curve.
    pub fn of(placement: Value<'_>) -> Option<Self> {
        let [x, y, _] = placement.get(A::Location).get(A::Coordinates).xyz()?;
        let direction = |attribute, default| {
            let direction = placement.get(attribute);
            if direction.is_unset() { Some(default) } else { direction.get(A::DirectionRatios).xyz() }
        };
        let ([dx, dy, _], up) = (direction(A::RefDirection, [1.0, 0.0, 0.0])?, direction(A::Axis, [0.0, 0.0, 1.0])?);
        let is_flat = libm::hypot(up[0], up[1]) < 1e-9 * up[2];
        (is_flat && libm::hypot(dx, dy) > 0.0).then(|| Self { point: [x, y], heading: libm::atan2(dy, dx) })?.finite()
    }

    /// The pose that is `step` when seen from this one.
    fn then(self, step: Self) -> Self {
        let ([x, y], (sin, cos)) = (step.point, libm::sincos(self.heading));
        Self {
            point: [self.point[0] + (x * cos - y * sin), self.point[1] + (x * sin + y * cos)],
            heading: self.heading + step.heading,
        }
    }

    fn finite(self) -> Option<Self> {
        (self.point[0] + self.point[1] + self.heading).is_finite().then_some(self)
    }
}

/// The start of a curve segment, or `None` if it cannot be told.
pub fn start(segment: Instance<'_>) -> Option<Pose> {
    Pose::of(segment.get(A::Placement))
}

/// The length of a curve segment, which is negative if it runs against the sense of its parent curve.
pub fn length(segment: Instance<'_>) -> Option<f64> {
    cut(segment).map(|(_, length)| length)
}

/// The end of a curve segment, or `None` if it cannot be computed.
pub fn end(segment: Instance<'_>) -> Option<Pose> {
    along(segment, length(segment)?.abs())
}

/// Where a curve segment is at `distance` from its start, or `None` if that cannot be computed.
pub fn along(segment: Instance<'_>, distance: f64) -> Option<Pose> {
    let (from, length) = cut(segment)?;
    if distance <= 0.0 || length == 0.0 {
        return start(segment);
    }
    let step = Parent::of(segment.get(A::ParentCurve).instance()?, length)?.step(from, distance.copysign(length))?;
    start(segment)?.then(step).finite()
}

/// Where a segment starts on its parent curve and how far it runs, both as distances along that curve.
fn cut(segment: Instance<'_>) -> Option<(f64, f64)> {
    let (start, length) = (segment.get(A::SegmentStart), segment.get(A::SegmentLength));
    let is_parameter = |measure: Value<'_>| measure.type_name() == Some(T::IfcParameterValue);
    let distance = |parameter: f64| distance_at(segment.get(A::ParentCurve).instance()?, parameter);
    let (first, extent) = (start.real()?, length.real()?);
    let from = if is_parameter(start) { distance(first)? } else { first };
    let length = match (is_parameter(start), is_parameter(length)) {
        (_, false) => extent,
        (true, true) => distance(first + extent)? - from,
        (false, true) => distance(extent)?,
    };
    Some((from, length))
}

/// The distance along `curve` from its parameter 0 to `parameter`. Most spirals have no agreed parameter.
fn distance_at(curve: Instance<'_>, parameter: f64) -> Option<f64> {
    let rate = match curve.entity() {
        _ if parameter == 0.0 => 0.0,
        E::IfcLine => curve.get(A::Dir).get(A::Magnitude).real()?,
        E::IfcCircle => curve.get(A::Radius).real()? * curve.model().conversion(Symbol::PLANEANGLEUNIT)?.factor,
        E::IfcClothoid => curve.get(A::ClothoidConstant).real()?.abs() * PI.sqrt(),
        E::IfcPolynomialCurve => return Polynomial::of(curve)?.distance(0.0, parameter),
        _ => return None,
    };
    Some(rate * parameter)
}

enum Parent {
    Spiral(Spiral),
    Polynomial(Polynomial),
}

impl Parent {
    /// `length` is that of the segment, which sets the wavelength of a sine or cosine spiral.
    fn of(curve: Instance<'_>, length: f64) -> Option<Self> {
        let axis = curve.get(A::Position).get(A::Axis);
        if axis.exists() {
            Pose::of(curve.get(A::Position))?;
        }
        // Each term is a length, whose sign is that of its share of the curvature.
        let term = |attribute, power: i32| {
            let size = curve.get(attribute).real().filter(|&size| size != 0.0);
            size.map_or(0.0, |size| size.signum() / raised(size.abs(), power + 1))
        };
        let mut spiral = Spiral { powers: [0.0; 8], cosine: 0.0, sine: 0.0, length };
        match curve.entity() {
            E::IfcLine => {}
            E::IfcPolyline if curve.get(A::Points).count() == 2 => {}
            E::IfcCircle => spiral.powers[0] = curve.get(A::Radius).real().filter(|&radius| radius > 0.0)?.recip(),
            E::IfcClothoid => spiral.powers[1] = term(A::ClothoidConstant, 1),
            E::IfcPolynomialCurve => return Polynomial::of(curve).map(Self::Polynomial),
            _ if curve.is(E::IfcSpiral) => {
                spiral.powers = std::array::from_fn(|power| term(TERMS[power], power as i32));
                (spiral.cosine, spiral.sine) = (term(A::CosineTerm, 0), term(A::SineTerm, 0));
            }
            _ => return None,
        }
        Some(Self::Spiral(spiral))
    }

    /// The end of the piece that runs for `length` from the distance `from`, as seen from its start. A negative
    /// length runs against the curve's sense.
    fn step(&self, from: f64, length: f64) -> Option<Pose> {
        let step = match self {
            Self::Spiral(spiral) => spiral.step(from, from + length)?,
            Self::Polynomial(polynomial) => polynomial.step(from, from + length)?,
        };
        Some(Pose { point: step.point.map(|coordinate| coordinate * length.signum()), ..step })
    }
}

/// A curve given by its curvature along its length. Lines and circles are the simplest.
struct Spiral {
    /// The factor of each power of the distance.
    powers: [f64; 8],
    /// The amplitudes of half a cosine wave and of a whole sine wave over `length`.
    cosine: f64,
    sine: f64,
    length: f64,
}

impl Spiral {
    /// The integral of the curvature.
    fn heading(&self, distance: f64) -> f64 {
        let powers = self.powers.iter().enumerate().rev();
        let polynomial = powers.fold(0.0, |sum, (power, factor)| (sum + factor / (power + 1) as f64) * distance);
        let rate = PI / self.length;
        polynomial
            + (self.cosine * libm::sin(rate * distance) - self.sine * libm::cos(2.0 * rate * distance) / 2.0) / rate
    }

    fn step(&self, from: f64, to: f64) -> Option<Pose> {
        let first = self.heading(from);
        let point = integral(from, to, |distance| {
            let (sin, cos) = libm::sincos(self.heading(distance) - first);
            [cos, sin]
        })?;
        Some(Pose { point, heading: self.heading(to) - first })
    }
}

/// A curve whose two coordinates are polynomials of a parameter, each with its constant first.
struct Polynomial([Vec<f64>; 2]);

impl Polynomial {
    fn of(curve: Instance<'_>) -> Option<Self> {
        let read = |attribute| {
            let coefficients = Some(curve.get(attribute).items()).filter(|list| list.len() <= COEFFICIENTS)?;
            coefficients.map(Value::real).collect::<Option<Vec<_>>>()
        };
        let is_flat = read(A::CoefficientsZ)?.iter().skip(1).all(|&coefficient| coefficient == 0.0);
        is_flat.then_some(Self([read(A::CoefficientsX)?, read(A::CoefficientsY)?]))
    }

    /// The point at `parameter`, and its derivative.
    fn at(&self, parameter: f64) -> ([f64; 2], [f64; 2]) {
        let [(x, dx), (y, dy)] = self.0.each_ref().map(|coefficients| {
            coefficients.iter().rfold((0.0, 0.0), |(value, slope), coefficient| {
                (value * parameter + coefficient, slope * parameter + value)
            })
        });
        ([x, y], [dx, dy])
    }

    fn speed(&self, parameter: f64) -> f64 {
        let [dx, dy] = self.at(parameter).1;
        libm::hypot(dx, dy)
    }

    /// The length of the arc between two parameters.
    fn distance(&self, from: f64, to: f64) -> Option<f64> {
        integral(from, to, |parameter| [self.speed(parameter)]).map(|[length]| length)
    }

    /// The pose at a distance along the curve from the parameter 0, which Newton's method finds.
    fn pose(&self, distance: f64) -> Option<Pose> {
        let (mut parameter, mut reached) = (0.0, 0.0);
        for _ in 0..50 {
            let next = parameter + (distance - reached) / self.speed(parameter);
            if (distance - reached).abs() <= 1e-12 * distance.abs() {
                let (point, [dx, dy]) = self.at(next);
                return Pose { point, heading: libm::atan2(dy, dx) }.finite();
            }
            reached += self.distance(parameter, next)?;
            parameter = next;
        }
        None
    }

    fn step(&self, from: f64, to: f64) -> Option<Pose> {
        let (first, last) = (self.pose(from)?, self.pose(to)?);
        let chord = [last.point[0] - first.point[0], last.point[1] - first.point[1]];
        Some(Pose { heading: -first.heading, ..Pose::default() }.then(Pose { point: chord, ..last }))
    }
}
