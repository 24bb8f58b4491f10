//! `diff`: what changed between two runs.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};

use crate::finding::Impact;
use crate::report::diff::{self, Printer};
use crate::report::gate::Gate;
use crate::tables::RunReader;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Csv,
}

#[derive(Args)]
pub struct Diff {
    /// The earlier run folder
    old: PathBuf,
    /// The later run folder
    new: PathBuf,
    /// Text lists what changed; CSV has a row for each changed file and for every finding
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Leave quoted model text out of the messages
    #[arg(long)]
    redact: bool,
    /// What gives exit 1 if it is new: a severity, or an impact from that one up and `unknown`
    #[arg(long, value_parser = super::flags::spelled::<Gate>(), value_name = "LEVEL", default_value_t = Gate::Error)]
    fail_on: Gate,
}

impl Diff {
    pub fn run(self, out: &mut dyn Write) -> Result<bool> {
        let (old, new) = (RunReader::open(&self.old)?, RunReader::open(&self.new)?);
        let mut differences = old.manifest.options.differences(&new.manifest.options);
        differences.extend(
            (old.manifest.tool_version != new.manifest.tool_version).then(|| "the version of ifc-audit".to_owned()),
        );
        if !differences.is_empty() {
            super::tell(
                "warning",
                &format!("the runs are not fully comparable: they differ in {}", differences.join(", ")),
            );
        }
        // Two deliveries usually lie in two folders.
        let roots = diff::roots(&self.old, &self.new)?;
        if roots[0] != roots[1] {
            let [old, new] = roots.each_ref().map(|root| if root.is_empty() { "./" } else { root });
            super::tell("note", &format!("matching the files below {old} with those below {new}"));
        }
        let redact = self.redact || old.manifest.options.redact || new.manifest.options.redact;
        let mut printer = if self.format == Format::Csv { Printer::csv(out)? } else { Printer::Text(out) };
        let totals = diff::compare([old, new], roots.map(|root| root.len()), redact, |change| printer.change(change))?;
        if totals.capped > 0 {
            let message = format!(
                "--max-findings capped {} lists of findings, so those are not comparable one by one and are compared by count",
                totals.capped
            );
            super::tell("warning", &message);
        }
        printer.finish(&totals)?;
        let impacts = totals.new_impacts.into_keys().chain((totals.newly_unknown > 0).then_some(Impact::Unknown));
        let not_checked = totals.not_checked.models;
        if self.format == Format::Csv {
            totals.not_checked.first.iter().for_each(|(label, reason)| super::tell_not_checked(label, reason));
        }
        Ok(self.fail_on.stops(totals.new_errors, totals.new_warnings, impacts)
            || self.fail_on.stops_unchecked(not_checked))
    }
}
