//! The rows that an audit gives for each model. Each of these tables starts with the columns `path` and `member`.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Id, Timestamp, table};
use crate::finding::{Class, Rule, Severity, spelled};
use crate::source::Container;

pub type Name = Cow<'static, str>;

spelled! {
    /// How much of a model is checked. Each depth includes the one before.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Depth {
        /// The header, and the end of the file.
        Header = "header",
        /// Every byte, against ISO 10303-21.
        Syntax = "syntax",
        /// Every instance, against its schema.
        Schema = "schema",
        /// Views, buildingSMART's rules and requirements.
        #[default]
        Full = "full",
    }
}

spelled! {
    /// The verdict on a model, from best to worst.
    #[non_exhaustive]
    pub enum Status {
        /// No findings.
        Pass = "pass",
        /// Warnings only.
        Warn = "warn",
        /// No errors, but the depth asked for was not reached.
        Incomplete = "incomplete",
        /// Errors.
        Fail = "fail",
        /// No model could be read.
        Unreadable = "unreadable",
    }
}

spelled! {
    /// The verdict on one class of rules.
    #[non_exhaustive]
    pub enum ClassStatus {
        /// All checked, without findings.
        Pass = "pass",
        /// All checked, with warnings only.
        Warn = "warn",
        /// Errors.
        Fail = "fail",
        /// No errors, but not all or nothing was checked.
        NotChecked = "not_checked",
    }
}

spelled! {
    pub enum Outcome {
        Pass = "pass",
        Fail = "fail",
        NotChecked = "not_checked",
    }
}

spelled! {
    pub enum Format {
        Ifc = "ifc",
        IfcXml = "ifcxml",
    }
}

table! {
    /// One row for each model, and for each input that holds none.
    "files" => FileRow {
        /// Bytes of the model. For gzip, bytes of the compressed file.
        size: u64,
        /// When the file was last written.
        modified: Option<Timestamp>,
        /// XXH3-128 of the model's bytes, from `syntax` depth on. It finds copies, and is no defence against forgery.
        hash: Option<String>,
        /// `ifc` or `ifcxml`, by content.
        format: Option<Format>,
        /// `zip` or `gzip`, if the model is packed.
        container: Option<Container>,
        /// The worst of `unreadable`, `fail`, `incomplete`, `warn` and `pass`.
        status: Status,
        /// `pass`, `warn`, `fail` or `not_checked`, for the file or archive itself.
        file_status: ClassStatus,
        /// The same for the header.
        header_status: ClassStatus,
        /// The same for ISO 10303-21.
        syntax_status: ClassStatus,
        /// The same for the schema.
        schema_status: ClassStatus,
        /// The same for views. A declared view without a definition is `not_checked`.
        view_status: ClassStatus,
        /// The same for buildingSMART's normative rules.
        normative_status: ClassStatus,
        /// The same for buildingSMART's industry practices.
        practice_status: ClassStatus,
        /// The same for IDS files and the company policy.
        requirement_status: ClassStatus,
        /// The depth that was reached.
        depth: Option<Depth>,
        /// Why the depth asked for was not reached.
        reason: Option<String>,
        /// Errors, exactly, without waived ones.
        errors: u64,
        /// Warnings, exactly, without waived ones.
        warnings: u64,
        /// Findings that the policy waives.
        waived: u64,
        /// The declared schema, in capitals.
        schema: Option<String>,
        /// The schema that the model was checked against.
        schema_used: Option<Name>,
        /// The declared views, joined by a semicolon and a blank like the other lists.
        views: Option<String>,
        /// The declared exchange requirements.
        exchange_requirements: Option<String>,
        /// The declared export options.
        options: Option<String>,
        /// The header's `name`, decoded like the other header fields.
        name: Option<String>,
        /// The header's `time_stamp`, as written.
        time_stamp: Option<String>,
        /// `time_stamp` parsed. One without a zone is taken as UTC.
        exported_at: Option<Timestamp>,
        /// The header's authors.
        author: Option<String>,
        /// The header's organizations.
        organization: Option<String>,
        /// The header's `preprocessor_version`.
        preprocessor_version: Option<String>,
        /// The header's `originating_system`.
        originating_system: Option<String>,
        /// The header's `authorization`.
        authorization: Option<String>,
        /// The exporter's vendor. Empty if unknown.
        vendor: Option<String>,
        /// The exporting application. Empty if unknown.
        application: Option<String>,
        /// The application's release as it is marketed.
        version: Option<String>,
        /// The library that wrote the file.
        toolkit: Option<String>,
        /// Instances, from `syntax` depth on.
        instances: Option<u64>,
        /// Whether a signature follows the closing line. It is not verified.
        signed: Option<bool>,
    }
}

impl FileRow {
    /// Whether the model was read deep enough for all of `class` to be looked at.
    pub fn reaches(&self, class: Class) -> bool {
        let needed = match class {
            Class::File => return true,
            Class::Header | Class::Requirement => Depth::Header,
            Class::Syntax => Depth::Syntax,
            Class::Schema => Depth::Schema,
            Class::View | Class::Normative | Class::Practice => Depth::Full,
        };
        self.depth >= Some(needed)
    }

    pub fn class_status(&self, class: Class) -> ClassStatus {
        match class {
            Class::File => self.file_status,
            Class::Header => self.header_status,
            Class::Syntax => self.syntax_status,
            Class::Schema => self.schema_status,
            Class::View => self.view_status,
            Class::Normative => self.normative_status,
            Class::Practice => self.practice_status,
            Class::Requirement => self.requirement_status,
        }
    }
}

table! {
    /// One row for each finding, up to `--max-findings` for a model and rule, in the order of the text.
    "findings" => FindingRow {
        /// The rule's id.
        rule: Name,
        /// The rule's class.
        class: Class,
        /// `error` or `warning`.
        severity: Severity,
        /// The line, from 1.
        line: Option<u64>,
        /// The column in characters, from 1.
        column: Option<u64>,
        /// The instance number, without `#`.
        instance: Option<Id>,
        /// The GlobalId of the instance.
        global_id: Option<String>,
        /// The instance's entity, spelt as in the schema.
        entity: Option<Name>,
        /// The header field, attribute, rule label, concept or specification.
        subject: Option<Name>,
        /// What was found and what was expected.
        message: String,
        /// Whether the policy waives the finding.
        waived: bool,
        /// The waiver's reason.
        waiver: Option<String>,
    }
}

table! {
    /// One row for each model and each rule that applied to it.
    "checks" => CheckRow {
        /// The rule's id.
        rule: Name,
        /// The rule's class.
        class: Class,
        /// `pass`; `fail` with any finding, even a warning or a waived one; or `not_checked` if the rule found
        /// nothing but could not judge everything.
        outcome: Outcome,
        /// Findings, exactly.
        count: u64,
        /// How many of them are errors that are not waived.
        errors: u64,
        /// How many of them are waived.
        waived: u64,
    }
}

table! {
    /// One row for each model and each entity in it, from `syntax` depth on.
    "entities" => EntityRow {
        /// Spelt as in the schema, or in capitals if no schema has it.
        entity: Name,
        /// Instances of exactly this entity.
        count: u64,
    }
}

table! {
    /// One row for each model and each concept that it uses, at `full` depth.
    "concepts" => ConceptRow {
        /// The ids of the concept and its parents, joined by colons.
        concept: String,
        /// Their names, joined by slashes.
        name: String,
        /// Instances that use it.
        count: u64,
    }
}

table! {
    /// One row for each model and each specification of the IDS files.
    "requirements" => RequirementRow {
        /// The name of the IDS file.
        ids: String,
        /// The name of the specification.
        specification: String,
        /// `pass`, `fail`, `not_applicable` if it applied to nothing, or `not_checked`.
        outcome: Name,
        /// Elements that it applied to.
        applicable: u64,
        /// Elements that meet it.
        passed: u64,
        /// Elements that do not.
        failed: u64,
    }
}

table! {
    /// One row for each rule that the tool knows.
    "rules" => RuleRow {
        /// The rule's id.
        rule: Name,
        /// Its class.
        class: Class,
        /// Its usual severity.
        severity: Severity,
        /// What holds in a good file.
        title: Name,
        /// Where the rule comes from.
        source: Name,
        /// Why it matters.
        why: Name,
        /// Who can usually fix a breach.
        fixer: Name,
    }
}

impl From<&'static Rule> for RuleRow {
    fn from(rule: &'static Rule) -> Self {
        let Rule { id, class, severity, title, why, fixer, source } = *rule;
        Self {
            rule: id.into(),
            class,
            severity,
            title: title.into(),
            source: source.into(),
            why: why.into(),
            fixer: fixer.as_str().into(),
        }
    }
}

/// Everything that a run knows of one model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelRows {
    pub path: String,
    pub member: Option<String>,
    pub file: FileRow,
    pub findings: Vec<FindingRow>,
    pub checks: Vec<CheckRow>,
    pub entities: Vec<EntityRow>,
    pub concepts: Vec<ConceptRow>,
    pub requirements: Vec<RequirementRow>,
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
    }

    /// Leaves out people, organizations, the header's free text, and model text quoted in messages.
    pub fn redact(&mut self) {
        let file = &mut self.file;
        (file.name, file.author, file.organization, file.authorization, file.options) = Default::default();
        // People write themselves into these two as well, so each stays only if it names the software that was found.
        for field in [&mut file.preprocessor_version, &mut file.originating_system] {
            let mut software = [&file.application, &file.toolkit].into_iter().flatten().map(|name| name.to_lowercase());
            field.take_if(|text| text.contains('@') || !software.any(|name| text.to_lowercase().contains(&name)));
        }
        // Text that is no date could be anything.
        file.time_stamp.take_if(|_| file.exported_at.is_none());
        let messages = self.findings.iter_mut().map(|finding| &mut finding.message).chain(&mut file.reason);
        for message in messages.filter(|message| message.contains('"')) {
            *message = message
                .split('"')
                .enumerate()
                .map(|(index, part)| if index % 2 == 0 { part } else { "…" })
                .collect::<Vec<_>>()
                .join("\"");
        }
        self.findings.iter_mut().for_each(|finding| finding.waiver = None);
    }
}
