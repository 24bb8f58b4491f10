use super::super::curves::{GEM111, GEM112, GEM113};
use super::{Sketch, dice};
use crate::finding::Rule;
use crate::model::point::{Point, find_near};
use crate::rules::Check;
use crate::rules::fixture::{Said, check};
use crate::schema::Version::Ifc4;

/// A polyline through points #100, #101…, and then those of `further`.
fn polyline(precision: f64, points: &[[f64; 2]], further: &str) -> Said {
    let mut sketch = Sketch::default();
    let points = sketch.points(points);
    check(&GEM111, Ifc4, &sketch.shown(precision, &format!("#1=IFCPOLYLINE(({points}{further}));")))
}

#[test]
fn a_polyline_repeats_only_its_first_instance() {
    let triangle = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    polyline(1e-5, &triangle, "").passes();
    polyline(1e-5, &triangle, ",#100").passes();
    polyline(1e-5, &triangle, ",#101").fails_at(1, "points 2 and 4 coincide");
    polyline(1e-5, &triangle, ",#100,#100").fails_at(1, "points 1 and 4 coincide");
    polyline(1e-5, &[&triangle[..], &[[0.0, 1e-6]]].concat(), "").fails_at(1, "closes with a copy of its first point");
}

#[test]
fn the_context_decides_what_is_one_point() {
    let step = |precision, gap| polyline(precision, &[[0.0, 0.0], [gap, 0.0], [1.0, 1.0]], "");
    step(1e-2, 1e-3).fails_at(1, "are 0.001 apart; expected them to be at least the precision, 0.01, apart");
    step(1e-5, 1e-3).passes();
    step(1e-8, 1e-7).passes();
}

#[test]
fn a_loop_does_not_repeat_even_its_first_point() {
    for holder in ["", "#1=IFCOPENSHELL((#2)); #2=IFCFACE((#3)); #3=IFCFACEBOUND(#4,.T.);"] {
        let said = |last: [f64; 3]| {
            let mut sketch = Sketch::default();
            let points = sketch.points(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], last]);
            check(&GEM111, Ifc4, &format!("{} {holder} #4=IFCPOLYLOOP(({points}));", sketch.data))
        };
        said([0.0, 0.0, 1.0]).passes();
        said([0.0, 0.0, 1e-6]).fails_at(4, "points 1 and 4 are 1e-6 apart");
    }
}

#[test]
fn the_grid_finds_exactly_the_near_pairs() {
    let mut roll = dice(1);
    let points: Vec<_> = (0..400).map(|_| Point([(); 3].map(|()| roll(2000) as f64 / 100.0 - 10.0))).collect();
    let mut found = Vec::new();
    find_near(&points, 1.5, |earlier, later| {
        found.push((later, earlier));
        None::<()>
    });
    found.sort_unstable();
    let pairs = (0..points.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
    let expected: Vec<_> = pairs.filter(|&(a, b)| (points[a] - points[b]).length() < 1.5).collect();
    assert!(expected.len() > 50);
    assert_eq!(found, expected);
}

fn indexed(rule: &'static Rule<Check>, points: &[[f64; 2]], segments: &str) -> Said {
    let mut sketch = Sketch::default();
    let list = sketch.point_list(points);
    check(rule, Ifc4, &sketch.shown(1e-3, &format!("#1=IfcIndexedPolyCurve(Points={list}, Segments={segments});")))
}

#[test]
fn successive_points_of_an_indexed_curve_are_apart() {
    let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1e-4], [0.0, 1.0]];
    let said = |segments| indexed(&GEM112, &points, segments);
    said("(IFCLINEINDEX((1,2)),IFCARCINDEX((2,4,3)),IFCLINEINDEX((3,1)))").passes();
    said("(IFCLINEINDEX((1,2)),IFCLINEINDEX((2,3)))").fails_at(1, "points 2 and 3 are 0.0001 apart");
    said("(IFCLINEINDEX((1,4,4)))").fails_at(1, "points 4 and 4 coincide");
    said("$").fails_at(1, "points 2 and 3");
    said("(IFCLINEINDEX((1,5)))").is_unfinished();
}

#[test]
fn an_arc_bulges() {
    let said = |middle, end| indexed(&GEM113, &[[5.0, 7.0], middle, end], "(IFCARCINDEX((1,2,3)))");
    said([6.0, 7.002], [7.0, 7.0]).passes();
    said([6.0, 7.0005], [7.0, 7.0]).fails_at(1, "points 1, 2 and 3 of an arc are in line");
    said([9.0, 3.0], [7.0, 5.0]).fails_at(1, "in line");
    said([6.0, 8.0], [5.0, 7.0]).fails_at(1, "in line");
}
