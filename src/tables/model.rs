//! The rows of one model together.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::{
    CheckRow, ConceptRow, EntityRow, FileRow, FindingRow, GlobalIdsRow, IssueRow, Outcome, PlacementRow,
    RequirementDetailRow, RequirementRow, RuleRow, Status, StoreyRow,
};
use crate::finding::{Class, Fixer, Impact, Spelled};

/// Everything that a run knows of one model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelRows {
    pub path: String,
    pub member: Option<String>,
    pub file: FileRow,
    pub issues: Vec<IssueRow>,
    pub requirements: Vec<RequirementRow>,
    pub placement: Option<PlacementRow>,
    pub storeys: Vec<StoreyRow>,
    pub global_ids: Vec<GlobalIdsRow>,
    // The outline ends here.
    pub findings: Vec<FindingRow>,
    pub checks: Vec<CheckRow>,
    pub entities: Vec<EntityRow>,
    pub concepts: Vec<ConceptRow>,
    pub requirement_details: Vec<RequirementDetailRow>,
    /// The numbers of the policy's waivers that matched a finding. They are in no table.
    pub waivers: BTreeSet<u32>,
}

/// How much of each model a reader gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// What relates a model to others. The other rows, which are most, may be left out.
    Outline,
    Whole,
}

/// Models in the order of the tables.
pub type Models<'a> = Box<dyn Iterator<Item = anyhow::Result<ModelRows>> + Send + 'a>;

/// Reads the same models from the start each time that it is called.
pub type ModelSource<'a> = &'a dyn Fn(Extent) -> anyhow::Result<Models<'a>>;

/// With `redact`, each of them is [redacted](ModelRows::redact).
pub fn boxed<'a>(models: impl Iterator<Item = anyhow::Result<ModelRows>> + Send + 'a, redact: bool) -> Models<'a> {
    Box::new(models.map(move |mut model| {
        model.iter_mut().filter(|_| redact).for_each(ModelRows::redact);
        model
    }))
}

/// The same for every way of typing the path's separators. It starts with a letter, so that no spreadsheet takes it for
/// a number. Stored runs rely on the formula.
pub fn model_id(path: &str, member: Option<&str>) -> String {
    let mut key = Vec::with_capacity(path.len() + 2);
    for path in [Some(path), member].into_iter().flatten() {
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
pub fn model_label(path: &str, member: Option<&str>) -> String {
    member.map_or_else(|| path.to_owned(), |member| format!("{path} [{member}]"))
}

/// The last part of a path, whichever system wrote it.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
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

    pub fn id(&self) -> String {
        model_id(&self.path, self.member.as_deref())
    }

    pub fn label(&self) -> String {
        model_label(&self.path, self.member.as_deref())
    }

    /// Takes a model from the start of its encoding by postcard.
    pub fn decode(bytes: &[u8], extent: Extent) -> postcard::Result<Self> {
        if extent == Extent::Whole {
            return postcard::from_bytes(bytes);
        }
        let (path, member, file, issues, requirements, placement, storeys, global_ids) = postcard::from_bytes(bytes)?;
        let (findings, checks, entities, concepts, requirement_details, waivers) = Default::default();
        Ok(Self {
            path,
            member,
            file,
            issues,
            requirements,
            placement,
            storeys,
            global_ids,
            findings,
            checks,
            entities,
            concepts,
            requirement_details,
            waivers,
        })
    }

    /// Each specification with its details, which go by their order, since two may have one name.
    pub fn specifications(&self) -> impl Iterator<Item = (&RequirementRow, &[RequirementDetailRow])> {
        let details = self.requirement_details.chunk_by(|_, next| next.number.is_some_and(|number| number > 1));
        self.requirements.iter().zip(details.chain(std::iter::repeat(&[][..])))
    }

    /// The first release knew rules, and no causes. This takes each broken rule for a cause of unknown impact.
    pub fn infer_issues(&mut self, rules: &[RuleRow]) {
        if !self.issues.is_empty() {
            return;
        }
        for check in self.checks.iter().filter(|check| check.count > 0) {
            let about = rules.iter().find(|rule| rule.rule == check.rule);
            self.issues.push(IssueRow {
                cause: check.rule.clone(),
                impact: if check.count > check.waived { Impact::Unknown } else { Impact::None },
                fixer: about.and_then(|rule| Fixer::from_spelling(&rule.fixer)).unwrap_or(Fixer::Auditor),
                title: format!("Expected: {}", about.map_or(&check.rule, |rule| &rule.title)).into(),
                advice: about.map(|rule| rule.why.clone()).unwrap_or_default(),
                advice_source: None,
                rules: check.rule.clone(),
                findings: check.count - check.waived,
                waived: check.waived,
                elements: None,
                centre_x: None,
                centre_y: None,
                centre_z: None,
                radius: None,
            });
        }
        for finding in &mut self.findings {
            (finding.cause, finding.element) = (Some(finding.rule.clone()), finding.global_id.clone());
            finding.element_entity = finding.entity.clone().filter(|_| finding.element.is_some());
        }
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

    /// A measure of the memory that it takes, in rows of the usual size.
    pub fn row_count(&self) -> usize {
        1 + self.storeys.len()
            + self.global_ids.iter().map(|row| 1 + row.global_ids.len() / 128).sum::<usize>()
            + self.findings.len()
            + self.checks.len()
            + self.entities.len()
            + self.concepts.len()
            + self.requirements.len()
            + self.issues.len()
            + self.requirement_details.len()
    }
}
