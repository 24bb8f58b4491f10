//! The figures of each project in the present run and in earlier ones.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::packed::pack;
use super::vocabulary::{Facet, OTHERS, Vocabulary};
use crate::tables::column::Cell;
use crate::tables::{HistoryRow, Manifest, ProjectRow, Row, Timestamp};

/// The latest runs that the page shows. The table `history` has all.
const MOST_RUNS: usize = 400;
/// Rows of one run, and of all. Older runs keep only their totals.
const MOST_PROJECTS: usize = 5000;
const MOST_ROWS: usize = 15_000;

#[derive(Default)]
struct Run {
    options: String,
    projects: Vec<ProjectRow>,
}

impl Run {
    fn add(&mut self, row: ProjectRow) {
        match self.projects.get_mut(MOST_PROJECTS - 1) {
            Some(last) => {
                OTHERS.clone_into(&mut last.project);
                last.absorb(&row);
            }
            None => self.projects.push(row),
        }
    }

    fn fold(&mut self) {
        let mut total = ProjectRow { project: OTHERS.to_owned(), ..ProjectRow::default() };
        self.projects.iter().for_each(|row| total.absorb(row));
        self.projects = vec![total];
    }
}

#[derive(Default)]
pub struct Trend {
    earlier: BTreeMap<Timestamp, Run>,
    present: Run,
}

impl Trend {
    pub fn add(&mut self, row: &HistoryRow) {
        if !self.earlier.contains_key(&row.started) {
            self.shrink();
        }
        let new = || Run { options: row.options.clone(), projects: Vec::new() };
        self.earlier.entry(row.started).or_insert_with(new).add(row.figures());
    }

    pub(super) fn add_present(&mut self, row: ProjectRow) {
        self.present.add(row);
    }

    /// Copies of one run folder share their earlier runs, which count once.
    pub fn join(&mut self, mut other: Self) {
        self.earlier.append(&mut other.earlier);
    }

    fn shrink(&mut self) {
        while self.earlier.len() >= MOST_RUNS {
            self.earlier.pop_first();
        }
        let mut rows = self.present.projects.len();
        for run in self.earlier.values_mut().rev() {
            rows += run.projects.len();
            if rows > MOST_ROWS && run.projects.len() > 1 {
                run.fold();
            }
        }
    }

    /// The last run is the one that `manifest` describes.
    pub(super) fn finish(mut self, manifest: &Manifest, vocabulary: &mut Vocabulary) -> Value {
        self.earlier.remove(&manifest.first_found());
        self.shrink();
        let present = (manifest.first_found(), Run { options: manifest.options_text(), ..self.present });
        let runs = Vec::from_iter(self.earlier.into_iter().chain([present]));
        let mut columns = vec![Vec::new(); ProjectRow::COLUMNS.len()];
        for row in runs.iter().flat_map(|(_, run)| &run.projects) {
            let mut columns = columns.iter_mut();
            row.cells(|cell| {
                let number = if let Cell::Count(count) = cell {
                    count
                } else {
                    vocabulary.value(Facet::Project, &row.project).into()
                };
                columns.next().into_iter().for_each(|column| column.push(number));
            });
        }
        let columns = ProjectRow::COLUMNS
            .iter()
            .zip(columns)
            .map(|(column, numbers)| (column.name.to_owned(), pack(numbers).into()));
        let run = |(started, run): &(Timestamp, Run)| json!({ "started": started.text(), "options": run.options, "projects": run.projects.len() });
        json!({ "runs": Vec::from_iter(runs.iter().map(run)), "columns": Map::from_iter(columns) })
    }
}
