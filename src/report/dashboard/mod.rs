//! The dashboard: one page that holds its data, its style and its script.
//!
//! Every figure is counted here over all models. Only the list of files and their findings is cut to size. The
//! script builds the page from text nodes alone, so nothing from a model is ever read as markup.

mod breakdown;
mod exporters;
mod listing;
mod page;
mod projects;
mod scope;
mod trend;

use std::path::Path;

use anyhow::Result;
use serde_json::json;

pub use trend::Trend;

use self::breakdown::Numbering;
use self::listing::Listing;
use self::page::Page;
use self::projects::ProjectList;
use self::scope::{FUNNEL, Scope};
use crate::benchmark::{ClassBenchmark, Poll};
use crate::finding::{Class, Impact, Spelled};
use crate::projects::{Project, Survey};
use crate::tables::{
    BenchmarkTables, ClassStatus, Manifest, ModelRows, ModelSource, Revisions, RuleRow, Status, Timestamp,
    shared_folder,
};

/// Takes all projects first, and then the models.
pub struct Dashboard<'a> {
    rules: &'a [RuleRow],
    rule_numbers: Numbering,
    /// What the page opens with.
    shown: Revisions,
    all: Scope,
    /// `None` while it would be the same.
    latest: Option<Scope>,
    /// The folder that all models so far are in.
    root: Option<String>,
    projects: ProjectList,
    /// The earlier runs.
    pub trend: Trend,
    scores: BenchmarkTables,
    benchmark: ClassBenchmark,
    listing: Listing,
}

impl<'a> Dashboard<'a> {
    pub fn new(rules: &'a [RuleRow], shown: Revisions) -> Self {
        let mut rule_numbers = Numbering::default();
        rules.iter().for_each(|rule| _ = rule_numbers.of(&rule.rule));
        let (latest, root, projects, trend, scores, listing) = Default::default();
        let (all, benchmark) = (Scope::new(rules.len()), ClassBenchmark::new(rules));
        Self { rules, rule_numbers, shown, all, latest, root, projects, trend, scores, benchmark, listing }
    }

    /// Takes the projects of `models`, and shows each to `visit`. `scratch` is as in [`Survey::take`].
    pub fn survey(
        &mut self,
        models: ModelSource<'_>,
        manifest: &Manifest,
        scratch: &Path,
        mut visit: impl FnMut(&Project) -> Result<()>,
    ) -> Result<Survey> {
        let mut poll = Poll::new(manifest.options.depth, self.rules);
        let survey = Survey::take(models, &manifest.projects, scratch, &mut poll, |project| {
            if project.row.latest < project.row.models {
                self.latest.get_or_insert_with(|| Scope::new(self.rules.len()));
            }
            visit(&project).map(|()| self.projects.add(project))
        })?;
        self.scores = poll.finish();
        Ok(survey)
    }

    pub fn add(&mut self, model: &ModelRows) {
        let root = shared_folder(&model.path, self.root.as_deref().unwrap_or(&model.path));
        if self.root.as_deref() != Some(root) {
            self.root = Some(root.to_owned());
        }
        let broken = model.checks.iter().filter(|check| check.count > 0);
        let broken: Vec<_> = broken.map(|check| (self.rule_numbers.of(&check.rule), check)).collect();
        let counted = self.all.add(model, &broken, &mut self.rule_numbers);
        if let Some(latest) = self.latest.as_mut().filter(|_| Revisions::Latest.include(&model.file)) {
            latest.add(model, &broken, &mut self.rule_numbers);
        }
        if !counted.is_copy {
            self.benchmark.add(model);
        }
        self.listing.add(model, &counted, &broken, &mut self.rule_numbers);
    }

    pub fn finish(self, manifest: &Manifest) -> (Page, BenchmarkTables) {
        let unknown_exporter = self.benchmark.unnamed;
        let benchmark = self.benchmark.finish(self.scores);
        let rule =
            |(number, id)| json!({ "id": id, "about": self.rules.get(number).filter(|_| self.all.is_broken(number)) });
        let rules: Vec<_> = self.rule_numbers.names().iter().enumerate().map(rule).collect();
        let data = json!({
            "version": manifest.tool_version,
            "started": Timestamp::of(manifest.started).text(),
            "options": manifest.options,
            "warnings": manifest.warnings.iter().take(20).collect::<Vec<_>>(),
            "classes": Class::ALL,
            "impacts": Impact::OF_MODELS.map(|impact| json!({ "name": impact, "rank": impact as usize, "meaning": impact.meaning() })),
            "statuses": Status::ALL,
            "class_statuses": ClassStatus::ALL,
            "funnel_classes": FUNNEL,
            "root": self.root.unwrap_or_default(),
            "rules": rules,
            "shown": self.shown,
            "scopes": { "all": self.all.finish(), "latest": self.latest.map(Scope::finish) },
            "trend": self.trend.finish(manifest, self.projects.total.clone()),
            "projects": self.projects.finish(),
            "unknown_exporter": unknown_exporter,
        });
        (Page { data, listing: self.listing }, benchmark)
    }
}
