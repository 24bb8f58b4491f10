//! Points: reading them, arithmetic, and finding two that are near each other.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use rustc_hash::FxHashMap;

use super::{Instance, Value, damage};
use crate::deadline;
use crate::schema::A;

/// Products of several coordinates must not overflow.
const LARGEST: f64 = 1e50;

/// A point or a vector. One in the plane has a third coordinate of zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point(pub [f64; 3]);

impl Point {
    pub fn xy(x: f64, y: f64) -> Self {
        Self([x, y, 0.0])
    }

    /// A list of coordinates. One that is missing or absurd counts as damage, so that nothing is judged by it.
    #[inline]
    pub fn read(coordinates: Value<'_>) -> Self {
        let point = coordinates.xyz().map(Self).filter(|point| point.is_usable());
        point.unwrap_or_else(|| {
            damage::note();
            Self::default()
        })
    }

    /// An `IfcCartesianPoint`.
    #[inline]
    pub fn of(point: Instance<'_>) -> Self {
        Self::read(point.get(A::Coordinates))
    }

    /// The entry of a `CoordList` that `index` gives, counted from 1.
    #[inline]
    pub fn listed(list: Value<'_>, index: Value<'_>) -> Self {
        Self::read(list.item(place(index)))
    }

    #[inline]
    pub fn is_usable(self) -> bool {
        self.0.iter().all(|coordinate| coordinate.abs() < LARGEST)
    }

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    #[inline]
    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    /// In the plane: positive if `other` points to the left of this vector.
    #[inline]
    pub fn turn(self, other: Self) -> f64 {
        self.0[0] * other.0[1] - self.0[1] * other.0[0]
    }

    /// In the plane: this vector, turned left by a right angle.
    pub fn left(self) -> Self {
        Self::xy(-self.0[1], self.0[0])
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Coordinate by coordinate.
    pub fn combined(self, other: Self, combine: fn(f64, f64) -> f64) -> Self {
        Self([0, 1, 2].map(|axis| combine(self.0[axis], other.0[axis])))
    }

    /// The largest coordinate, without its sign.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.0[0].abs().max(self.0[1].abs()).max(self.0[2].abs())
    }

    #[inline]
    pub fn is_within(self, distance: f64, other: Self) -> bool {
        let apart = self - other;
        apart.magnitude() < distance && apart.length() < distance
    }

    /// Equal for equal points, and well spread for round numbers.
    #[inline]
    pub fn hash(self) -> u32 {
        // Adding zero turns a negative zero into a positive one.
        let mix = |hash: u64, coordinate: &f64| {
            let bits = hash ^ (coordinate + 0.0).to_bits();
            (bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        (self.0.iter().fold(0, mix) >> 32) as u32
    }
}

#[derive(Clone, Copy)]
pub struct Sphere {
    pub centre: Point,
    pub radius: f64,
}

impl Sphere {
    /// Around the box with these corners.
    pub fn around(low: Point, high: Point) -> Self {
        Self { centre: (low + high) * 0.5, radius: (high - low).length() / 2.0 }
    }
}

/// An index counted from 1 as a place counted from 0. What is no such index gives a place beyond every list.
#[inline]
pub fn place(index: Value<'_>) -> usize {
    index.integer().and_then(|index| usize::try_from(index).ok()?.checked_sub(1)).unwrap_or(usize::MAX)
}

impl Add for Point {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1], self.0[2] + other.0[2]])
    }
}

impl Sub for Point {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self([self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]])
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }
}

/// A number in a message, to so many significant digits.
pub fn rounded(number: f64, digits: usize) -> String {
    let number: f64 = format!("{:.*e}", digits - 1, number + 0.0).parse().unwrap_or(number);
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

impl Point {
    /// The first two coordinates, for a message.
    pub fn in_plane(self) -> String {
        format!("({}, {})", rounded(self.0[0], 9), rounded(self.0[1], 9))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "({})", self.0.map(|coordinate| rounded(coordinate, 9)).join(", "))
    }
}

/// Offers `judge` the places of each two points that are less than `distance` apart, the earlier first, until it
/// gives a result. The time is linear provided that `judge` does not let many points crowd together.
#[inline]
pub fn find_near<R>(points: &[Point], distance: f64, mut judge: impl FnMut(usize, usize) -> Option<R>) -> Option<R> {
    /// Up to here, trying every pair is faster than a grid.
    const FEW: usize = 48;
    if points.len() > FEW {
        return find_near_in_grid(points, distance, judge);
    }
    for (later, &point) in points.iter().enumerate() {
        for (earlier, &other) in points[..later].iter().enumerate() {
            if point.is_within(distance, other)
                && let Some(found) = judge(earlier, later)
            {
                return Some(found);
            }
        }
    }
    None
}

fn find_near_in_grid<R>(
    points: &[Point],
    distance: f64,
    mut judge: impl FnMut(usize, usize) -> Option<R>,
) -> Option<R> {
    if distance <= 0.0 {
        return None;
    }
    let width = 6.0 * distance.clamp(1.0 / LARGEST, LARGEST);
    // Rounding puts zero, where many points lie, in the middle of a cell.
    let cell = |coordinate: f64| (coordinate / width).round();
    let mut latest = FxHashMap::with_capacity_and_hasher(points.len(), Default::default());
    let mut before: Vec<Option<u32>> = Vec::with_capacity(points.len());
    for (later, &point) in points.iter().enumerate() {
        deadline::tick();
        let reach = point.0.map(|coordinate| [cell(coordinate - distance), cell(coordinate + distance)]);
        let cells = |axis: usize| reach[axis].into_iter().take(1 + usize::from(reach[axis][0] != reach[axis][1]));
        for near in cells(0).flat_map(|x| cells(1).flat_map(move |y| cells(2).map(move |z| Point([x, y, z])))) {
            let residents = std::iter::successors(latest.get(&near.hash()).copied(), |&it: &u32| before[it as usize]);
            let mut close = residents.map(|it| it as usize).filter(|&it| point.is_within(distance, points[it]));
            if let Some(found) = close.find_map(|earlier| judge(earlier, later)) {
                return Some(found);
            }
        }
        before.push(latest.insert(Point(point.0.map(cell)).hash(), later as u32));
    }
    None
}
