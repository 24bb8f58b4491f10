//! Applies severities, waivers and the cap to a model's rows.
//!
//! It sets everything that depends on them from the [`Grounds`], so it can be done again under another policy.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::bounds::{self, Site};
use super::cap::{self, Entrant};
use super::coverage::{self, Coverage, Reach};
use super::grounds::{Applied, Grounds, Lot, Sort};
use super::issue::{self, Issue};
use super::policy::ModelPolicy;
use super::{Audited, Auditor};
use crate::finding::{Class, Impact, Severity};
use crate::header::Exporter;
use crate::tables::{CheckRow, ClassStatus, Depth, FileRow, IssueRow, ModelRows, Outcome, Status};

/// What the policy makes of a lot.
struct Ruling<'p> {
    /// Its places among the checks and the issues.
    check: usize,
    issue: usize,
    severity: Severity,
    /// The reason that all of it is waived.
    waiver: Option<&'p str>,
}

/// The lots that are in force, by rule and by cause.
struct Docket<'g, 'p> {
    checks: Vec<CheckRow>,
    issues: Vec<Issue<'g>>,
    /// For each issue, the GlobalIds of the elements that are waived.
    spared: Vec<Vec<&'p str>>,
    /// For each lot.
    rulings: Vec<Option<Ruling<'p>>>,
}

fn class_status(checks: &[CheckRow], is_checked: bool, class: Class) -> ClassStatus {
    let mut own = checks.iter().filter(|check| check.class == class);
    if own.clone().any(|check| check.errors > 0) {
        ClassStatus::Fail
    } else if !is_checked {
        ClassStatus::NotChecked
    } else if own.any(|check| check.count > check.waived) {
        ClassStatus::Warn
    } else {
        ClassStatus::Pass
    }
}

impl Docket<'_, '_> {
    /// Which findings a waiver for an object covers shows only when the collector has long chosen whose messages to
    /// keep. If that leaves a rule or a cause short of rows that count, this gives the room that is sure to do.
    fn room_lacking(&self, entrants: &[Entrant], lots: &[Lot], cap: u64) -> u64 {
        let (mut of_check, mut of_issue) = (vec![0; self.checks.len()], vec![0; self.issues.len()]);
        for entrant in entrants.iter().filter(|entrant| !entrant.is_waived) {
            of_check[entrant.check] += 1;
            of_issue[entrant.issue] += 1;
        }
        let lacking = |&Ruling { check, issue, .. }: &Ruling<'_>| {
            let CheckRow { count, waived, .. } = self.checks[check];
            let is_short =
                of_check[check] < cap.min(count - waived) || of_issue[issue] == 0 && self.issues[issue].counts();
            if is_short { waived } else { 0 }
        };
        let by_object = lots.iter().zip(&self.rulings).filter(|(lot, _)| lot.is_waived).flat_map(|(_, ruling)| ruling);
        by_object.filter(|ruling| ruling.waiver.is_none()).map(lacking).max().unwrap_or(0)
    }
}

impl Auditor {
    /// The rows of an earlier run under this run's severities and waivers. `None` if that takes the model.
    pub fn revise(&self, mut rows: ModelRows, grounds: &[u8]) -> Option<Audited> {
        let mut grounds: Grounds = postcard::from_bytes(grounds).ok()?;
        let mut named = self.policy.objects_named(&rows.path, rows.member.as_deref(), &exporter(&rows.file));
        if !named.is_empty() {
            named.sort_unstable();
            grounds.global_ids.iter().all(|id| named.binary_search(id).is_err()).then_some(())?;
        }
        rows.waivers.clear();
        self.settle(&mut rows, &mut grounds, None)?;
        Some(Audited { grounds: postcard::to_stdvec(&grounds).unwrap_or_default(), ..rows.into() })
    }

    /// Adds the numbers of the waivers that cover whole lots to `matched`.
    fn docket<'g, 'p>(
        &self,
        applied: &[Applied],
        lots: &'g [Lot],
        policy: &ModelPolicy<'p>,
        matched: &mut BTreeSet<u32>,
    ) -> Docket<'g, 'p> {
        let is_wanted =
            |rule| self.selection.admits(rule, None) || lots.iter().any(|lot| lot.sort.rule == rule && lot.is_selected);
        let clean_check = |&Applied { rule, unfinished }: &Applied| {
            let outcome = if unfinished { Outcome::NotChecked } else { Outcome::Pass };
            CheckRow { rule: rule.id.into(), class: rule.class, outcome, count: 0, errors: 0, waived: 0 }
        };
        let in_force = applied.iter().filter(|it| !policy.is_off(it.rule) && is_wanted(it.rule));
        let mut checks: Vec<_> = in_force.map(clean_check).collect();
        checks.sort_unstable_by(|a, b| (a.class, &a.rule).cmp(&(b.class, &b.rule)));
        let (mut issues, mut spared, mut causes) = (Vec::new(), Vec::<Vec<_>>::new(), FxHashMap::default());
        let rule_on = |lot: &'g Lot| {
            let Sort { rule, kind } = &lot.sort;
            let check = checks.binary_search_by(|check| (check.class, &*check.rule).cmp(&(rule.class, rule.id)));
            let (check, waivers) = (check.ok().filter(|_| lot.is_selected)?, policy.waivers(rule, kind));
            let issue = *causes.entry(kind.cause_id(rule)).or_insert_with_key(|cause| {
                issues.push(Issue { cause: cause.clone(), lots: Vec::new() });
                spared.push(Vec::new());
                issues.len() - 1
            });
            let (waiver, severity) = (waivers.of_all(), policy.severity(rule).unwrap_or(lot.sort.severity()));
            let is_waived = lot.is_waived || waiver.is_some();
            issues[issue].lots.push((lot, is_waived));
            spared[issue].extend(waivers.elements());
            if lot.count > 0 {
                let check = &mut checks[check];
                (check.outcome, check.count) = (Outcome::Fail, check.count + lot.count);
                check.waived += if is_waived { lot.count } else { 0 };
                check.errors += if !is_waived && severity == Severity::Error { lot.count } else { 0 };
                matched.extend(waivers.matching_all());
            }
            Some(Ruling { check, issue, severity, waiver })
        };
        let rulings = lots.iter().map(rule_on).collect();
        Docket { checks, issues, spared, rulings }
    }

    /// Gives the room that is [lacking](Audited::room_lacking), or `None` if the work takes the `site` and there is none.
    pub(super) fn settle(&self, rows: &mut ModelRows, grounds: &mut Grounds, site: Option<Site<'_>>) -> Option<u64> {
        let exporter = exporter(&rows.file);
        let policy = self.policy.for_model(&rows.path, rows.member.as_deref(), &exporter);
        let Coverage { not_checked, waivers } = self.demands.judge(&Reach { grounds, depth: rows.file.depth }, &policy);
        rows.waivers.extend(waivers);
        rows.file.not_checked = not_checked;
        let mut docket = self.docket(&grounds.applied, &grounds.lots, &policy, &mut rows.waivers);

        let instructions = |name: &str| self.requirements.instructions(name);
        let (mut affected, mut lost) = (Vec::new(), Vec::new());
        rows.issues.clear();
        for (issue, spared) in docket.issues.iter().zip(&mut docket.spared) {
            spared.sort_unstable();
            let tracer = site.filter(|_| !spared.is_empty()).map(|site| site.tracer);
            let is_spared = |element| tracer?.global_id(element).filter(|id| spared.binary_search(&&**id).is_ok());
            let [own, own_lost] = [issue.elements(), issue.lost()].map(|mut elements| {
                elements.retain(|&element| is_spared(element).is_none());
                elements
            });
            let bounds = bounds::of(&mut grounds.bounds, site, &own, issue.impact())?;
            rows.issues.push(issue.row(&exporter, instructions, grounds.has_model.then_some(own.len() as u64), bounds));
            affected.push(own);
            lost.push(own_lost);
        }
        [rows.file.elements_affected, rows.file.elements_lost] =
            [affected, lost].map(|lists| grounds.has_model.then(|| issue::union(lists.iter()).len() as u64));

        rows.findings.append(&mut grounds.spare);
        let mut entrants = Vec::with_capacity(rows.findings.len());
        for (place, (row, candidate)) in rows.findings.iter_mut().zip(&grounds.candidates).enumerate() {
            let Some(Ruling { check, issue, severity, waiver }) = docket.rulings[candidate.lot] else { continue };
            if !grounds.lots[candidate.lot].is_waived {
                row.waiver = waiver.map(str::to_owned);
            }
            let IssueRow { fixer, cause, .. } = &rows.issues[issue];
            (row.severity, row.waived) = (severity, row.waiver.is_some());
            (row.fixer, row.cause) = (Some(*fixer), Some(cause.clone()));
            entrants.push(Entrant { row: place, check, issue, is_waived: row.waived, impact: row.impact });
        }
        entrants.sort_by_key(|entrant| grounds.candidates[entrant.row].turn);
        let cap = self.options.max_findings;
        let room_lacking = docket.room_lacking(&entrants, &grounds.lots, cap);
        if cap > 0 && docket.checks.iter().any(|check| check.count > cap) {
            cap::keep_worst(&mut entrants, docket.checks.len(), docket.issues.len(), cap);
        }
        // The checks are in the order of class and rule.
        entrants.sort_by_key(|entrant| (grounds.candidates[entrant.row].offset, entrant.check));
        cap::put_first(entrants.iter().map(|entrant| entrant.row), &mut rows.findings, &mut grounds.candidates);
        grounds.spare = rows.findings.split_off(entrants.len());

        rows.checks = docket.checks;
        rows.issues.sort_by(|a, b| {
            (b.impact, b.elements, b.findings, &a.cause).cmp(&(a.impact, a.elements, a.findings, &b.cause))
        });
        self.conclude(rows, grounds);
        Some(room_lacking)
    }

    /// Sets the totals, the statuses and the impact.
    fn conclude(&self, ModelRows { file, checks, issues, .. }: &mut ModelRows, grounds: &Grounds) {
        let is_in_force = |id: &str| checks.iter().any(|check| check.rule == id);
        let unfinished: Vec<_> =
            grounds.applied.iter().filter(|it| it.unfinished && is_in_force(it.rule.id)).map(|it| it.rule).collect();
        // A rule that stops at a damaged value leaves the verdict to the finding on that value.
        let is_open = file.depth == Some(Depth::Full) && !grounds.lots.iter().any(|lot| coverage::is_damage(&lot.sort));
        let of_rules = unfinished.iter().filter(|_| is_open).map(|rule| rule.worst_impact());
        let worst = issues.iter().map(|issue| issue.impact).max().unwrap_or(Impact::None);
        file.impact = if worst < of_rules.fold(grounds.unruled_out, Ord::max) { Impact::Unknown } else { worst };

        let total = |of: fn(&CheckRow) -> u64| checks.iter().map(of).sum::<u64>();
        (file.errors, file.waived) = (total(|check| check.errors), total(|check| check.waived));
        file.warnings = total(|check| check.count) - file.errors - file.waived;
        let is_short = file.depth < Some(self.options.depth);
        file.status = match file.depth {
            None => Status::Unreadable,
            Some(_) if file.errors > 0 => Status::Fail,
            Some(_) if is_short || !unfinished.is_empty() || file.not_checked.is_some() => Status::Incomplete,
            Some(_) if file.warnings > 0 => Status::Warn,
            Some(_) => Status::Pass,
        };
        let unjudged = || {
            let check = checks.iter().find(|check| check.outcome == Outcome::NotChecked);
            check.map(|check| format!("{} could not judge all of the model", check.rule)).or(file.not_checked.clone())
        };
        file.reason = grounds.reason.clone().or_else(|| (file.status == Status::Incomplete).then(unjudged)?);
        for (class, status) in [
            (Class::File, &mut file.file_status),
            (Class::Header, &mut file.header_status),
            (Class::Syntax, &mut file.syntax_status),
            (Class::Schema, &mut file.schema_status),
            (Class::View, &mut file.view_status),
            (Class::Normative, &mut file.normative_status),
            (Class::Practice, &mut file.practice_status),
            (Class::Requirement, &mut file.requirement_status),
        ] {
            let has_run = grounds.checked.contains(&class) && !self.unselected.contains(&class);
            *status = class_status(checks, has_run && unfinished.iter().all(|rule| rule.class != class), class);
        }
    }
}

fn exporter(file: &FileRow) -> Exporter {
    let [vendor, application, version, toolkit] =
        [&file.vendor, &file.application, &file.version, &file.toolkit].map(Clone::clone);
    Exporter { vendor, application, version, toolkit }
}
