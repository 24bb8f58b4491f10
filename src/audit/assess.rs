//! Gives each finding of a model its impact and its element, and counts them by lots.
//!
//! All counts come from every finding, kept or not. Of the policy, only impacts and the waivers for single objects
//! apply here, since they need the model.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::coverage;
use super::grounds::{Applied, Lot, Sort};
use super::policy::{ModelPolicy, Waivers};
use super::selection::Selection;
use crate::finding::{Effect, Fault, Findings, Group, Impact, Tally, quote};
use crate::schema::A;
use crate::trace::{Element, Place, Spot, Tracer};

/// A finding with a message.
pub struct Assessed<'a> {
    pub fault: Fault,
    /// Its place in [`Assessment::lots`].
    pub lot: usize,
    pub impact: Impact,
    pub element: Element,
    /// The reason that a waiver for its object gives.
    pub waiver: Option<&'a str>,
}

pub struct Assessment<'a> {
    pub applied: Vec<Applied>,
    pub lots: Vec<Lot>,
    pub findings: Vec<Assessed<'a>>,
    /// The numbers of the waivers for objects that matched a finding.
    pub waivers: BTreeSet<u32>,
    /// Such a waiver has left its mark on the rest.
    pub is_swayed: bool,
}

/// What is made of one finding.
#[derive(Clone, Copy)]
struct Judgement<'a> {
    lot: usize,
    impact: Impact,
    element: Option<u32>,
    waiver: Option<&'a str>,
}

/// What holds for all findings of a group, and what is gathered of them.
struct Treatment<'a> {
    effect: Effect,
    attribute: Option<A>,
    /// `None` unless some are for objects.
    waivers: Option<Waivers<'a>>,
    /// Another rule reports the same cause.
    is_contested: bool,
    /// The lot of those that are waived by object.
    waived: Option<usize>,
    /// The records that lead to the elements, to the lost ones, and to those of waived findings.
    starts: Vec<u32>,
    lost_starts: Vec<u32>,
    waived_starts: Vec<u32>,
}

pub struct Assessor<'a, 't> {
    /// `None` if there is no model, so that nobody knows where a fault lies.
    tracer: Option<&'t mut Tracer<'a>>,
    /// One for each group, and then those that are waived.
    lots: Vec<Lot>,
    turn: u64,
    /// Those of the finding at hand.
    spots: Vec<Spot>,
    matched: BTreeSet<u32>,
    is_swayed: bool,
}

fn treat<'p>(group: &Group, groups: &[Group], policy: &ModelPolicy<'p>) -> Treatment<'p> {
    let (rule, kind) = (group.rule, &group.kind);
    let shared = kind.cause(rule).shared;
    let is_rival = |other: &Group| {
        other.kind.cause(other.rule).shared == shared && (other.rule, other.kind.label) != (rule, kind.label)
    };
    let (waived, starts, lost_starts, waived_starts) = Default::default();
    Treatment {
        effect: policy.impact(rule, kind).map_or(kind.cause(rule).effect, Effect::Always),
        attribute: kind.attribute.and_then(|name| A::find(name.as_bytes())),
        waivers: Some(policy.waivers(rule, kind)).filter(|waivers| waivers.has_objects() && !policy.is_off(rule)),
        is_contested: shared.is_some() && groups.iter().any(is_rival),
        waived,
        starts,
        lost_starts,
        waived_starts,
    }
}

impl<'a, 't> Assessor<'a, 't> {
    pub fn new(tracer: Option<&'t mut Tracer<'a>>) -> Self {
        let (lots, turn, spots, matched, is_swayed) = Default::default();
        Self { tracer, lots, turn, spots, matched, is_swayed }
    }

    pub fn assess<'p>(mut self, findings: Findings, policy: &ModelPolicy<'p>, selection: &Selection) -> Assessment<'p> {
        self.is_swayed = findings.keeps_beyond_cap();
        let Findings { tallies, groups, kept, .. } = findings;
        let lot = |&Group { rule, ref kind, .. }: &Group| {
            Lot::new(Sort { rule, kind: kind.clone() }, selection.admits(rule, Some(kind)))
        };
        self.lots = groups.iter().map(lot).collect();
        let treatments = groups.iter().zip(&self.lots);
        let mut treatments: Vec<_> =
            treatments.map(|(group, lot)| lot.is_selected.then(|| treat(group, &groups, policy))).collect();

        let mut judged = Vec::with_capacity(kept.len());
        for (turn, finding) in (0..).zip(kept) {
            let lot = &mut self.lots[finding.group];
            if lot.explanation.is_none() && coverage::may_explain(&lot.sort) {
                lot.explanation = Some((Reverse(turn), finding.fault.message.clone()));
            }
            let Some(treatment) = &mut treatments[finding.group] else { continue };
            let global_id = finding.fault.global_id.as_deref();
            let judgement = self.count(finding.group, treatment, finding.records(), global_id);
            judged.push((finding.records().first().copied(), finding.fault, judgement));
        }
        for (place, (group, treatment)) in groups.iter().zip(&mut treatments).enumerate() {
            let Some(treatment) = treatment else { continue };
            group.dropped().for_each(|records| _ = self.count(place, treatment, records, None));
        }
        for (place, treatment) in treatments.into_iter().enumerate() {
            treatment.into_iter().for_each(|treatment| self.find_elements(place, treatment));
        }
        Assessment {
            applied: tallies.into_iter().map(|Tally { rule, unfinished }| Applied { rule, unfinished }).collect(),
            findings: judged.into_iter().map(|(record, fault, it)| self.describe(record, fault, it)).collect(),
            is_swayed: self.is_swayed || !self.matched.is_empty(),
            lots: self.lots,
            waivers: self.matched,
        }
    }

    /// Judges one finding of the group at `place`, and adds it to its lot.
    fn count<'p>(
        &mut self,
        place: usize,
        treatment: &mut Treatment<'p>,
        records: &[u32],
        global_id: Option<&str>,
    ) -> Judgement<'p> {
        self.spots.clear();
        if let Some(tracer) = &mut self.tracer {
            self.spots.extend(records.iter().map(|&record| tracer.locate(record, treatment.attribute)));
        }
        let leads = self.spots.iter().rev().map(|spot| spot.lead);
        let worst = leads.max_by_key(|lead| (lead.place.weight(), lead.element.is_some()));
        let (spot, element) = (worst.map(|lead| lead.place), worst.and_then(|lead| lead.element));
        let impact = treatment.effect.limited_to(spot.map(Place::weight));
        let mut judgement = Judgement { lot: place, impact, element, waiver: None };
        if let Some(waivers) = &treatment.waivers {
            self.waive(&mut judgement, waivers, global_id);
        }
        let starts = self.spots.iter().filter(|it| it.lead.element.is_some());
        if judgement.waiver.is_some() {
            treatment.waived_starts.extend(starts.filter_map(|it| it.start));
            judgement.lot = *treatment.waived.get_or_insert_with(|| {
                self.lots.push(Lot { is_waived: true, ..Lot::new(self.lots[place].sort.clone(), true) });
                self.lots.len() - 1
            });
        } else {
            for &Spot { lead, start } in starts {
                treatment.starts.extend(start);
                if impact == Impact::Element && Some(lead.place.weight()) == spot.map(Place::weight) {
                    treatment.lost_starts.extend(start);
                }
            }
        }
        let (lot, turn) = (&mut self.lots[judgement.lot], Reverse(self.turn));
        self.turn += 1;
        lot.count += 1;
        (lot.worst, lot.worst_place) = (lot.worst.max((impact, spot, turn)), lot.worst_place.max((spot, turn)));
        lot.records.extend(treatment.is_contested.then(|| records.first().copied()));
        judgement
    }

    /// A finding on several elements is waived only with all of them. Otherwise it names one that is not waived.
    fn waive<'p>(&mut self, judgement: &mut Judgement<'p>, waivers: &Waivers<'p>, global_id: Option<&str>) {
        judgement.waiver = waivers.of_object(global_id, None);
        let tracer = self.tracer.as_deref();
        let id_of = |element| tracer?.global_id(element);
        let reason = |element| waivers.of_object(global_id, id_of(element).as_deref());
        if let (None, None, Some(tracer)) = (judgement.waiver, waivers.of_all(), tracer)
            && let Some(of_named) = judgement.element.and_then(reason)
        {
            self.is_swayed = true;
            let mut all = tracer.elements(self.spots.iter().filter_map(|spot| spot.start));
            match all.find(|&element| reason(element).is_none()) {
                Some(other) => judgement.element = Some(other),
                None => judgement.waiver = Some(of_named),
            }
        }
        self.matched.extend(waivers.matching(global_id, judgement.element.and_then(id_of).as_deref()));
    }

    fn find_elements(&mut self, place: usize, treatment: Treatment<'_>) {
        let Some(tracer) = self.tracer.as_deref() else { return };
        let reached = |starts: Vec<u32>| {
            let mut elements: Vec<_> = tracer.elements(starts).collect();
            elements.sort_unstable();
            elements.dedup();
            elements
        };
        let lot = &mut self.lots[place];
        (lot.elements, lot.lost) = (reached(treatment.starts), reached(treatment.lost_starts));
        // A finding names one of its elements, and a waiver may name another.
        if let Some(waivers) = treatment.waivers {
            let all = lot.elements.iter().copied().chain(reached(treatment.waived_starts));
            let ids = all.filter_map(|element| tracer.global_id(element));
            ids.for_each(|element| self.matched.extend(waivers.matching(None, Some(&element))));
        }
    }

    fn describe<'p>(&self, record: Option<u32>, mut fault: Fault, judgement: Judgement<'p>) -> Assessed<'p> {
        let (Judgement { lot, impact, element, waiver }, tracer) = (judgement, self.tracer.as_deref());
        if let Some((tracer, record)) = tracer.zip(record) {
            name_property(&mut fault.message, &tracer.property_names(record));
        }
        let element = tracer.zip(element).map(|(tracer, element)| tracer.describe(element));
        Assessed { fault, lot, impact, element: element.unwrap_or_default(), waiver }
    }
}

/// Adds the names of a property and its set to a message, unless that is about a set which it names.
fn name_property(message: &mut String, names: &[(&str, Cow<'_, str>)]) {
    let is_told = |(kind, name): &(&str, Cow<'_, str>)| {
        *kind == "set" && (message.starts_with(&**name) || message.contains(&quote(name)))
    };
    if !names.iter().all(is_told) {
        let named: Vec<_> = names.iter().map(|(kind, name)| format!("the {kind} {}", quote(name))).collect();
        *message += &format!(" (in {})", named.join(" of "));
    }
}
