use std::f64::consts::TAU;

use super::super::crossing::Polygon;
use super::dice;
use crate::model::point::Point;

/// Both searches must agree with trying every pair. Tells what they found.
fn meets_itself(corners: &[Point], tolerance: f64) -> Option<bool> {
    let (polygon, count) = (Polygon { corners, tolerance }, corners.len());
    let steps = || (0..count).map(|corner| corners[(corner + 1) % count] - corners[corner]);
    let folds = steps().zip(steps().cycle().skip(1)).any(|(a, b)| a.dot(b) < 0.0 && a.turn(b).abs() < 1e-9);
    if folds || steps().any(|step| step.length() < tolerance) {
        return None;
    }
    let expected = (0..count).any(|one| (0..one).any(|other| polygon.meeting(one, other).is_some()));
    assert_eq!(polygon.search_by_sweeps().is_some(), expected, "{corners:?} at {tolerance}");
    assert_eq!(polygon.contact(1e-12).is_some(), expected, "{corners:?} at {tolerance}");
    Some(expected)
}

fn assert_both_outcomes(outcomes: impl Iterator<Item = Option<bool>>) {
    let mut counts = [0; 2];
    outcomes.flatten().for_each(|meets| counts[usize::from(meets)] += 1);
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn polygons_on_a_small_grid() {
    let mut roll = dice(2);
    assert_both_outcomes((0..30_000).map(|_| {
        let corners: Vec<_> = (0..4 + roll(4)).map(|_| Point::xy(roll(7) as f64, roll(7) as f64)).collect();
        meets_itself(&corners, [1e-6, 0.3, 0.6, 0.95][roll(4) as usize])
    }));
}

#[test]
fn stars_that_nearly_touch() {
    let mut roll = dice(3);
    assert_both_outcomes((0..1500).map(|_| {
        let (count, phase) = (8 + roll(70), roll(1000) as f64);
        let corner = |step| {
            let (sine, cosine) = libm::sincos(phase + TAU * step as f64 / count as f64);
            Point::xy(cosine, sine) * (1.0 + roll(1000) as f64)
        };
        let corners: Vec<_> = (0..count).map(corner).collect();
        meets_itself(&corners, 0.25 * (1 + roll(60)) as f64)
    }));
}

#[test]
fn a_slanted_comb_is_too_dense_for_boxes_but_is_searched_in_full() {
    let teeth = (0..20_000).flat_map(|tooth| [Point::xy(tooth.into(), 0.0), Point::xy(1e5 + f64::from(tooth), 1e5)]);
    let mut corners: Vec<_> = teeth.chain([Point::xy(2e5, -1.0), Point::xy(0.0, -1.0)]).collect();
    assert_eq!(Polygon { corners: &corners, tolerance: 1e-7 }.contact(1e-7), None);
    corners[30_001].0[0] += 1.5;
    assert!(Polygon { corners: &corners, tolerance: 1e-7 }.contact(1e-7).is_some());
}
