//! Points along a B-spline curve.

use crate::model::point::Point;
use crate::model::{Instance, Value};
use crate::schema::A;

/// The cost of a point grows with the square of the degree.
const HIGHEST_DEGREE: usize = 32;

pub struct Spline {
    degree: usize,
    /// Each control point times its weight, and that weight.
    controls: Vec<(Point, f64)>,
    /// Each knot as often as its multiplicity says.
    knots: Vec<f64>,
}

impl Spline {
    /// `None` unless the degree, control points, weights and knots fit together.
    pub fn read(curve: Instance<'_>) -> Option<Self> {
        let degree = usize::try_from(curve.get(A::Degree).integer()?).ok()?;
        let (points, weights) = (curve.get(A::ControlPointsList), curve.get(A::WeightsData));
        if !(1..=HIGHEST_DEGREE).contains(&degree) || points.count() <= degree {
            return None;
        }
        let control = |(place, point): (usize, Value<'_>)| {
            let weight = if weights.exists() { weights.item(place).real().filter(|&it| it > 0.0)? } else { 1.0 };
            Some((Point::of(point.instance()?) * weight, weight))
        };
        let controls: Vec<_> = points.items().enumerate().map(control).collect::<Option<_>>()?;
        let wanted = controls.len() + degree + 1;
        let mut knots = Vec::with_capacity(wanted);
        if curve.get(A::Knots).is_unset() {
            // The Bézier curves of IFC2X3 imply their knots: one piece for each `degree` further points.
            let pieces = (controls.len() - 1) / degree;
            knots.push(0.0);
            knots.extend((0..=pieces).flat_map(|knot| std::iter::repeat_n(knot as f64, degree)));
            knots.push(pieces as f64);
        }
        for (knot, times) in curve.get(A::Knots).items().zip(curve.get(A::KnotMultiplicities).items()) {
            let times = usize::try_from(times.integer()?).ok().filter(|&times| times <= degree + 1)?;
            knots.extend(std::iter::repeat_n(knot.real()?, times));
        }
        (knots.len() == wanted && knots.is_sorted()).then_some(Self { degree, controls, knots })
    }

    /// Points from start to end, such that the chords between them stray about `sag` from the curve.
    pub fn points(&self, sag: f64, most_a_span: usize) -> impl Iterator<Item = Point> {
        let spans = (self.degree..self.controls.len()).filter(|&span| self.knots[span] < self.knots[span + 1]);
        spans.flat_map(move |span| {
            let (from, width) = (self.knots[span], self.knots[span + 1] - self.knots[span]);
            let at = move |share: f64| self.at(span, from + width * share);
            // The sag of a chord falls with the square of its length, so that of four chords tells how many it takes.
            let quarter = |part: f64| (at(part + 0.125) - (at(part) + at(part + 0.25)) * 0.5).length();
            let worst = [0.0, 0.25, 0.5, 0.75].map(quarter).into_iter().fold(0.0, f64::max);
            let chords = ((4.0 * (worst / sag).sqrt()).ceil() as usize).clamp(self.degree.min(4), most_a_span);
            (0..=chords).map(move |step| at(step as f64 / chords as f64))
        })
    }

    /// De Boor's algorithm.
    fn at(&self, span: usize, parameter: f64) -> Point {
        let (degree, first) = (self.degree, span - self.degree);
        let mut blend = [(Point::default(), 0.0); HIGHEST_DEGREE + 1];
        blend[..=degree].copy_from_slice(&self.controls[first..=span]);
        for round in 1..=degree {
            for place in (round..=degree).rev() {
                let (low, high) = (self.knots[first + place], self.knots[span + place + 1 - round]);
                let share = (parameter - low) / (high - low);
                let [(a, u), (b, v)] = [blend[place - 1], blend[place]];
                blend[place] = (a + (b - a) * share, u + (v - u) * share);
            }
        }
        blend[degree].0 * blend[degree].1.recip()
    }
}
