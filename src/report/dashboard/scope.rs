//! The figures over some of the models: all, or the latest revisions.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use serde_json::{Value, json};

use super::breakdown::{Breakdown, FacetNumbers, Numbering};
use crate::finding::{Class, Impact, Spelled};
use crate::tables::{CheckRow, ClassStatus, ModelRows, Status};

/// The stages of the funnel after "readable". A model enters one only if it passed the one before.
pub const FUNNEL: [Class; 4] = [Class::Syntax, Class::Schema, Class::Normative, Class::View];

/// Subjects that are counted for one rule. Some come from the model, and have no natural bound.
const MOST_SUBJECTS: usize = 2000;

#[derive(Default, Serialize)]
struct Figures {
    /// Models by their places in [`Impact::ALL`], and in [`Status::ALL`].
    impacts: [u64; Impact::ALL.len()],
    statuses: [u64; Status::ALL.len()],
    /// For each class, and for each stage, models by their status in it.
    classes: [[u64; ClassStatus::ALL.len()]; Class::ALL.len()],
    funnel: [[u64; ClassStatus::ALL.len()]; FUNNEL.len()],
    errors: u64,
    warnings: u64,
    bytes: u64,
    header_only: u64,
    waived: u64,
    hashed: u64,
    copies: u64,
    copied_bytes: u64,
}

/// How the models break one rule.
#[derive(Clone, Default)]
struct Breaches {
    /// Models with errors, and with warnings only.
    failed: u64,
    warned: u64,
    findings: u64,
    /// Models by the subjects of their findings, such as the labels of WHERE rules.
    subjects: FxHashMap<String, u64>,
}

/// What the list of files needs of a model that was counted.
pub struct Counted {
    pub facets: FacetNumbers,
    /// The same for identical files, from 1.
    pub content: Option<u32>,
    pub is_copy: bool,
}

pub struct Scope {
    figures: Figures,
    /// By the rules' numbers.
    breaches: Vec<Breaches>,
    contents: FxHashMap<u64, u32>,
    breakdown: Breakdown,
}

impl Scope {
    pub fn new(rules: usize) -> Self {
        let (figures, contents, breakdown) = Default::default();
        Self { figures, breaches: vec![Breaches::default(); rules], contents, breakdown }
    }

    pub fn is_broken(&self, rule: usize) -> bool {
        self.breaches.get(rule).is_some_and(|breaches| breaches.findings > 0)
    }

    /// `broken` holds the checks with findings, each after its rule's number.
    pub fn add(&mut self, model: &ModelRows, broken: &[(usize, &CheckRow)], rules: &mut Numbering) -> Counted {
        let (file, figures) = (&model.file, &mut self.figures);
        figures.impacts[file.impact as usize] += 1;
        figures.statuses[file.status as usize] += 1;
        Class::ALL.iter().for_each(|&class| figures.classes[class as usize][file.class_status(class) as usize] += 1);
        figures.errors += file.errors;
        figures.warnings += file.warnings;
        figures.bytes = figures.bytes.saturating_add(file.size);
        figures.waived += file.waived;
        figures.header_only += u64::from(model.fails_by_header_alone());
        for (stage, class) in figures.funnel.iter_mut().zip(FUNNEL).filter(|_| file.status != Status::Unreadable) {
            stage[file.class_status(class) as usize] += 1;
            if file.class_status(class) > ClassStatus::Warn {
                break;
            }
        }
        for &(number, check) in broken.iter().filter(|(_, check)| check.count > check.waived) {
            let Some(breaches) = self.breaches.get_mut(number) else { continue };
            *(if check.errors > 0 { &mut breaches.failed } else { &mut breaches.warned }) += 1;
            breaches.findings += check.count - check.waived;
        }
        let findings = model.findings.iter().filter(|finding| !finding.waived && finding.class != Class::Header);
        for (rule, subject) in
            findings.filter_map(|finding| Some((&*finding.rule, finding.subject.as_deref()?))).collect::<FxHashSet<_>>()
        {
            let Some(Breaches { subjects, .. }) = self.breaches.get_mut(rules.of(rule)) else { continue };
            if let Some(models) = subjects.get_mut(subject) {
                *models += 1;
            } else if subjects.len() < MOST_SUBJECTS {
                subjects.insert(subject.to_owned(), 1);
            }
        }
        let (next, mut is_copy) = (self.contents.len() as u32 + 1, false);
        let content = file.content().map(|content| {
            let entry = self.contents.entry(content);
            is_copy = matches!(entry, Entry::Occupied(_));
            *entry.or_insert(next)
        });
        figures.hashed += u64::from(content.is_some());
        if is_copy {
            figures.copies += 1;
            figures.copied_bytes = figures.copied_bytes.saturating_add(file.size);
        }
        Counted { facets: self.breakdown.add(model), content, is_copy }
    }

    pub fn finish(self) -> Value {
        let rule = |(number, Breaches { failed, warned, findings, subjects }): (usize, Breaches)| {
            let mut subjects = Vec::from_iter(subjects);
            subjects.sort_by(|a, b| (b.1, &a.0).cmp(&(a.1, &b.0)));
            subjects.truncate(4);
            json!({ "number": number, "failed": failed, "warned": warned, "findings": findings, "subjects": subjects })
        };
        let breaches: Vec<_> =
            self.breaches.into_iter().enumerate().filter(|(_, it)| it.findings > 0).map(rule).collect();
        json!({ "figures": self.figures, "breaches": breaches, "breakdown": self.breakdown.finish() })
    }
}
