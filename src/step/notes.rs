//! Faults that the careful reader reads past, on their way to becoming findings. One cause gives one finding.

use super::rules;
use crate::finding::{Fault, Findings, Rule, Severity};

pub type Note = (&'static Rule, Severity, Fault);

/// Joins the notes of one record that expect the same, as when each number of a long list has one slip.
pub fn joined(notes: impl Iterator<Item = Note>) -> impl Iterator<Item = Note> {
    fn kind((rule, severity, fault): &Note) -> (&str, Severity, Option<&str>) {
        (rule.id, *severity, fault.message.rsplit("; ").next())
    }
    let mut firsts: Vec<(Note, u64)> = Vec::new();
    for note in notes {
        match firsts.iter_mut().find(|(first, _)| kind(first) == kind(&note)) {
            Some((_, count)) => *count += 1,
            None => firsts.push((note, 1)),
        }
    }
    firsts.into_iter().map(|(mut note, count)| {
        if count > 1 {
            note.2.message += &format!(" ({count} times in this record)");
        }
        note
    })
}

/// Strings with raw bytes have one cause, so they give one finding for the file.
#[derive(Debug, Default)]
pub struct RawStrings {
    first: Option<Fault>,
    count: u64,
}

impl RawStrings {
    pub fn add(&mut self, fault: impl FnOnce() -> Fault) {
        self.first.get_or_insert_with(fault);
        self.count += 1;
    }

    pub fn absorb(&mut self, later: Self) {
        self.first = self.first.take().or(later.first);
        self.count += later.count;
    }

    pub fn report(self, findings: &mut Findings) {
        let Some(mut fault) = self.first else { return };
        if self.count > 1 {
            fault.message += &format!(" ({} strings in all)", self.count);
        }
        findings.add(&rules::RAW_CHARACTER, || fault);
    }
}
