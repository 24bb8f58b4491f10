//! The difference between two runs.

mod print;
mod roots;

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, VecDeque};

use anyhow::Result;

pub use print::Printer;
pub use roots::roots;

use crate::finding::{Class, Severity, spelled};
use crate::tables::{CheckRow, ClassStatus, FileRow, FindingRow, ModelRows, Outcome, RunReader};

spelled! {
    pub enum FileChange {
        Added = "added",
        Removed = "removed",
        Changed = "changed",
        Unchanged = "unchanged",
    }
}

spelled! {
    pub enum FindingChange {
        New = "new",
        Fixed = "fixed",
        Remaining = "remaining",
        /// Its file is gone or is no longer checked that far, which is not the same as fixed.
        Unchecked = "no longer checked",
    }
}

/// What happened to one model.
pub struct Change<'a> {
    pub file: FileChange,
    pub old: Option<&'a ModelRows>,
    pub new: Option<&'a ModelRows>,
    pub findings: Vec<(FindingChange, &'a FindingRow)>,
    /// For each rule with a capped list: its id, and its exact count before and after.
    pub capped: Vec<(&'a str, u64, u64)>,
}

#[derive(Default)]
pub struct Totals {
    pub files: [u64; 4],
    pub findings: [u64; 4],
    pub new_errors: u64,
    pub capped: u64,
}

/// A message without what a re-export changes: instance numbers and, if `loosely`, all numbers and quoted text.
fn gist(message: &str, loosely: bool) -> String {
    let (mut in_reference, mut in_quotes) = (false, false);
    let is_kept = |&character: &char| {
        in_reference = character == '#' || in_reference && character.is_ascii_digit();
        in_quotes ^= character == '"';
        !(in_reference || loosely && (in_quotes || character.is_ascii_digit()))
    };
    message.chars().filter(is_kept).collect()
}

/// Pairs the findings of one rule: first those that read alike, then those that are about the same thing.
/// Leaves the unpaired in `old` and `new`, and returns the paired ones of `new`. One whose waiver has lapsed is new.
fn pair<'a>(old: &mut Vec<&'a FindingRow>, new: &mut Vec<&'a FindingRow>) -> Vec<&'a FindingRow> {
    let (mut remaining, mut lapsed) = (Vec::new(), Vec::new());
    for pass in 0..3 {
        if old.is_empty() || new.is_empty() {
            break;
        }
        let identity = |finding: &'a FindingRow| {
            let (object, has_id) =
                (finding.global_id.as_deref().or(finding.entity.as_deref()), finding.global_id.is_some());
            let message = if pass == 2 && has_id { String::new() } else { gist(&finding.message, pass == 2) };
            (finding.severity, finding.subject.as_deref(), object, finding.instance.filter(|_| pass == 0), message)
        };
        let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
        old.iter()
            .enumerate()
            .for_each(|(index, finding)| waiting.entry(identity(finding)).or_default().push_back(index));
        let mut paired = vec![false; old.len()];
        new.retain(|&finding| {
            let Some(index) = waiting.get_mut(&identity(finding)).and_then(VecDeque::pop_front) else { return true };
            paired[index] = true;
            if old[index].waived && !finding.waived { &mut lapsed } else { &mut remaining }.push(finding);
            false
        });
        let mut paired = paired.into_iter();
        old.retain(|_| paired.next() == Some(false));
    }
    new.extend(lapsed);
    remaining
}

fn file_change(old: Option<&ModelRows>, new: Option<&ModelRows>) -> FileChange {
    let (Some(old), Some(new)) = (old, new) else {
        return if old.is_none() { FileChange::Added } else { FileChange::Removed };
    };
    let same = match (&old.file.hash, &new.file.hash) {
        (Some(before), Some(after)) => before == after,
        _ => (old.file.size, old.file.modified) == (new.file.size, new.file.modified),
    };
    if same { FileChange::Unchanged } else { FileChange::Changed }
}

/// Whether a rule without a row in the later run had nothing to apply to, rather than not being run.
fn was_in_force(class: Class, file: &FileRow, change: FileChange) -> bool {
    match class {
        Class::File => file.depth.is_some(),
        // The same model gives a rule the same to apply to, so other options have left the rule out.
        _ if change == FileChange::Unchanged => false,
        Class::Requirement => file.class_status(class) != ClassStatus::NotChecked,
        _ => file.reaches(class),
    }
}

/// One rule on one side.
#[derive(Default)]
struct Side<'a> {
    check: Option<&'a CheckRow>,
    findings: Vec<&'a FindingRow>,
}

fn compare_model<'a>(old: Option<&'a ModelRows>, new: Option<&'a ModelRows>, totals: &mut Totals) -> Change<'a> {
    let mut change = Change { file: file_change(old, new), old, new, findings: Vec::new(), capped: Vec::new() };
    totals.files[change.file as usize] += 1;
    let mut rules: BTreeMap<&str, [Side<'a>; 2]> = BTreeMap::new();
    for (side, model) in [old, new].into_iter().enumerate().filter_map(|(side, model)| Some((side, model?))) {
        model.checks.iter().for_each(|check| rules.entry(&check.rule).or_default()[side].check = Some(check));
        model.findings.iter().for_each(|finding| rules.entry(&finding.rule).or_default()[side].findings.push(finding));
    }
    for (rule, [mut before, mut after]) in rules {
        let was_checked = match (after.check, new.zip(before.check)) {
            (Some(check), _) => check.outcome != Outcome::NotChecked,
            (None, Some((new, check))) => was_in_force(check.class, &new.file, change.file),
            (None, None) => false,
        };
        let gone = if was_checked { FindingChange::Fixed } else { FindingChange::Unchecked };
        let [(old_count, old_errors), (new_count, new_errors)] =
            [&before, &after].map(|side| side.check.map_or((0, 0), |check| (check.count, check.errors)));
        let is_capped = old_count > before.findings.len() as u64 || new_count > after.findings.len() as u64;
        if is_capped {
            totals.findings[FindingChange::New as usize] += new_count.saturating_sub(old_count);
            totals.findings[gone as usize] += old_count.saturating_sub(new_count);
            totals.findings[FindingChange::Remaining as usize] += old_count.min(new_count);
            totals.new_errors += new_errors.saturating_sub(old_errors);
            totals.capped += u64::from(old_count > 0 && new_count > 0);
            change.capped.push((rule, old_count, new_count));
            // With one side empty, the rows that were kept are certain.
            if old_count > 0 && new_count > 0 {
                continue;
            }
        }
        let remaining = pair(&mut before.findings, &mut after.findings);
        if !is_capped {
            totals.new_errors +=
                after.findings.iter().filter(|finding| finding.severity == Severity::Error && !finding.waived).count()
                    as u64;
        }
        for (kind, findings) in
            [(FindingChange::New, after.findings), (gone, before.findings), (FindingChange::Remaining, remaining)]
        {
            totals.findings[kind as usize] += if is_capped { 0 } else { findings.len() as u64 };
            change.findings.extend(findings.into_iter().map(|finding| (kind, finding)));
        }
    }
    change.findings.sort_by_key(|&(kind, finding)| (kind, finding.line));
    change
}

/// Shows `visit` each model of either run. `roots` are the lengths of path that matching leaves out.
pub fn compare(
    mut runs: [RunReader; 2],
    roots: [usize; 2],
    redact: bool,
    mut visit: impl FnMut(&Change<'_>) -> Result<()>,
) -> Result<Totals> {
    let mut next = |side: usize| {
        let mut model = runs[side].next().transpose()?;
        model.iter_mut().filter(|_| redact).for_each(ModelRows::redact);
        anyhow::Ok(model)
    };
    let (mut old, mut new, mut totals) = (next(0)?, next(1)?, Totals::default());
    loop {
        let order = match (&old, &new) {
            (None, None) => return Ok(totals),
            (Some(old), Some(new)) => {
                (old.path.get(roots[0]..), &old.member).cmp(&(new.path.get(roots[1]..), &new.member))
            }
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        };
        visit(&compare_model(
            old.as_ref().filter(|_| order.is_le()),
            new.as_ref().filter(|_| order.is_ge()),
            &mut totals,
        ))?;
        if order.is_le() {
            old = next(0)?;
        }
        if order.is_ge() {
            new = next(1)?;
        }
    }
}
