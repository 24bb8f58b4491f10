//! Elements whose GlobalId is in the latest models of several series. The sorted lists of all are merged once.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use anyhow::Result;

use super::{Comparison, Departure};
use crate::projects::sketch::GlobalId;
use crate::projects::spool::Spooled;
use crate::tables::Accord;

/// GlobalIds that are in memory at a time, of all models together.
const BUFFERED: usize = 1 << 18;
const NAMED_IDS: usize = 100;
const NAMED_MODELS: usize = 3;
/// Teams put a marker of the origin into every export on purpose. So up to two elements that are in at least four
/// models each are no fault.
const MOST_MARKERS: u64 = 2;
const WIDESPREAD: usize = 4;

#[derive(Clone, Default)]
struct Overlap {
    count: u64,
    first: Vec<GlobalId>,
    /// The first few, and one more to tell that there are more.
    others: BTreeSet<usize>,
}

#[derive(Clone, Default)]
struct Overlaps {
    widespread: Overlap,
    rest: Overlap,
}

impl Overlaps {
    fn without_markers(self) -> Overlap {
        let Self { widespread, mut rest } = self;
        if widespread.count > MOST_MARKERS {
            rest.count += widespread.count;
            rest.first.extend(widespread.first.into_iter().take(NAMED_IDS - rest.first.len()));
            rest.others.extend(widespread.others);
        }
        rest
    }
}

pub fn compare(comparison: &mut Comparison<'_>, spool: &mut Spooled) -> Result<()> {
    let members = comparison.members;
    let mut readers: Vec<_> =
        members.iter().map(|member| member.ids.reader((BUFFERED / members.len()).min(4096))).collect();
    let mut overlaps = vec![Overlaps::default(); members.len()];
    let (mut heads, mut holders) = (BinaryHeap::new(), Vec::from_iter(0..members.len()));
    loop {
        for member in holders.drain(..) {
            heads.extend(readers[member].next(spool)?.map(|id| Reverse((id, member))));
        }
        let Some(&Reverse((id, _))) = heads.peek() else { break };
        while heads.peek().is_some_and(|head| head.0.0 == id) {
            holders.extend(heads.pop().map(|Reverse((_, member))| member));
        }
        for &member in holders.iter().filter(|_| holders.len() > 1) {
            let Overlaps { widespread, rest } = &mut overlaps[member];
            let Overlap { count, first, others } = if holders.len() >= WIDESPREAD { widespread } else { rest };
            *count += 1;
            first.extend((first.len() < NAMED_IDS).then_some(id));
            if others.len() <= NAMED_MODELS {
                others.extend(holders.iter().filter(|&&other| other != member).take(NAMED_MODELS + 1));
            }
        }
    }
    let compared = members.iter().filter(|member| member.ids.count > 0).count() as u64;
    let overlaps = overlaps.into_iter().map(Overlaps::without_markers).enumerate();
    for (member, Overlap { count, first, others }) in overlaps.filter(|(_, overlap)| overlap.count > 0) {
        let names = Vec::from_iter(others.iter().take(NAMED_MODELS).map(|&other| members[other].name())).join(", ");
        let more = if others.len() > NAMED_MODELS { " and others" } else { "" };
        let departure = Departure {
            found: vec![format!("{count} of its {} GlobalIds also in {names}{more}", members[member].ids.count)],
            expected: vec!["each GlobalId in one model".to_owned()],
            agreeing: None,
            compared,
            elements: Some(count),
            global_ids: String::from_utf8(first.join(&b' ')).ok(),
        };
        comparison.departures.insert((Accord::SharedGlobalIds, Some(member)), departure);
    }
    Ok(())
}
