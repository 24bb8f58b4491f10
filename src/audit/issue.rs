//! All findings of one cause in one model: their counts, and the words for them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::policy::Waivers;
use super::{advice, setting};
use crate::finding::{Cause, Class, Effect, Group, Impact, Kind, Rule};
use crate::header::Exporter;
use crate::model::Model;
use crate::tables::IssueRow;
use crate::trace::{Place, Spot, Tracer};

/// What is made of one finding.
#[derive(Clone, Copy)]
pub struct Judgement<'a> {
    pub impact: Impact,
    /// `None` if the finding is in no record, or there is no model to tell.
    pub place: Option<Place>,
    pub element: Option<u32>,
    pub waiver: Option<&'a str>,
}

/// A rule, with the declaration and label if it stands for many in the schema.
type Reporter = (&'static Rule, Option<[&'static str; 2]>);

/// Counts findings so that those of two rules in one record are one fault.
#[derive(Default)]
struct Faults {
    /// Of a cause that only one rule reports.
    plain: u64,
    /// Of a shared cause: for each rule, the first record of each finding.
    shared: Vec<(Reporter, Vec<Option<u32>>)>,
}

impl Faults {
    fn add(&mut self, Group { rule, kind, .. }: &Group, record: Option<u32>) {
        let reporter = (*rule, kind.label);
        if kind.cause(rule).shared.is_none() {
            self.plain += 1;
        } else if let Some((_, records)) = self.shared.iter_mut().find(|(known, _)| *known == reporter) {
            records.push(record);
        } else {
            self.shared.push((reporter, vec![record]));
        }
    }

    fn count(&self) -> u64 {
        if self.shared.len() < 2 {
            return self.plain + self.shared.first().map_or(0, |(_, records)| records.len() as u64);
        }
        let mut most: FxHashMap<Option<u32>, usize> = FxHashMap::default();
        for (_, records) in &self.shared {
            let mut records = records.clone();
            records.sort_unstable();
            for same in records.chunk_by(|a, b| a == b) {
                let known = most.entry(same[0]).or_default();
                *known = same.len().max(*known);
            }
        }
        most.values().sum::<usize>() as u64
    }
}

pub struct Issue<'a> {
    pub cause: Cow<'static, str>,
    rules: Vec<&'static str>,
    /// The worst finding's, which words the issue.
    worst: (Impact, Option<Place>),
    rule: &'static Rule,
    kind: Kind,
    faults: Faults,
    waived: Faults,
    /// The records that lead to its elements, and those that lead to the lost ones.
    starts: Vec<u32>,
    lost_starts: Vec<u32>,
    /// The GlobalIds of elements that are waived.
    spared: Vec<&'a str>,
    /// Their records, in order. `None` without a model.
    elements: Option<Vec<u32>>,
}

impl<'a> Issue<'a> {
    pub fn new(cause: Cow<'static, str>, first: &Group) -> Self {
        let (rules, faults, waived, starts, lost_starts, spared) = Default::default();
        let (worst, rule, kind) = ((Impact::None, None), first.rule, first.kind.clone());
        Self { cause, rules, worst, rule, kind, faults, waived, starts, lost_starts, spared, elements: None }
    }

    pub fn spare(&mut self, waivers: &Waivers<'a>) {
        self.spared.extend(waivers.elements());
        self.spared.sort_unstable();
    }

    pub fn add(&mut self, group: &Group, records: &[u32], judgement: &Judgement<'_>, spots: &[Spot]) {
        if !self.rules.contains(&group.rule.id) {
            self.rules.push(group.rule.id);
        }
        let is_waived = judgement.waiver.is_some();
        let own = (if is_waived { Impact::None } else { judgement.impact }, judgement.place);
        if own > self.worst {
            (self.worst, self.rule, self.kind) = (own, group.rule, group.kind.clone());
        }
        if is_waived {
            return self.waived.add(group, records.first().copied());
        }
        self.faults.add(group, records.first().copied());
        for spot in spots.iter().filter(|spot| spot.lead.element.is_some()) {
            self.starts.extend(spot.start);
            if judgement.impact == Impact::Element
                && Some(spot.lead.place.weight()) == judgement.place.map(Place::weight)
            {
                self.lost_starts.extend(spot.start);
            }
        }
    }

    /// Whether it has a finding that is not waived.
    pub fn counts(&self) -> bool {
        self.faults.plain > 0 || !self.faults.shared.is_empty()
    }

    /// Counts its elements, and adds them to `affected` and the lost ones to `lost`.
    pub fn find_elements(&mut self, tracer: &Tracer<'_>, affected: &mut Vec<u32>, lost: &mut Vec<u32>) {
        let is_spared = |&element: &u32| {
            !self.spared.is_empty()
                && tracer.global_id(element).is_some_and(|id| self.spared.binary_search(&&*id).is_ok())
        };
        let reached = |starts: &[u32]| {
            let mut elements: Vec<_> = tracer.elements(starts.iter().copied()).collect();
            elements.sort_unstable();
            elements.dedup();
            elements.retain(|element| !is_spared(element));
            elements
        };
        let own = reached(&self.starts);
        affected.extend(&own);
        lost.extend(reached(&self.lost_starts));
        self.elements = Some(own);
    }

    /// `instructions` gives what the author of a specification wrote on how to meet it. `scaled` is the model, with
    /// the metres in its unit.
    pub fn row<'i>(
        mut self,
        exporter: &Exporter,
        instructions: impl Fn(&str) -> Option<&'i str>,
        scaled: Option<(&Model<'_>, f64)>,
    ) -> IssueRow {
        let (cause, (impact, place)) = (self.kind.cause(self.rule), self.worst);
        let mut title = cause.title_for(place.map(Place::phrase), self.kind.narrowing().as_deref());
        let mut advice = Cow::Borrowed(cause.advice);
        if let Some(place) = place.filter(|_| matches!(cause.effect, Effect::UpTo(_))) {
            if place.weight() == Impact::Form {
                advice = Cause::HARMLESS.into();
                if !title.contains(place.phrase()) {
                    *title.to_mut() += &format!(", in {}", place.phrase());
                }
            } else if let Some(step) = place.first_step().filter(|_| advice == Cause::UPDATE) {
                advice = format!("{step} {advice}").into();
            }
        }
        let tip = advice::find(&self.cause, exporter);
        if let Some(tip) = tip {
            *advice.to_mut() += &format!(" {}: {}", tip.application, tip.text);
        }
        // In double quotes, so that redacting leaves it out.
        if let Some(text) =
            self.kind.topic.as_deref().filter(|_| self.rule.class == Class::Requirement).and_then(instructions)
        {
            *advice.to_mut() += &format!(" The IDS says: \"{}\"", text.replace('"', "'"));
        }
        self.rules.sort_unstable();
        let sphere = scaled
            .zip(self.elements.as_ref())
            .and_then(|((model, metres), elements)| setting::sphere(model, elements, impact, metres));
        let [centre_x, centre_y, centre_z] = [0, 1, 2].map(|axis| sphere.map(|sphere| sphere.centre.0[axis]));
        IssueRow {
            title,
            cause: self.cause,
            impact,
            fixer: cause.fixer,
            advice,
            advice_source: tip.map(|tip| Cow::Borrowed(&*tip.source)),
            rules: if let [only] = self.rules[..] { only.into() } else { self.rules.join("; ").into() },
            findings: self.faults.count(),
            waived: self.waived.count(),
            elements: self.elements.map(|elements| elements.len() as u64),
            centre_x,
            centre_y,
            centre_z,
            radius: sphere.map(|sphere| sphere.radius),
        }
    }
}
