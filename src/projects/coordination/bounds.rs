//! Boxes around models, and which of them lie together.

use crate::model::point::Point;
use crate::tables::PlacementRow;

#[derive(Clone, Copy)]
pub struct Bounds {
    low: Point,
    high: Point,
}

impl Bounds {
    pub fn of(row: &PlacementRow) -> Option<Self> {
        Some(Self {
            low: Point([row.min_x?, row.min_y?, row.min_z?]),
            high: Point([row.max_x?, row.max_y?, row.max_z?]),
        })
    }

    /// The box around it on the map.
    pub fn on_map(self, row: &PlacementRow) -> Option<Self> {
        let (origin, (sine, cosine)) =
            (Point([row.eastings?, row.northings?, row.height?]), libm::sincos(row.map_rotation?.to_radians()));
        let (Point([x, y, z]), Point([wide, deep, tall])) = (self.centre(), (self.high - self.low) * 0.5);
        let centre = origin + Point([x * cosine - y * sine, x * sine + y * cosine, z]);
        let half = Point([wide * cosine.abs() + deep * sine.abs(), wide * sine.abs() + deep * cosine.abs(), tall]);
        Some(Self { low: centre - half, high: centre + half })
    }

    pub fn centre(self) -> Point {
        (self.low + self.high) * 0.5
    }

    pub fn with(self, other: Self) -> Self {
        Self { low: self.low.combined(other.low, f64::min), high: self.high.combined(other.high, f64::max) }
    }

    /// A flat model, such as an alignment, may have left its height out.
    fn span(self, axis: usize) -> [f64; 2] {
        let span = [self.low.0[axis], self.high.0[axis]];
        if axis == 2 && span[0] == span[1] { [f64::NEG_INFINITY, f64::INFINITY] } else { span }
    }

    /// Whether no more than `gap` lies between them in plan.
    pub fn is_near(self, other: Self, gap: f64) -> bool {
        (0..2).all(|axis| self.low.0[axis] - other.high.0[axis] <= gap && other.low.0[axis] - self.high.0[axis] <= gap)
    }
}

/// Divides items wherever more than `gap` of empty space runs between them, along one of the first `axes` axes. A road
/// whose stretches touch stays whole, however long it is.
pub fn clusters<T>(items: Vec<(T, Bounds)>, axes: usize, gap: f64) -> Vec<Vec<(T, Bounds)>> {
    let (mut waiting, mut clusters) = (vec![items], Vec::new());
    'next: while let Some(mut items) = waiting.pop() {
        for axis in 0..axes {
            items.sort_by(|(_, a), (_, b)| a.span(axis)[0].total_cmp(&b.span(axis)[0]));
            let (mut reach, mut cuts) = (f64::NEG_INFINITY, Vec::new());
            for (place, [low, high]) in items.iter().map(|(_, bounds)| bounds.span(axis)).enumerate() {
                cuts.extend((place > 0 && low - reach > gap).then_some(place));
                reach = reach.max(high);
            }
            if !cuts.is_empty() {
                waiting.extend(cuts.into_iter().rev().map(|cut| items.split_off(cut)));
                waiting.push(items);
                continue 'next;
            }
        }
        clusters.extend((!items.is_empty()).then_some(items));
    }
    clusters
}
