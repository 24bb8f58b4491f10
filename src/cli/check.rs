//! `check`: shows the findings of some files.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};

use super::flags::{AuditFlags, print_timings};
use super::inputs::{self, InputFlags};
use crate::audit::Audited;
use crate::report::{ci, findings, junit};
use crate::source::Problem;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
    Junit,
}

#[derive(Args)]
pub struct Check {
    /// Files or folders; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "files_from")]
    paths: Vec<PathBuf>,
    /// Text for people, or a format for programs
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Show every finding, and not only the first few of each cause
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    audit: AuditFlags,
}

impl Check {
    pub fn run(mut self, out: &mut dyn Write) -> Result<bool> {
        self.audit.max_findings = self.audit.max_findings.or(self.all.then_some(0));
        let auditor = self.audit.auditor(self.format == Format::Text)?;
        let from_stdin = self.paths.extract_if(.., |path| path == Path::new("-")).count() > 0;
        let inputs = self.inputs.find(&self.paths)?;
        if let Some((folder, reason)) = inputs.problems.iter().find_map(Problem::unlisted) {
            bail!("cannot list {folder}: {reason}");
        }
        inputs::warnings(&inputs).iter().for_each(|warning| super::tell("warning", warning));
        ensure!(from_stdin || inputs.len() > 0, inputs::NO_MODELS);

        let (mut found, mut models) = (false, Vec::new());
        let mut show = |audited: Audited| {
            found |= self.audit.fail_on.stops_model(&audited.rows.file);
            if self.format == Format::Text {
                return findings::write(out, &audited, self.all);
            }
            let rows = audited.rows;
            rows.file.not_checked.iter().for_each(|reason| super::tell_not_checked(&rows.label(), reason));
            models.push(rows);
            Ok(())
        };
        if from_stdin {
            auditor.audit_reader("-", &mut std::io::stdin().lock()).into_iter().try_for_each(&mut show)?;
        }
        // A few files at a time, so that the first findings show while the rest is read.
        for first in (0..inputs.len()).step_by(64) {
            auditor.audit_files(&inputs, first..inputs.len().min(first + 64)).into_iter().try_for_each(&mut show)?;
        }
        match self.format {
            Format::Text => {}
            Format::Json => ci::write_json(out, &models)?,
            Format::Sarif => ci::write_sarif(out, &models)?,
            Format::Junit => junit::write(out, &models, self.audit.fail_on)?,
        }
        out.flush()?;
        print_timings(&auditor);
        Ok(found)
    }
}
