//! How far a face is from flat. Its plane has Newell's normal and passes through the mean of the outer corners.

use crate::model::point::Point;

/// How far the farthest of `corners` is from the plane with this normal, and how far it is from the first outer corner.
#[inline]
fn deviation(normal: Point, outer: &[Point], corners: &[Point]) -> (f64, f64) {
    // Measuring from a corner keeps the digits that large coordinates would cancel.
    let (origin, normal) = (outer[0], normal * normal.length().recip());
    let mean = outer.iter().map(|&corner| (corner - origin).dot(normal)).sum::<f64>() / outer.len() as f64;
    corners.iter().map(|&corner| corner - origin).fold((0.0, 0.0), |(height, size), corner| {
        (height.max((corner.dot(normal) - mean).abs()), size.max(corner.magnitude()))
    })
}

/// Whether plain arithmetic finds a plane that all `corners`, those of `outer` among them, are within `tolerance` of.
#[inline]
pub fn is_plainly_flat(outer: &[Point], corners: &[Point], tolerance: f64) -> bool {
    if corners.len() <= 3 || outer.is_empty() {
        return true;
    }
    let fan = outer[1..].windows(2).map(|pair| (pair[0] - outer[0]).cross(pair[1] - outer[0]));
    let normal = fan.fold(Point::default(), |sum, triangle| sum + triangle);
    normal.dot(normal).is_normal() && deviation(normal, outer, corners).0 <= tolerance
}

/// The distance of the farthest corner from the plane. `None` if rounding explains it, or if `outer` has no area.
///
/// The normal of a sliver is the small difference of large products, so it is summed at twice the usual precision.
pub fn warp(outer: &[Point], corners: &[Point]) -> Option<f64> {
    let component = |axis: usize| {
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let edges = outer.iter().zip(outer.iter().cycle().skip(1));
        sum_of_products(edges.flat_map(|(from, to)| [(from.0[u], to.0[v]), (-from.0[v], to.0[u])]))
    };
    let normal = Point([0, 1, 2].map(component));
    let (height, size) = normal.dot(normal).is_normal().then(|| deviation(normal, outer, corners))?;
    (height > 8.0 * f64::EPSILON * size).then_some(height)
}

/// Carries the rounding error of each step along, and gives zero for a sum that is lost even so.
fn sum_of_products(factors: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut sum, mut error, mut size) = (0.0, 0.0, 0.0);
    for (a, b) in factors {
        let product = a * b;
        let next = sum + product;
        let taken = next - sum;
        error += libm::fma(a, b, -product) + ((sum - (next - taken)) + (product - taken));
        (sum, size) = (next, size + product.abs());
    }
    if (sum + error).abs() > 16.0 * f64::EPSILON * f64::EPSILON * size { sum + error } else { 0.0 }
}
