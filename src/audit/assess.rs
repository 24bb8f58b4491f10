//! Gives each finding of a model its cause, impact and element, applies the policy, and counts.
//!
//! All counts come from every finding, kept or not. The cap on rows is applied last.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::issue::{Issue, Judgement};
use super::policy::{ModelPolicy, Waivers};
use super::selection::Selection;
use crate::finding::{Effect, Finding, Findings, Group, Impact, Rule, Severity, Tally, quote};
use crate::schema::A;
use crate::tables::{CheckRow, Outcome};
use crate::trace::{Element, Spot, Tracer};

/// A finding that gets a row.
pub struct Assessed<'a> {
    pub finding: Finding,
    pub impact: Impact,
    /// Its place in [`Assessment::issues`].
    pub issue: usize,
    pub element: Element,
    /// The reason that it is waived.
    pub waiver: Option<&'a str>,
}

pub struct Assessment<'a> {
    pub checks: Vec<CheckRow>,
    /// The rules in force that could not judge everything.
    pub unfinished: Vec<&'static Rule>,
    pub issues: Vec<Issue<'a>>,
    pub findings: Vec<Assessed<'a>>,
    /// `None` without a model.
    pub elements: Option<Harmed>,
    /// The numbers of the waivers that matched a finding.
    pub waivers: BTreeSet<u32>,
    /// As in [`Audited`](super::Audited).
    pub room_lacking: u64,
}

/// How many elements have a finding that is not waived, and how many have one of impact `element`.
#[derive(Clone, Copy)]
pub struct Harmed {
    pub affected: u64,
    pub lost: u64,
}

/// What holds for all findings of a group.
struct Treatment<'a, 'g> {
    group: &'g Group,
    /// The group's place among all.
    place: usize,
    severity: Severity,
    effect: Effect,
    attribute: Option<A>,
    waivers: Waivers<'a>,
    is_waived_by_element: bool,
    /// Its places in [`Assessor::checks`] and [`Assessor::issues`].
    check: usize,
    issue: usize,
}

/// A finding with a message, before the cap.
struct Candidate<'a> {
    finding: Finding,
    judgement: Judgement<'a>,
    check: usize,
    issue: usize,
}

pub struct Assessor<'a> {
    policy: ModelPolicy<'a>,
    selection: &'a Selection,
    /// `None` if there is no model, so that nobody knows where a fault lies.
    tracer: Option<Tracer<'a>>,
    checks: Vec<CheckRow>,
    issues: Vec<Issue<'a>>,
    causes: FxHashMap<Cow<'static, str>, usize>,
    /// Those of the finding at hand.
    spots: Vec<Spot>,
    /// The numbers of the waivers that have matched.
    matched: BTreeSet<u32>,
    /// For each group with a waiver by element, the records that lead to its elements.
    starts: FxHashMap<usize, Vec<u32>>,
}

impl<'a> Assessor<'a> {
    pub fn new(policy: ModelPolicy<'a>, selection: &'a Selection, tracer: Option<Tracer<'a>>) -> Self {
        let (checks, issues, causes, spots, matched, starts) = Default::default();
        Self { policy, selection, tracer, checks, issues, causes, spots, matched, starts }
    }

    /// `cap` is the most rows for one rule, or 0 for all.
    pub fn assess(mut self, findings: Findings, cap: u64) -> Assessment<'a> {
        let Findings { mut tallies, groups, kept, .. } = findings;
        tallies.retain(|tally| self.is_in_force(tally.rule, &groups));
        self.checks = tallies.iter().map(clean_check).collect();
        self.checks.sort_unstable_by(|a, b| (a.class, &a.rule).cmp(&(b.class, &b.rule)));
        let treatments: Vec<_> = groups.iter().enumerate().map(|(place, group)| self.treat(place, group)).collect();

        let mut candidates = Vec::with_capacity(kept.len());
        for mut finding in kept {
            let Some(treatment) = &treatments[finding.group] else { continue };
            finding.severity = treatment.severity;
            let judgement = self.count(treatment, finding.records(), finding.fault.global_id.as_deref());
            candidates.push(Candidate { finding, judgement, check: treatment.check, issue: treatment.issue });
        }
        for treatment in treatments.iter().flatten() {
            treatment.group.dropped().for_each(|records| _ = self.count(treatment, records, None));
        }
        self.match_other_elements(&treatments);
        let room_lacking = self.room_lacking(&treatments, &candidates, cap);
        if cap > 0 && self.checks.iter().any(|check| check.count > cap) {
            self.keep_worst(&mut candidates, cap);
        }
        Assessment {
            findings: self.describe(candidates),
            elements: self.tracer.as_ref().map(|tracer| count_elements(tracer, &mut self.issues)),
            unfinished: tallies.iter().filter(|tally| tally.unfinished).map(|tally| tally.rule).collect(),
            checks: self.checks,
            issues: self.issues,
            waivers: self.matched,
            room_lacking,
        }
    }

    fn is_in_force(&self, rule: &'static Rule, groups: &[Group]) -> bool {
        let is_wanted = |group: &Group| group.rule == rule && self.selection.admits(rule, Some(&group.kind));
        !self.policy.is_off(rule) && (self.selection.admits(rule, None) || groups.iter().any(is_wanted))
    }

    /// `None` if the group's findings are not wanted.
    fn treat<'g>(&mut self, place: usize, group: &'g Group) -> Option<Treatment<'a, 'g>> {
        let (rule, kind) = (group.rule, &group.kind);
        let check = self.checks.binary_search_by(|check| (check.class, &*check.rule).cmp(&(rule.class, rule.id)));
        let check = check.ok().filter(|_| self.selection.admits(rule, Some(kind)))?;
        let waivers = self.policy.waivers(rule, kind);
        let issue = *self.causes.entry(kind.cause_id(rule)).or_insert_with_key(|cause| {
            self.issues.push(Issue::new(cause.clone(), group));
            self.issues.len() - 1
        });
        self.issues[issue].spare(&waivers);
        let is_waived_by_element = waivers.elements().next().is_some();
        Some(Treatment {
            group,
            place,
            is_waived_by_element,
            severity: self.policy.severity(rule).unwrap_or(group.severity()),
            effect: self.policy.impact(rule, kind).map_or(kind.cause(rule).effect, Effect::Always),
            attribute: kind.attribute.and_then(|name| A::find(name.as_bytes())),
            waivers,
            check,
            issue,
        })
    }

    /// Judges one finding, and adds it to its rule and its issue.
    fn count(&mut self, treatment: &Treatment<'a, '_>, records: &[u32], global_id: Option<&str>) -> Judgement<'a> {
        self.spots.clear();
        if let Some(tracer) = &mut self.tracer {
            self.spots.extend(records.iter().map(|&record| tracer.locate(record, treatment.attribute)));
        }
        let leads = self.spots.iter().rev().map(|spot| spot.lead);
        let worst = leads.max_by_key(|lead| (lead.place.weight(), lead.element.is_some()));
        let place = worst.map(|lead| lead.place);
        let impact = treatment.effect.limited_to(place.map(|place| place.weight()));
        let mut judgement = Judgement { impact, place, element: worst.and_then(|lead| lead.element), waiver: None };
        if !treatment.waivers.is_empty() {
            self.waive(&mut judgement, &treatment.waivers, global_id);
            self.note_matches(treatment, &judgement, global_id);
        }

        let check = &mut self.checks[treatment.check];
        check.outcome = Outcome::Fail;
        check.count += 1;
        check.waived += u64::from(judgement.waiver.is_some());
        check.errors += u64::from(judgement.waiver.is_none() && treatment.severity == Severity::Error);
        self.issues[treatment.issue].add(treatment.group, records, &judgement, &self.spots);
        judgement
    }

    /// A finding on several elements is waived only with all of them. Otherwise it names one that is not waived.
    fn waive(&self, judgement: &mut Judgement<'a>, waivers: &Waivers<'a>, global_id: Option<&str>) {
        judgement.waiver = waivers.reason(global_id, None);
        let (None, Some(tracer), Some(named)) = (judgement.waiver, &self.tracer, judgement.element) else { return };
        let reason = |element| waivers.reason(global_id, tracer.global_id(element).as_deref());
        if reason(named).is_some() {
            let mut all = tracer.elements(self.spots.iter().filter_map(|spot| spot.start));
            match all.find(|&element| reason(element).is_none()) {
                Some(other) => judgement.element = Some(other),
                None => judgement.waiver = reason(named),
            }
        }
    }

    fn note_matches(&mut self, treatment: &Treatment<'a, '_>, judgement: &Judgement<'a>, global_id: Option<&str>) {
        let element = self.tracer.as_ref().zip(judgement.element).and_then(|(tracer, it)| tracer.global_id(it));
        self.matched.extend(treatment.waivers.matching(global_id, element.as_deref()));
        if treatment.is_waived_by_element {
            self.starts.entry(treatment.place).or_default().extend(self.spots.iter().filter_map(|spot| spot.start));
        }
    }

    /// A finding names one of its elements, and a waiver may name another.
    fn match_other_elements(&mut self, treatments: &[Option<Treatment<'a, '_>>]) {
        let Some(tracer) = &self.tracer else { return };
        for Treatment { place, waivers, .. } in treatments.iter().flatten() {
            let starts = self.starts.remove(place).unwrap_or_default();
            let elements = tracer.elements(starts).filter_map(|element| tracer.global_id(element));
            elements.for_each(|element| self.matched.extend(waivers.matching(None, Some(&element))));
        }
    }

    /// Which findings a waiver for an object covers shows only now, when the collector has long chosen whose messages
    /// to keep. If that leaves a rule or a cause short of rows that count, this gives the room that is sure to do.
    fn room_lacking(&self, treatments: &[Option<Treatment<'a, '_>>], candidates: &[Candidate<'a>], cap: u64) -> u64 {
        let (mut of_check, mut of_issue) = (vec![0; self.checks.len()], vec![0; self.issues.len()]);
        let mut by_object = Vec::new();
        for Candidate { finding, judgement, check, issue } in candidates {
            if judgement.waiver.is_none() {
                of_check[*check] += 1;
                of_issue[*issue] += 1;
            } else if treatments[finding.group].as_ref().is_some_and(|it| it.waivers.reason(None, None).is_none()) {
                by_object.push((*check, *issue));
            }
        }
        let lacking = |(check, issue): (usize, usize)| {
            let CheckRow { count, waived, .. } = self.checks[check];
            let is_short =
                of_check[check] < cap.min(count - waived) || of_issue[issue] == 0 && self.issues[issue].counts();
            if is_short { waived } else { 0 }
        };
        by_object.into_iter().map(lacking).max().unwrap_or(0)
    }

    /// Leaves `cap` findings of each rule: one of each cause, and then the worst, with the causes taking turns.
    fn keep_worst(&self, candidates: &mut Vec<Candidate<'a>>, cap: u64) {
        let rank =
            |Candidate { judgement, .. }: &Candidate<'_>| (judgement.waiver.is_some(), Reverse(judgement.impact));
        candidates.sort_by_key(rank);
        let mut turns = vec![0u64; self.issues.len()];
        let mut ranked: Vec<_> = candidates
            .drain(..)
            .map(|candidate| {
                turns[candidate.issue] += 1;
                let ((is_waived, impact), turn) = (rank(&candidate), turns[candidate.issue]);
                ((is_waived, turn > 1, impact, turn), candidate)
            })
            .collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        let mut rows = vec![0u64; self.checks.len()];
        for (_, candidate) in ranked {
            rows[candidate.check] += 1;
            candidates.extend((rows[candidate.check] <= cap).then_some(candidate));
        }
    }

    fn describe(&self, candidates: Vec<Candidate<'a>>) -> Vec<Assessed<'a>> {
        let describe = |Candidate { mut finding, judgement, issue, .. }| {
            let Judgement { impact, element, waiver, .. } = judgement;
            if let (Some(tracer), Some(&record)) = (&self.tracer, finding.records().first()) {
                name_property(&mut finding.fault.message, &tracer.property_names(record));
            }
            let element = self.tracer.as_ref().zip(element).map(|(tracer, element)| tracer.describe(element));
            Assessed { finding, impact, issue, element: element.unwrap_or_default(), waiver }
        };
        candidates.into_iter().map(describe).collect()
    }
}

fn clean_check(&Tally { rule, unfinished }: &Tally) -> CheckRow {
    let outcome = if unfinished { Outcome::NotChecked } else { Outcome::Pass };
    CheckRow { rule: rule.id.into(), class: rule.class, outcome, count: 0, errors: 0, waived: 0 }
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

fn count_elements(tracer: &Tracer<'_>, issues: &mut [Issue<'_>]) -> Harmed {
    let (mut affected, mut lost) = (Vec::new(), Vec::new());
    issues.iter_mut().for_each(|issue| issue.find_elements(tracer, &mut affected, &mut lost));
    let [affected, lost] = [affected, lost].map(|mut elements| {
        elements.sort_unstable();
        elements.chunk_by(|a, b| a == b).count() as u64
    });
    Harmed { affected, lost }
}
