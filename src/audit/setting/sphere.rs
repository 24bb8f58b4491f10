//! Where the elements of an issue lie, so that a camera can look at them.

use super::tidy;
use crate::finding::Impact;
use crate::model::Model;
use crate::model::placement::Frame;
use crate::model::point::{Point, Sphere};

/// Points that are looked up for an issue, and for one that harms nobody.
const POINTS: usize = 32;
const FEW_POINTS: usize = 6;
const POINTS_OF_ONE: usize = 6;

pub fn points_for(impact: Impact) -> usize {
    if impact > Impact::Form { POINTS } else { FEW_POINTS }
}

/// In metres. `elements` are records, and `metres` is the size of the model's unit.
pub fn sphere(model: &Model<'_>, elements: &[u32], impact: Impact, metres: f64) -> Option<Sphere> {
    let budget = points_for(impact);
    let taken = elements.len().min(budget);
    let (mut on_shapes, mut origins) = (Vec::new(), Vec::new());
    // From the first to the last, evenly.
    for element in (0..taken).map(|turn| elements[turn * (elements.len() - 1) / (taken - 1).max(1)]) {
        let Some((element, frame)) = model.record(element).instance().and_then(|it| Some((it, Frame::of_product(it)?)))
        else {
            continue;
        };
        let before = on_shapes.len();
        let points =
            (0..(budget / taken).min(POINTS_OF_ONE)).filter_map(|choice| element.point_of_shape(choice as u64));
        on_shapes.extend(points.map(|point| frame.place(point)));
        origins.extend((on_shapes.len() == before).then_some(frame.origin));
    }
    // A shape that is broken is somewhere near its placement, unless the exporter puts all of those at the origin.
    origins.retain(|origin| on_shapes.is_empty() || origin.magnitude() > 0.0);
    let corner =
        |choose: fn(f64, f64) -> f64| on_shapes.iter().chain(&origins).copied().reduce(|a, b| a.combined(b, choose));
    let Sphere { centre, radius } = Sphere::around(corner(f64::min)? * metres, corner(f64::max)? * metres);
    let [x, y, z] = centre.0.map(tidy);
    Some(Sphere { centre: Point([x?, y?, z?]), radius: tidy(radius)? })
}
