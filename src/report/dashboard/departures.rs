//! The page's part of the table `coordination`: the gravest rows, as many as it has room for.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::vocabulary::shortened;
use crate::tables::{CoordinationRow, model_label};

const MOST: usize = 2000;

#[derive(Default)]
pub struct Departures {
    count: usize,
    rows: Vec<CoordinationRow>,
}

impl Departures {
    pub fn add(&mut self, rows: Vec<CoordinationRow>) {
        self.count += rows.len();
        self.rows.extend(rows.into_iter().map(|row| CoordinationRow { global_ids: None, ..row }));
        if self.rows.len() > 2 * MOST {
            self.cut();
        }
    }

    fn cut(&mut self) {
        self.rows.sort_by_key(|row| row.check);
        self.rows.truncate(MOST);
    }

    pub fn finish(mut self) -> Value {
        self.cut();
        let check = |row: &CoordinationRow| json!({ "title": row.title, "advice": row.advice, "impact": row.impact, "fixer": row.fixer });
        let departure = |row: &CoordinationRow| {
            json!({
                "project": shortened(&row.project, 200),
                "check": row.check,
                "model": row.path.as_ref().map(|path| model_label(path, row.member.as_deref())),
                "found": shortened(&row.found, 300),
                "expected": row.expected.as_ref().map(|text| shortened(text, 300)),
                "agreeing": row.agreeing,
                "compared": row.compared,
            })
        };
        let checks = BTreeMap::from_iter(self.rows.iter().map(|row| (row.check, check(row))));
        json!({ "count": self.count, "checks": checks, "rows": Vec::from_iter(self.rows.iter().map(departure)) })
    }
}
