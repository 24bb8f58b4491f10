//! `report`: builds the dashboard from stored runs.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::report::dashboard::{Dashboard, Trend};
use crate::report::terminal::plain;
use crate::tables::{Manifest, RunReader};

#[derive(Args)]
pub struct Report {
    /// Run folders. The page shows the latest, and the trend over all
    #[arg(value_name = "RUN", required = true)]
    runs: Vec<PathBuf>,
    /// An .html file, or a folder for index.html [default: the latest run's folder]
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Leave people's names, organizations and quoted model text out of the page
    #[arg(long)]
    redact: bool,
}

impl Report {
    pub fn run(mut self, out: &mut dyn Write) -> Result<bool> {
        self.runs = super::arguments::expanded(&self.runs)?;
        let mut runs =
            self.runs.iter().map(|folder| Ok((Manifest::read(folder)?, folder))).collect::<Result<Vec<_>>>()?;
        runs.sort_by_key(|(manifest, _)| manifest.started);
        let (mut manifest, latest) = runs.pop().context("no run was given")?;
        let mut earlier = Vec::new();
        for (other, folder) in runs {
            let differences = other.options.differences(&manifest.options);
            if !differences.is_empty() {
                super::tell(
                    "warning",
                    &format!(
                        "{} and {} differ in {}, so their trend may mislead",
                        folder.display(),
                        latest.display(),
                        differences.join(", ")
                    ),
                );
            }
            let mut trend = Trend::default();
            RunReader::open(folder)?.try_for_each(|model| model.map(|model| trend.add(&model.file)))?;
            earlier.push(trend.of_run(&other));
        }

        let reader = RunReader::open(latest)?;
        let rules = reader.rules.clone();
        let mut dashboard = Dashboard::new(&rules);
        for model in reader {
            let mut model = model?;
            if self.redact {
                model.redact();
            }
            dashboard.add(&model);
        }
        let has_open_tables = self.redact && self.out.is_none() && !manifest.options.redact;
        manifest.options.redact |= self.redact;
        let path = self.out.unwrap_or_else(|| latest.clone());
        let is_page = path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("html") || extension.eq_ignore_ascii_case("htm"));
        let path = if is_page { path } else { path.join("index.html") };
        let (page, benchmark) = dashboard.finish(&manifest, &earlier);
        page.replace(&path, &benchmark)?;
        if has_open_tables {
            super::tell(
                "warning",
                "the tables beside the page are not redacted; `merge RUN --redact --out DIR` copies them redacted",
            );
        }
        writeln!(out, "Dashboard: {}", plain(&path.display().to_string()))?;
        Ok(false)
    }
}
