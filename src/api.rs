//! The library's public face: small on purpose, since all of it stays supported.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::audit::{self, Audited};
use crate::finding::{Class, Severity};
use crate::header::Profile;
use crate::source::Input;
use crate::tables::{ClassStatus, Depth, FindingRow, ModelRows, Status};

/// How models are audited. The default is that of the command line.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options(audit::Options);

impl Options {
    /// How much to check.
    pub fn depth(self, depth: Depth) -> Self {
        Self(audit::Options { depth, ..self.0 })
    }

    /// Whose rules headers are held to.
    pub fn profile(self, profile: Profile) -> Self {
        Self(audit::Options { profile, ..self.0 })
    }

    /// Findings kept for each model and rule. 0 keeps all. Counts stay exact.
    pub fn max_findings(self, max_findings: u64) -> Self {
        Self(audit::Options { max_findings, ..self.0 })
    }

    /// Adds a view to check against: a built-in name, or the path of a definition, configuration or mvdXML file.
    pub fn view(mut self, name_or_path: impl Into<String>) -> Self {
        self.0.views.push(name_or_path.into());
        self
    }

    /// Adds an IDS file, or a folder of them.
    pub fn ids(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.ids.push(path.into());
        self
    }

    /// Applies a company policy.
    pub fn policy(self, path: impl Into<PathBuf>) -> Self {
        Self(audit::Options { policy: Some(path.into()), ..self.0 })
    }
}

/// A view, IDS or policy could not be loaded. A fault in a model is never an error, but a [`Finding`].
#[derive(Debug)]
pub struct Error(anyhow::Error);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#}", self.0)
    }
}

impl std::error::Error for Error {}

/// Audits models. Make one, and share it between threads. A model takes about its own size in memory, and the caller
/// decides how many run at a time.
///
/// A large model is split over rayon's current thread pool. The first audit wraps the process's panic hook, so that
/// a bug shows as a finding of its file, and on Unix the first large file installs a handler for `SIGBUS`. Both pass
/// on whatever is not theirs.
pub struct Auditor(audit::Auditor);

impl Auditor {
    /// Loads the files that `options` names.
    pub fn new(options: Options) -> Result<Self, Error> {
        // The caller's audits may be rayon tasks, so one can start on top of another's unfinished work. If it then
        // waited for that one's memory, neither would end.
        audit::Auditor::new(audit::Options { memory: Some(u64::MAX), ..options.0 }).map(Self).map_err(Error)
    }

    /// Audits each model in a file or archive. There is always at least one report, also for a missing file.
    pub fn audit_file(&self, path: impl AsRef<Path>) -> Vec<Report> {
        let path = path.as_ref();
        reports(self.0.audit_file(&Input::look(path).ok().flatten().unwrap_or_else(|| Input::new(path.to_owned()))))
    }

    /// As [`audit_file`](Self::audit_file), for the content of a file.
    pub fn audit_bytes(&self, mut bytes: &[u8]) -> Vec<Report> {
        reports(self.0.audit_reader("-", &mut bytes))
    }
}

fn reports(results: Vec<Audited>) -> Vec<Report> {
    results.into_iter().map(|audited| Report(audited.rows)).collect()
}

/// Declares methods that each read one field.
macro_rules! getters {
    ($($(#[$doc:meta])+ $name:ident($this:ident) -> $type:ty = $value:expr;)+) => {$(
        $(#[$doc])+
        pub fn $name(&self) -> $type {
            let $this = &self.0;
            $value
        }
    )+};
}

/// The audit of one model. Each method gives the column of the same name in the table `files`.
#[derive(Clone, Debug)]
pub struct Report(ModelRows);

impl Report {
    getters! {
        /// The model's name inside an archive.
        member(model) -> Option<&str> = model.member.as_deref();
        /// The verdict over all classes.
        status(model) -> Status = model.file.status;
        /// The depth that was reached. `None` if there was no model to read.
        depth(model) -> Option<Depth> = model.file.depth;
        /// The exact number of errors, without waived ones.
        errors(model) -> u64 = model.file.errors;
        /// The exact number of warnings, without waived ones.
        warnings(model) -> u64 = model.file.warnings;
        /// The declared schema, in capitals.
        schema(model) -> Option<&str> = model.file.schema.as_deref();
        /// The exporter's vendor, if known.
        vendor(model) -> Option<&str> = model.file.vendor.as_deref();
        /// The exporting application, if known.
        application(model) -> Option<&str> = model.file.application.as_deref();
        /// Its marketed release, if known.
        version(model) -> Option<&str> = model.file.version.as_deref();
    }

    /// The verdict on one class of rules.
    pub fn class_status(&self, class: Class) -> ClassStatus {
        self.0.file.class_status(class)
    }

    /// The findings that were kept, in the order of the text.
    pub fn findings(&self) -> impl ExactSizeIterator<Item = Finding<'_>> {
        self.0.findings.iter().map(Finding)
    }
}

/// One breach of a rule. Each method gives the column of the same name in the table `findings`.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a>(&'a FindingRow);

impl<'a> Finding<'a> {
    getters! {
        /// The rule's id, such as `syntax.duplicate-id` or `SPS007`.
        rule(row) -> &'a str = &row.rule;
        /// The rule's class.
        class(row) -> Class = row.class;
        /// How serious it is.
        severity(row) -> Severity = row.severity;
        /// The line, from 1.
        line(row) -> Option<u64> = row.line;
        /// The column in characters, from 1.
        column(row) -> Option<u64> = row.column;
        /// The instance number.
        instance(row) -> Option<u64> = row.instance.map(|id| id.0);
        /// The instance's GlobalId.
        global_id(row) -> Option<&'a str> = row.global_id.as_deref();
        /// The instance's entity.
        entity(row) -> Option<&'a str> = row.entity.as_deref();
        /// The header field, attribute, rule label, concept or specification.
        subject(row) -> Option<&'a str> = row.subject.as_deref();
        /// What was found and what was expected. It can hold text from the model.
        message(row) -> &'a str = &row.message;
        /// Whether the policy waives it.
        waived(row) -> bool = row.waived;
    }
}
