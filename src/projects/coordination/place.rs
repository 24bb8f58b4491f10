//! Whether the models lie in one place: on the map, by their sites and by their elements.

use super::bounds::{Bounds, clusters};
use super::{Comparison, Setting, TOLERANCE, metres};
use crate::model::point::{Point, rounded};
use crate::tables::{Accord, PlacementRow, comparable, epsg_codes};

/// Degrees. It moves a point at 60 m by the tolerance for lengths.
const ANGLE_TOLERANCE: f64 = 0.01;
const SCALE_TOLERANCE: f64 = 1e-5;
/// Metres of empty space. The buildings of one campus have less between them.
const FAR: f64 = 500.0;

/// A site in the model's world, or that world on the map.
#[derive(Clone, Copy)]
struct Pose {
    origin: Point,
    rotation: f64,
    scale: f64,
}

fn are_same_angle(a: &f64, b: &f64) -> bool {
    ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs() <= ANGLE_TOLERANCE
}

/// One that leaves out the system of heights agrees with one that has it.
fn are_same_system(a: &&str, b: &&str) -> bool {
    match [a, b].map(|name| epsg_codes(name)) {
        [ours, theirs] if ours.is_empty() || theirs.is_empty() => comparable(a) == comparable(b),
        [ours, theirs] => ours.iter().zip(&theirs).all(|(ours, theirs)| ours == theirs),
    }
}

fn degrees(angle: &f64) -> String {
    format!("{}°", metres(*angle))
}

fn coordinates(point: Point) -> String {
    format!("({}) m", point.0.map(metres).join(", "))
}

impl Pose {
    fn of_site(row: &PlacementRow) -> Option<Self> {
        Some(Self { origin: Point([row.site_x?, row.site_y?, row.site_z?]), rotation: row.site_rotation?, scale: 1.0 })
    }

    fn of_map(row: &PlacementRow) -> Option<Self> {
        Some(Self {
            origin: Point([row.eastings?, row.northings?, row.height?]),
            rotation: row.map_rotation?,
            scale: row.map_scale?,
        })
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.origin - other.origin).magnitude() <= TOLERANCE
            && are_same_angle(&self.rotation, &other.rotation)
            && (self.scale - other.scale).abs() <= SCALE_TOLERANCE
    }

    fn describe(&self) -> String {
        let turned = (self.rotation != 0.0).then(|| format!(", turned by {}", degrees(&self.rotation)));
        let scaled = (self.scale != 1.0).then(|| format!(", scaled by {}", rounded(self.scale, 7)));
        format!("origin at {}{}{}", coordinates(self.origin), turned.unwrap_or_default(), scaled.unwrap_or_default())
    }
}

impl Comparison<'_> {
    /// To lack a value departs from a majority that has one. To have one departs from no majority that lacks it.
    fn vote_if_stated<V>(
        &mut self,
        accord: Accord,
        mut values: Vec<(usize, Option<V>)>,
        are_alike: impl Fn(&V, &V) -> bool,
        describe: impl Fn(&V) -> String,
    ) -> Vec<usize> {
        if values.iter().filter(|(_, value)| value.is_some()).count() * 2 <= values.len() {
            values.retain(|(_, value)| value.is_some());
        }
        let are_alike = |a: &Option<V>, b: &Option<V>| match (a, b) {
            (Some(a), Some(b)) => are_alike(a, b),
            _ => a.is_none() && b.is_none(),
        };
        self.vote(accord, &values, are_alike, |value| value.as_ref().map_or_else(|| "none".to_owned(), &describe))
    }
}

pub fn compare(comparison: &mut Comparison<'_>) {
    fn placed(setting: &Setting) -> Option<&PlacementRow> {
        setting.placement.as_ref()
    }
    let systems = comparison.values(|setting| placed(setting).map(|_| setting.crs.as_deref()));
    let on_other_maps = comparison.vote_if_stated(Accord::Crs, systems, are_same_system, |name| (*name).to_owned());
    // Coordinates on two maps are bound to differ. Without a unit a model's are not known.
    let mut conversions =
        comparison.values(|setting| setting.length_unit.as_ref().and(placed(setting)).map(Pose::of_map));
    conversions.retain(|(member, _)| on_other_maps.binary_search(member).is_err());
    comparison.vote_if_stated(Accord::MapConversion, conversions, Pose::is_like, Pose::describe);

    let sites = comparison.values(|setting| Pose::of_site(placed(setting)?));
    comparison.vote(Accord::SitePlacement, &sites, Pose::is_like, Pose::describe);
    let norths = comparison.values(|setting| placed(setting)?.true_north);
    comparison.vote(Accord::TrueNorth, &norths, are_same_angle, |angle| format!("north at {}", degrees(angle)));

    let in_world = comparison.values(|setting| Bounds::of(placed(setting)?));
    let on_map = comparison.values(|setting| Bounds::of(placed(setting)?)?.on_map(placed(setting)?));
    let share_a_map = on_other_maps.is_empty() && on_map.len() == in_world.len();
    compare_positions(comparison, if share_a_map { on_map } else { in_world });
}

fn compare_positions(comparison: &mut Comparison<'_>, boxes: Vec<(usize, Bounds)>) {
    let (compared, clusters) = (boxes.len(), clusters(boxes, 3, FAR));
    let centre =
        |cluster: &[(usize, Bounds)]| Some(cluster.iter().map(|&(_, bounds)| bounds).reduce(Bounds::with)?.centre());
    let around = |centre: &Point| format!("elements around {}", coordinates(Point(centre.0.map(f64::round))));
    let Some(majority) = clusters.iter().position(|cluster| cluster.len() * 2 > compared) else {
        let places = clusters.iter().filter_map(|cluster| Some((cluster, centre(cluster)?)));
        let mut places: Vec<_> =
            places.flat_map(|(cluster, centre)| cluster.iter().map(move |&(member, _)| (member, centre))).collect();
        places.sort_by_key(|&(member, _)| member);
        return if compared > 1 {
            comparison.split(Accord::Position, &places, |a, b| a == b, around)
        };
    };
    let theirs = centre(&clusters[majority]).unwrap_or_default();
    for &(member, bounds) in
        clusters.iter().enumerate().filter(|&(number, _)| number != majority).flat_map(|(_, cluster)| cluster)
    {
        let found =
            format!("{}, {} km away", around(&bounds.centre()), rounded((bounds.centre() - theirs).length() / 1e3, 3));
        comparison.blame(Accord::Position, member, [found, around(&theirs)], clusters[majority].len(), compared);
    }
}
