//! Faults that the careful reader reads past, on their way to becoming findings. One cause gives one finding.

use super::rules;
use crate::finding::{Fault, Findings, Kind, Mark, Rule};

/// The first of a record's faults that expect the same, as when each number of a long list has one slip.
pub struct Note {
    pub rule: &'static Rule,
    pub mark: Mark,
    pub fault: Fault,
    pub count: u64,
}

impl Note {
    fn kind(&self) -> (&Rule, &Kind, Option<&str>) {
        (self.rule, &self.mark.kind, self.fault.message.rsplit("; ").next())
    }

    pub fn counted(mut self) -> Self {
        if self.count > 1 {
            self.fault.message += &format!(" ({} times in this record)", self.count);
        }
        self
    }
}

/// The faults of one record. They wait for its end, since a stray apostrophe voids them.
#[derive(Default)]
pub struct Notes {
    notes: Vec<Note>,
    /// Faults from this offset on are not taken.
    horizon: Option<usize>,
}

impl Notes {
    pub fn before(horizon: usize) -> Self {
        Self { notes: Vec::new(), horizon: Some(horizon) }
    }

    pub fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    pub fn add(&mut self, rule: &'static Rule, mark: Mark, fault: Fault) {
        if self.horizon.is_some_and(|horizon| fault.offset >= Some(horizon)) {
            return;
        }
        let note = Note { rule, mark, fault, count: 1 };
        match self.notes.iter_mut().find(|first| first.kind() == note.kind()) {
            Some(first) => first.count += 1,
            None => self.notes.push(note),
        }
    }

    pub fn lift_horizon(&mut self) {
        self.horizon = None;
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Note> {
        self.notes.drain(..)
    }
}

/// Strings with raw bytes have one cause, so they give one finding for the file.
#[derive(Debug, Default)]
pub struct RawStrings {
    first: Option<Fault>,
    count: u64,
    /// Those that hold them. The header is none.
    records: Vec<u32>,
}

impl RawStrings {
    pub fn add(&mut self, record: Option<u32>, strings: u64, fault: impl FnOnce() -> Fault) {
        self.first.get_or_insert_with(fault);
        self.add_more(record, strings);
    }

    /// Whether there is a first, which alone needs a message.
    pub fn has_first(&self) -> bool {
        self.first.is_some()
    }

    /// Counts strings that are not the first.
    pub fn add_more(&mut self, record: Option<u32>, strings: u64) {
        self.records.extend(record.filter(|record| self.records.last() != Some(record)));
        self.count += strings;
    }

    /// `later` counted its records from 0 after `shift` others.
    pub fn absorb(&mut self, later: Self, shift: usize) {
        self.records.extend(later.records.iter().map(|record| record.wrapping_add(shift as u32)));
        self.first = self.first.take().or(later.first);
        self.count += later.count;
    }

    pub fn report(self, findings: &mut Findings) {
        let Some(mut fault) = self.first else { return };
        if self.count > 1 {
            fault.message += &format!(" ({} strings in all)", self.count);
        }
        let variant = self.records.is_empty().then_some(&rules::HEADER_TEXT);
        findings.add_at(&rules::RAW_CHARACTER, Mark::at_all(self.records).because(variant), || fault);
    }
}
