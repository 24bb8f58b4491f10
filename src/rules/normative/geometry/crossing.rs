//! Finds where a closed polygon in the plane crosses or touches itself, in O(n log n) time for any shape.
//!
//! Edge `i` leads from corner `i` to the next. Successive corners are at least the tolerance apart.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Bound;

use crate::deadline;
use crate::model::point::{Point, find_near};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contact {
    /// The polygon turns back on itself at this corner.
    Fold(Point),
    Crossing(Point),
    Touch(Point),
}

pub struct Polygon<'p> {
    pub corners: &'p [Point],
    /// Edges that are nearer than this touch, unless they follow each other.
    pub tolerance: f64,
}

/// The search for overlapping boxes used up its budget.
struct TooDense;

impl Polygon<'_> {
    /// A place where the polygon meets itself. Successive edges fold if they enclose less than `angle`.
    pub fn contact(&self, angle: f64) -> Option<Contact> {
        if self.corners.len() < 2 {
            return None;
        }
        self.fold(angle).or_else(|| self.search_boxes().unwrap_or_else(|TooDense| self.search_by_sweeps()))
    }

    #[inline]
    fn next(&self, corner: usize) -> usize {
        if corner + 1 == self.corners.len() { 0 } else { corner + 1 }
    }

    #[inline]
    fn edges_at(&self, corner: usize) -> [usize; 2] {
        [corner.checked_sub(1).unwrap_or(self.corners.len() - 1), corner]
    }

    #[inline]
    fn edge(&self, edge: usize) -> [Point; 2] {
        [self.corners[edge], self.corners[self.next(edge)]]
    }

    fn fold(&self, angle: f64) -> Option<Contact> {
        (0..self.corners.len()).find_map(|corner| {
            let [[before, here], [_, after]] = self.edges_at(corner).map(|edge| self.edge(edge));
            let (back, on) = (before - here, after - here);
            let folds = back.dot(on) > 0.0 && back.turn(on).abs() < angle * back.length() * on.length();
            folds.then_some(Contact::Fold(here))
        })
    }

    /// Where two edges meet, unless they are one edge or follow each other.
    pub(super) fn meeting(&self, one: usize, other: usize) -> Option<Contact> {
        if one == other || self.next(one) == other || self.next(other) == one {
            return None;
        }
        let ([a, b], [c, d]) = (self.edge(one), self.edge(other));
        let sides = [(d - c).turn(a - c), (d - c).turn(b - c), (b - a).turn(c - a), (b - a).turn(d - a)];
        let ends = [(a, [c, d]), (b, [c, d]), (c, [a, b]), (d, [a, b])];
        let touches = |&(point, [from, to]): &(Point, [Point; 2])| {
            let (along, off) = (to - from, point - from);
            off.is_within(self.tolerance, along * (off.dot(along) / along.dot(along)).clamp(0.0, 1.0))
        };
        if let Some((point, _)) = ends.into_iter().find(touches) {
            return Some(Contact::Touch(point));
        }
        // For edges on one line the signs are rounding noise, but such edges overlap along neither axis.
        let overlap = |axis: usize| {
            let [a, b, c, d] = [a, b, c, d].map(|point| point.0[axis]);
            a.min(b) <= c.max(d) && c.min(d) <= a.max(b)
        };
        let crosses = sides[0] * sides[1] < 0.0 && sides[2] * sides[3] < 0.0 && overlap(0) && overlap(1);
        crosses.then(|| Contact::Crossing(a + (b - a) * (sides[0] / (sides[0] - sides[1]))))
    }

    /// Tries the edges whose bounding boxes overlap. That is fastest for usual outlines, but quadratic for some.
    fn search_boxes(&self) -> Result<Option<Contact>, TooDense> {
        let span = |edge: usize, axis: usize| {
            let [from, to] = self.edge(edge).map(|point| point.0[axis]);
            [from.min(to), from.max(to) + self.tolerance]
        };
        let mut boxes: Vec<_> = (0..self.corners.len()).map(|edge| (span(edge, 0), span(edge, 1), edge)).collect();
        boxes.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.2.cmp(&b.2)));
        let mut budget = 32 * boxes.len();
        for (place, &(x, y, edge)) in boxes.iter().enumerate() {
            deadline::tick();
            for &(_, other_y, other) in boxes[place + 1..].iter().take_while(|other| other.0[0] <= x[1]) {
                budget = budget.checked_sub(1).ok_or(TooDense)?;
                if other_y[0] <= y[1]
                    && y[0] <= other_y[1]
                    && let Some(contact) = self.meeting(edge, other)
                {
                    return Ok(Some(contact));
                }
            }
        }
        Ok(None)
    }

    /// Edges that do not cross are nearest at a corner of one. The other edge then passes within √2 tolerances of that
    /// corner straight along one of the axes, which a sweep sees, or else ends within that distance of it.
    pub(super) fn search_by_sweeps(&self) -> Option<Contact> {
        let at_corners = |one: usize, other: usize| {
            let others = self.edges_at(other);
            self.edges_at(one).into_iter().find_map(|edge| others.iter().find_map(|&it| self.meeting(edge, it)))
        };
        find_near(self.corners, 1.5 * self.tolerance, at_corners).or_else(|| self.sweep(0)).or_else(|| self.sweep(1))
    }

    /// The sweep of Shamos and Hoey along one axis, which looks a few edges further to each side than theirs.
    fn sweep(&self, axis: usize) -> Option<Contact> {
        /// Of three edges that pass a corner within √2 tolerances, one touches it or two touch each other. The
        /// fourth may be the corner's other edge.
        const REACH: usize = 4;
        let turned = |point: Point| Point::xy(point.0[axis] + 0.0, point.0[1 - axis] + 0.0);
        let mut events: Vec<_> = self.corners.iter().map(|&corner| turned(corner)).zip(0..).collect();
        events.sort_unstable_by(|a, b| sweep_order(a.0, b.0).then(a.1.cmp(&b.1)));
        let mut cut = BTreeSet::new();
        for (here, corner) in events {
            deadline::tick();
            let own = self.edges_at(corner);
            let edges = own.map(|edge| Cut::new(edge, self.edge(edge).map(turned)));
            // An edge that has just ended still marks the place of its corner among the others.
            let anchor = edges.iter().find(|edge| edge.start == here).unwrap_or(&edges[0]);
            for edge in edges.iter().filter(|edge| edge.end == here) {
                cut.remove(edge);
            }
            cut.extend(edges.into_iter().filter(|edge| edge.start == here));
            let below = nearest::<REACH>(cut.range(..*anchor).rev(), corner);
            let above = nearest::<REACH>(cut.range((Bound::Excluded(*anchor), Bound::Unbounded)), corner);
            let across = [(below[0], above[0])].into_iter();
            let with_own = below.into_iter().chain(above).flat_map(|other| own.map(|edge| (edge, other)));
            let on_one_side = [below, above].into_iter().flat_map(|side| {
                (1..REACH).flat_map(move |later| (0..later).map(move |earlier| (side[earlier], side[later])))
            });
            if let Some(contact) = with_own.chain(across).chain(on_one_side).find_map(|(a, b)| self.meeting(a, b)) {
                return Some(contact);
            }
        }
        None
    }
}

/// The first few edges, filled up with `filler`.
fn nearest<'c, const N: usize>(mut edges: impl Iterator<Item = &'c Cut>, filler: usize) -> [usize; N] {
    std::array::from_fn(|_| edges.next().map_or(filler, |cut| cut.edge))
}

fn sweep_order(a: Point, b: Point) -> Ordering {
    a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1]))
}

/// An edge that the sweep line cuts. Edges are ordered along that line, which holds until the first crossing.
#[derive(Clone, Copy)]
struct Cut {
    start: Point,
    end: Point,
    edge: usize,
}

impl Cut {
    fn new(edge: usize, [a, b]: [Point; 2]) -> Self {
        let (start, end) = if sweep_order(a, b).is_le() { (a, b) } else { (b, a) };
        Self { start, end, edge }
    }

    /// Compares with an edge that starts no earlier.
    fn against_later(&self, later: &Self) -> Ordering {
        let side = |point: Point| {
            let turn = (self.end - self.start).turn(point - self.start);
            0f64.partial_cmp(&turn).unwrap_or(Ordering::Equal)
        };
        side(later.start).then_with(|| side(later.end)).then(self.edge.cmp(&later.edge))
    }
}

impl Ord for Cut {
    fn cmp(&self, other: &Self) -> Ordering {
        match sweep_order(self.start, other.start).then(self.edge.cmp(&other.edge)) {
            Ordering::Less => self.against_later(other),
            Ordering::Equal => Ordering::Equal,
            Ordering::Greater => other.against_later(self).reverse(),
        }
    }
}

impl PartialOrd for Cut {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cut {
    fn eq(&self, other: &Self) -> bool {
        self.edge == other.edge
    }
}

impl Eq for Cut {}
