//! The page's lists of projects and of departures: the worst, as many as it has room for.

use std::cmp::Reverse;

use serde_json::{Value, json};

use crate::projects::Project;
use crate::tables::{CoordinationRow, ProjectRow};

const MOST_PROJECTS: usize = 500;
const MOST_DEPARTURES: usize = 1000;

#[derive(Default)]
pub struct ProjectList {
    /// Of all projects together.
    pub total: ProjectRow,
    count: u64,
    rows: Vec<ProjectRow>,
    departures: Vec<CoordinationRow>,
}

impl ProjectList {
    pub fn add(&mut self, Project { row, departures }: Project) {
        self.count += 1;
        self.total.absorb(&row);
        self.rows.push(row);
        self.departures.extend(departures.into_iter().map(|row| CoordinationRow { global_ids: None, ..row }));
        if self.rows.len() > 2 * MOST_PROJECTS || self.departures.len() > 2 * MOST_DEPARTURES {
            self.cut();
        }
    }

    fn cut(&mut self) {
        self.rows.sort_by_key(|row| Reverse((row.latest_file + row.latest_element, row.departures, row.latest_data)));
        self.rows.truncate(MOST_PROJECTS);
        self.departures.sort_by_key(|row| row.check);
        self.departures.truncate(MOST_DEPARTURES);
    }

    pub fn finish(mut self) -> Value {
        self.cut();
        json!({ "count": self.count, "rows": self.rows, "departures": self.departures })
    }
}
