//! Which models show the same building. Their GlobalIds cannot tell: disciplines each make their own, and unrelated
//! models take theirs from one template. In doubt two buildings are different, since that raises no false alarm.

use std::collections::BTreeMap;

use super::Member;
use super::bounds::{Bounds, clusters};
use crate::tables::{StoreyRow, comparable};

/// Metres of empty space that make two buildings of one name different, and two that lack a name.
const NAMED_APART: f64 = 100.0;
const UNNAMED_APART: f64 = 10.0;

/// A building in one model: the member, and its storeys there.
pub type Showing<'a> = (usize, &'a [StoreyRow]);

struct Building<'a> {
    showings: Vec<Showing<'a>>,
    bounds: Option<Bounds>,
}

/// A model without shapes could be anywhere, and so joins only where there is no choice.
fn by_place<'a>(showings: Vec<(Showing<'a>, Option<Bounds>)>, gap: f64) -> Vec<Building<'a>> {
    let placed = showings.iter().filter_map(|&(showing, bounds)| Some((showing, bounds?))).collect();
    let building = |cluster: Vec<(Showing<'a>, Bounds)>| Building {
        bounds: cluster.iter().map(|&(_, bounds)| bounds).reduce(Bounds::with),
        showings: cluster.into_iter().map(|(showing, _)| showing).collect(),
    };
    let mut buildings: Vec<_> = clusters(placed, 2, gap).into_iter().map(building).collect();
    let unplaced = showings.iter().filter(|(_, bounds)| bounds.is_none()).map(|&(showing, _)| showing);
    match &mut buildings[..] {
        [] => buildings.push(Building { showings: unplaced.collect(), bounds: None }),
        [only] => only.showings.extend(unplaced),
        _ => {}
    }
    buildings
}

pub fn find(members: &[Member]) -> Vec<Vec<Showing<'_>>> {
    let mut by_name: BTreeMap<Option<String>, Vec<_>> = BTreeMap::new();
    for (number, Member { setting, .. }) in members.iter().enumerate() {
        let mut own: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for storeys in setting.storeys.chunk_by(|a, b| a.building_number == b.building_number) {
            own.entry(storeys[0].building.as_deref().map(comparable)).or_default().push(storeys);
        }
        let bounds = setting.placement.as_ref().and_then(Bounds::of);
        // Nobody can tell which of two namesakes in one model the other models show.
        for (name, storeys) in own.into_iter().filter(|(_, namesakes)| namesakes.len() == 1) {
            by_name.entry(name).or_default().push(((number, storeys[0]), bounds));
        }
    }
    let mut unnamed = by_name.remove(&None).unwrap_or_default();
    let mut buildings: Vec<_> = by_name.into_values().flat_map(|showings| by_place(showings, NAMED_APART)).collect();
    // One without a name is the one named building that stands in its place.
    unnamed.retain(|&(showing, bounds)| {
        let is_there =
            |building: &&mut Building<'_>| building.bounds.zip(bounds).is_none_or(|(a, b)| a.is_near(b, UNNAMED_APART));
        let mut there = buildings.iter_mut().filter(is_there);
        let only = there
            .next()
            .filter(|only| there.next().is_none() && only.showings.iter().all(|other| other.0 != showing.0));
        only.map(|only| only.showings.push(showing)).is_none()
    });
    buildings.extend(by_place(unnamed, UNNAMED_APART));
    let sorted = |Building { mut showings, .. }| {
        showings.sort_by_key(|&(member, _)| member);
        showings
    };
    buildings.into_iter().filter(|building| building.showings.len() > 1).map(sorted).collect()
}
