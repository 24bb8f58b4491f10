//! `scan`: audits files and folders into a run folder.

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::Args;
use indicatif::DecimalBytes;
use twox_hash::XxHash3_128;

use super::flags::{AuditFlags, Extra, print_timings};
use super::inputs::{self, InputFlags};
use super::projects::ProjectFlags;
use super::receipt::Receipt;
use crate::audit::{self, Auditor, Effort, LastRun, Run};
use crate::report::terminal::{counted, grouped, plain};
use crate::report::{Outputs, summary};
use crate::source::Inputs;
use crate::supervisor::Worker;
use crate::tables::{Grouping, Manifest, Revisions, RuleRow, RunFolder};

#[derive(Args)]
pub struct Scan {
    /// Files, and folders to search for .ifc, .ifczip, .ifcxml, .ifc.gz and .zip
    #[arg(value_name = "PATH", required_unless_present = "files_from")]
    paths: Vec<PathBuf>,
    /// The run folder. A later scan into it audits only what is new or changed
    #[arg(long, short, value_name = "DIR", default_value = "reports/latest")]
    out: PathBuf,
    /// Audit every file again, whatever the run folder already holds
    #[arg(long)]
    fresh: bool,
    /// Open the dashboard at the end, with the program in BROWSER or else the usual one
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    audit: AuditFlags,
    #[command(flatten)]
    projects: ProjectFlags,
}

/// Since the command started, with the time of any workers that were lost.
fn seconds() -> f64 {
    Worker::this().started().elapsed().unwrap_or_default().as_secs_f64()
}

/// Equal for two runs that are asked for the same of the same files.
fn digest(auditor: &Auditor, inputs: &Inputs, projects: &Grouping, shown: Revisions) -> u128 {
    let mut hasher = XxHash3_128::new();
    hasher.write(&auditor.setup().to_le_bytes());
    hasher.write(format!("{projects:?} {shown}").as_bytes());
    inputs.digest(&mut hasher);
    hasher.finish_128()
}

fn close(manifest: &mut Manifest, Effort { audited, copies, reused, threads }: Effort) {
    let counts = [
        ("inputs", audited + reused),
        ("audited", audited),
        ("copies", copies),
        ("reused", reused),
        ("threads", threads),
    ];
    manifest.counts.extend(counts.map(|(name, count)| (name.to_owned(), count as u64)));
    manifest.timings.insert("total".to_owned(), seconds());
}

/// Warnings on whole folders, whose models would otherwise stay or go in silence.
fn folder_warnings(last: &LastRun, auditor: &Auditor) -> Vec<String> {
    const MOST: usize = 20;
    let rows = if last.holds_for(&auditor.settings()) { "the rows of" } else { "unreadable rows for" };
    let kept = last.unreached.iter().map(|(folder, &models)| {
        let models = counted(models, "model");
        format!("{folder} is out of reach, and keeps {rows} {models} of the last run; --fresh drops them")
    });
    let emptied = last.emptied.iter().map(|(folder, &files)| {
        format!(
            "{folder} had {} in the last run and has none in this one, so the rows are gone",
            counted(files, "file")
        )
    });
    let mut warnings: Vec<_> = kept.chain(emptied).collect();
    if warnings.len() > MOST {
        let more = warnings.drain(MOST..).count() as u64;
        warnings.push(format!("the like holds for {}", counted(more, "more folder")));
    }
    warnings
}

impl Scan {
    pub fn run(self, out: &mut dyn Write) -> Result<bool> {
        let auditor = self.audit.auditor(Extra::Grounds)?;
        let projects = self.projects.grouping().unwrap_or_else(|| auditor.projects().clone());
        let mut manifest = Manifest::new(auditor.settings(), projects, Worker::this().started());
        RunFolder::vet(&self.out)?;
        let walking = Instant::now();
        let inputs = self.inputs.find_once(&self.paths, &self.audit, &auditor)?;
        inputs::expect_models(&inputs, &self.paths)?;
        manifest.warnings = inputs.warnings.iter().chain(auditor.notices()).cloned().collect();
        let folder = RunFolder::claim(&self.out)?;
        manifest.timings.insert("walk".to_owned(), walking.elapsed().as_secs_f64());

        let rules: Vec<RuleRow> = audit::all_rules().into_iter().map(Into::into).collect();
        let digest = digest(&auditor, &inputs, &manifest.projects, self.projects.shown());
        let (receipt, last) = match (!self.fresh).then(|| Receipt::read(&folder, digest)).flatten() {
            Some(receipt) => {
                receipt.restore(&mut manifest);
                close(
                    &mut manifest,
                    Effort { reused: inputs.len(), threads: rayon::current_num_threads(), ..Effort::default() },
                );
                folder.replace(|staging| manifest.write(staging))?;
                (receipt, LastRun::default())
            }
            None => self.renew(&auditor, inputs, digest, &folder, &rules, &mut manifest)?,
        };

        let (aggregates, reused) = (&receipt.summary.figures, manifest.counts["reused"]);
        let reused =
            if reused > 0 { format!("; {} unchanged since the last run", grouped(reused)) } else { String::new() };
        let (models, bytes) = (counted(manifest.counts["models"], "model"), DecimalBytes(manifest.counts["bytes"]));
        writeln!(out, "Audited {models} ({bytes}) to {} depth in {:.2} s{reused}.", self.audit.depth, seconds())?;
        if last.added + last.gone > 0 {
            let such_as = if last.gone > 1 { ", such as" } else { ":" };
            let first = last.first_gone.map(|path| format!("{such_as} {}", plain(&path))).unwrap_or_default();
            writeln!(
                out,
                "Since the last run: {} added, {} gone{first}.",
                counted(last.added, "file"),
                grouped(last.gone)
            )?;
        }
        summary::write(out, &receipt.summary, &rules, &self.out)?;
        out.flush()?;
        // Not in `run.json`, since another part of a merged run may need them. Kept rows do not say what they matched.
        for place in auditor.idle_waivers(&aggregates.waivers).filter(|_| last.unreached.is_empty()) {
            super::tell("warning", &format!("{place}: the waiver matched no finding"));
        }
        print_timings(&auditor);
        let page = folder.path().join("index.html");
        if let Some(Err(error)) = self.open.then(|| opener::open_browser(&page)) {
            super::tell("warning", &format!("cannot open {}: {:#}", page.display(), anyhow::Error::from(error)));
        }
        Ok(self.audit.fail_on.stops_run(aggregates))
    }

    /// Audits what has changed, and replaces the folder's run.
    fn renew(
        &self,
        auditor: &Auditor,
        mut inputs: Inputs,
        digest: u128,
        folder: &RunFolder,
        rules: &[RuleRow],
        manifest: &mut Manifest,
    ) -> Result<(Receipt, LastRun)> {
        Receipt::remove(folder);
        let mut warnings = Vec::new();
        let compared = LastRun::compare(folder.path(), &mut inputs, self.fresh).transpose();
        let failed = |error| warnings.push(format!("no rows of the last run are kept or compared: {error:#}"));
        let last = compared.map_err(failed).ok().flatten().unwrap_or_default();
        warnings.extend(folder_warnings(&last, auditor));
        warnings.iter().for_each(|warning| super::warn_once(warning));
        manifest.warnings.splice(..0, warnings);

        let auditing = Instant::now();
        let run =
            Run::audit(auditor, &inputs, &last, folder, self.fresh, |found| inputs::announce(found, &self.audit))?;
        // The journal holds the paths now, and writing the tables can use the room.
        drop(inputs);
        manifest.timings.insert("audit".to_owned(), auditing.elapsed().as_secs_f64());
        let receipt = folder.replace(|staging| {
            let writing = Instant::now();
            let models = &|extent| run.models(&last, extent);
            let outputs =
                Outputs { models, rules, last: folder.path(), shown: self.projects.shown(), warn: super::warn };
            let summary = outputs.write(staging, manifest)?;
            let receipt = Receipt::new(digest, staging, manifest, summary)?;
            manifest.timings.insert("write".to_owned(), writing.elapsed().as_secs_f64());
            close(manifest, run.effort);
            manifest.write(staging).map(|()| receipt)
        })?;
        if !run.has_passing {
            // Without a receipt the next run only takes longer.
            _ = receipt.write(folder);
        }
        run.tidy();
        Ok((receipt, last))
    }
}
