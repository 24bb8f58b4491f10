//! Which findings get a row, when a rule has more than the cap allows.

use std::cmp::Reverse;

use crate::finding::Impact;

/// A finding that has a message.
#[derive(Clone, Copy)]
pub struct Entrant {
    /// The place of its row.
    pub row: usize,
    /// The places of its rule's check and of its issue.
    pub check: usize,
    pub issue: usize,
    pub is_waived: bool,
    pub impact: Impact,
}

/// Leaves `cap` findings of each rule: one of each cause, and then the worst, with the causes taking turns.
pub fn keep_worst(entrants: &mut Vec<Entrant>, checks: usize, issues: usize, cap: u64) {
    entrants.sort_by_key(|entrant| (entrant.is_waived, Reverse(entrant.impact)));
    let (mut turns, mut rows) = (vec![0u64; issues], vec![0u64; checks]);
    let rank = |entrant: Entrant| {
        turns[entrant.issue] += 1;
        let turn = turns[entrant.issue];
        ((entrant.is_waived, turn > 1, Reverse(entrant.impact), turn), entrant)
    };
    let mut ranked: Vec<_> = entrants.drain(..).map(rank).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    for (_, entrant) in ranked {
        rows[entrant.check] += 1;
        entrants.extend((rows[entrant.check] <= cap).then_some(entrant));
    }
}

/// Moves the items at the places `first` to the front, in that order, and does so with `others` too.
pub fn put_first<A, B>(first: impl Iterator<Item = usize>, items: &mut [A], others: &mut [B]) {
    let mut targets = vec![None; items.len()];
    let count = first.enumerate().map(|(target, place)| targets[place] = Some(target)).count();
    let mut rest = count..;
    let mut targets: Vec<_> = targets.into_iter().filter_map(|target| target.or_else(|| rest.next())).collect();
    for place in 0..targets.len() {
        while targets[place] != place {
            let target = targets[place];
            items.swap(place, target);
            others.swap(place, target);
            targets.swap(place, target);
        }
    }
}
