//! The rows of one model together.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::{
    CheckRow, ConceptRow, EntityRow, FileRow, FindingRow, IssueRow, Outcome, RequirementDetailRow, RequirementRow,
    Status,
};
use crate::finding::Class;

/// Everything that a run knows of one model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelRows {
    pub path: String,
    pub member: Option<String>,
    pub file: FileRow,
    pub findings: Vec<FindingRow>,
    pub issues: Vec<IssueRow>,
    pub checks: Vec<CheckRow>,
    pub entities: Vec<EntityRow>,
    pub concepts: Vec<ConceptRow>,
    pub requirements: Vec<RequirementRow>,
    pub requirement_details: Vec<RequirementDetailRow>,
    /// The numbers of the policy's waivers that matched a finding. They are in no table.
    pub waivers: BTreeSet<u32>,
}

/// The folder that both paths are in, with its closing slash.
pub fn shared_folder<'a>(a: &'a str, b: &str) -> &'a str {
    let shared = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    &a[..a.as_bytes()[..shared].iter().rposition(|byte| matches!(byte, b'/' | b'\\')).map_or(0, |slash| slash + 1)]
}

impl ModelRows {
    /// What the tables are sorted by.
    pub fn key(&self) -> (&str, Option<&str>) {
        (&self.path, self.member.as_deref())
    }

    /// The same for every way of typing the path's separators. It starts with a letter, so that no spreadsheet takes
    /// it for a number. Stored runs rely on the formula.
    pub fn id(&self) -> String {
        let mut key = Vec::with_capacity(self.path.len() + 2);
        for path in [Some(&self.path), self.member.as_ref()].into_iter().flatten() {
            key.extend(path.starts_with(['/', '\\']).then_some(b'/'));
            for part in path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
                key.extend(part.as_bytes());
                key.push(b'/');
            }
            key.push(0);
        }
        format!("m{:016x}", XxHash3_64::oneshot(&key))
    }

    /// The path, and the member in brackets.
    pub fn label(&self) -> String {
        self.member.as_ref().map_or_else(|| self.path.clone(), |member| format!("{} [{member}]", self.path))
    }

    /// What `status` would be if the header were not judged.
    pub fn status_apart_from_header(&self) -> Status {
        let mut others = self.checks.iter().filter(|check| check.class != Class::Header);
        match self.file.status {
            Status::Unreadable => Status::Unreadable,
            _ if others.clone().any(|check| check.errors > 0) => Status::Fail,
            _ if self.file.reason.is_some() || others.clone().any(|check| check.outcome == Outcome::NotChecked) => {
                Status::Incomplete
            }
            _ if others.any(|check| check.count > check.waived) => Status::Warn,
            _ => Status::Pass,
        }
    }

    pub fn fails_by_header_alone(&self) -> bool {
        self.file.errors > 0 && self.checks.iter().all(|check| check.errors == 0 || check.class == Class::Header)
    }

    pub fn row_count(&self) -> usize {
        1 + self.findings.len()
            + self.checks.len()
            + self.entities.len()
            + self.concepts.len()
            + self.requirements.len()
            + self.issues.len()
            + self.requirement_details.len()
    }
}
