//! Runs as the points of a trend.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::tables::{HistoryRow, Manifest, ProjectRow, Timestamp};

/// The latest runs that the page shows. The table `history` has all.
const MOST_POINTS: usize = 400;

#[derive(Serialize)]
pub(super) struct Point {
    started: String,
    options: String,
    #[serde(flatten)]
    figures: ProjectRow,
}

impl Point {
    fn new(started: Timestamp, options: String) -> Self {
        Self { started: started.text(), options, figures: ProjectRow::default() }
    }
}

#[derive(Default)]
pub struct Trend(BTreeMap<Timestamp, Point>);

impl Trend {
    pub fn add(&mut self, row: &HistoryRow) {
        self.0
            .entry(row.started)
            .or_insert_with(|| Point::new(row.started, row.options.clone()))
            .figures
            .absorb(&row.figures());
    }

    /// Copies of one run folder share their earlier runs, which count once.
    pub fn join(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    /// Ends with the run that `manifest` describes.
    pub(super) fn finish(mut self, manifest: &Manifest, figures: ProjectRow) -> Vec<Point> {
        self.0.remove(&manifest.first_found());
        let surplus = (self.0.len() + 1).saturating_sub(MOST_POINTS);
        let present = Point { figures, ..Point::new(manifest.first_found(), manifest.options_text()) };
        self.0.into_values().skip(surplus).chain([present]).collect()
    }
}
