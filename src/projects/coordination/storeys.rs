//! Whether the models of one building agree on its storeys. A model votes only on those that it has.

use std::collections::BTreeMap;

use super::buildings::Showing;
use super::{Comparison, TOLERANCE, listed, metres};
use crate::finding::quote;
use crate::tables::{Accord, comparable};

struct Storey<'a> {
    member: usize,
    name: &'a str,
    key: String,
    elevation: f64,
}

impl Storey<'_> {
    fn is_level_with(&self, other: &Self) -> bool {
        (self.elevation - other.elevation).abs() <= TOLERANCE + 1e-9
    }
}

/// A model may have several storeys of one name or at one height, and agrees if any of them does.
fn vote<'a>(
    comparison: &mut Comparison<'_>,
    accord: Accord,
    storeys: &mut [Storey<'a>],
    are_alike: fn(&Storey<'a>, &Storey<'a>) -> bool,
) -> Vec<usize> {
    /// Of one model's namesakes, so that the time stays linear.
    const MOST: usize = 16;
    storeys.sort_by_key(|storey| storey.member);
    let own = storeys.chunk_by(|a, b| a.member == b.member);
    let values: Vec<_> = own.filter(|own| own.len() <= MOST).map(|own| (own[0].member, own)).collect();
    let one = |storey: &Storey<'_>| format!("{} at {} m", quote(storey.name), metres(storey.elevation));
    let describe = |own: &&[Storey<'_>]| listed(own.iter().map(one), ", ", 3);
    comparison.vote(accord, &values, |a, b| a.iter().any(|a| b.iter().any(|b| are_alike(a, b))), describe)
}

pub fn compare(comparison: &mut Comparison<'_>, building: &[Showing<'_>]) {
    let mut by_name: BTreeMap<String, Vec<Storey<'_>>> = BTreeMap::new();
    for &(member, storeys) in building {
        for (name, elevation) in storeys.iter().filter_map(|storey| storey.name.as_deref().zip(storey.elevation)) {
            let key = comparable(name);
            by_name.entry(key.clone()).or_default().push(Storey { member, name, key, elevation });
        }
    }
    let mut namesakes: Vec<_> = by_name.into_values().collect();
    namesakes.sort_by(|a, b| a[0].elevation.total_cmp(&b[0].elevation));
    let mut settled = Vec::new();
    for mut storeys in namesakes {
        let departing = vote(comparison, Accord::StoreyElevation, &mut storeys, Storey::is_level_with);
        // One at the wrong height would have the wrong name there too, which is the same fault.
        settled.extend(storeys.into_iter().filter(|storey| departing.binary_search(&storey.member).is_err()));
    }
    settled.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
    for level in settled.chunk_by_mut(Storey::is_level_with) {
        vote(comparison, Accord::StoreyName, level, |a, b| a.key == b.key);
    }
}
