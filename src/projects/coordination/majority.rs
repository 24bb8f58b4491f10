//! Who departs: those who differ from more than half. Without such a majority, nobody.

use super::{Comparison, Departure, listed};
use crate::tables::Accord;

/// Values that the row of a split names.
const MOST_CAMPS: usize = 4;

impl Comparison<'_> {
    /// Notes how `values`, each after its member, differ. Returns the members that do not side with a majority.
    pub(super) fn vote<V>(
        &mut self,
        accord: Accord,
        values: &[(usize, V)],
        are_alike: impl Fn(&V, &V) -> bool,
        describe: impl Fn(&V) -> String,
    ) -> Vec<usize> {
        // Boyer and Moore's vote: only a value that outlasts all others can be a majority.
        let Some((_, mut leader)) = values.first().map(|(member, value)| (member, value)) else { return Vec::new() };
        let mut lead = 0;
        for (_, value) in values {
            leader = if lead == 0 { value } else { leader };
            lead += if are_alike(leader, value) { 1 } else { -1 };
        }
        let departing: Vec<_> = values.iter().filter(|(_, value)| !are_alike(leader, value)).collect();
        if departing.len() * 2 >= values.len() {
            self.split(accord, values, are_alike, describe);
            return values.iter().map(|&(member, _)| member).collect();
        }
        for (member, value) in &departing {
            self.blame(
                accord,
                *member,
                [describe(value), describe(leader)],
                values.len() - departing.len(),
                values.len(),
            );
        }
        departing.iter().map(|(member, _)| *member).collect()
    }

    pub(super) fn blame(
        &mut self,
        accord: Accord,
        member: usize,
        [found, expected]: [String; 2],
        agreeing: usize,
        compared: usize,
    ) {
        let new = || Departure { agreeing: Some(agreeing as u64), compared: compared as u64, ..Departure::default() };
        let departure = self.departures.entry((accord, Some(member))).or_insert_with(new);
        departure.found.push(found);
        departure.expected.push(expected);
    }

    pub(super) fn split<V>(
        &mut self,
        accord: Accord,
        values: &[(usize, V)],
        are_alike: impl Fn(&V, &V) -> bool,
        describe: impl Fn(&V) -> String,
    ) {
        let (mut rest, mut camps): (Vec<_>, Vec<_>) = (values.iter().collect(), Vec::new());
        while let Some(&(_, first)) = rest.first()
            && camps.len() < MOST_CAMPS
        {
            let camp: Vec<_> = rest.extract_if(.., |(_, value)| are_alike(first, value)).collect();
            let names = camp.iter().map(|(member, _)| self.members[*member].name());
            camps.push(format!("{} in {}", describe(first), listed(names, ", ", 2)));
        }
        camps.extend((!rest.is_empty()).then(|| format!("others in {} more", rest.len())));
        let new = || Departure { compared: values.len() as u64, ..Departure::default() };
        self.departures.entry((accord, None)).or_insert_with(new).found.push(camps.join(" against "));
    }
}
