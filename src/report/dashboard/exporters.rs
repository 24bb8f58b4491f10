//! The benchmark by exporter, which is far smaller than its rows.

use serde::Serialize;
use serde_json::json;

use super::breakdown::Numbering;
use crate::report::exporter_name;
use crate::tables::{BenchmarkTables, Level, SMALLEST_RANKED};

/// Exporters that the page compares at each level, largest first. The tables hold all.
const MOST_EXPORTERS: usize = 150;

pub fn summarise(tables: &BenchmarkTables) -> serde_json::Value {
    #[derive(Default, Serialize)]
    struct Exporter<'a> {
        level: Option<Level>,
        name: String,
        key: [Option<&'a str>; 4],
        files: u64,
        classes: Vec<serde_json::Value>,
        rules: Vec<(&'a str, u64, u64)>,
        in_full: u64,
        concepts: Vec<(usize, u64)>,
        parts: Vec<(usize, [u64; 5])>,
    }
    let mut all: std::collections::BTreeMap<_, Exporter<'_>> = Default::default();
    macro_rules! key_of {
        ($row:ident) => {
            ($row.level, [&$row.vendor, &$row.application, &$row.version, &$row.schema].map(Option::as_deref))
        };
    }
    macro_rules! exporter_of {
        ($row:ident) => {
            all.entry(key_of!($row)).or_default()
        };
    }
    let (mut concepts, mut parts) = (Numbering::default(), Numbering::default());
    for row in &tables.classes {
        let exporter = exporter_of!(row);
        exporter.files = exporter.files.max(row.files);
        exporter.classes.push(json!([
            row.class,
            row.files,
            row.passed,
            row.low,
            row.high,
            row.findings_per_10k,
            row.rank
        ]));
    }
    tables.rules.iter().for_each(|row| exporter_of!(row).rules.push((&row.rule, row.files, row.failed)));
    for rows in tables.concepts.chunk_by(|a, b| key_of!(a) == key_of!(b)) {
        let row = &rows[0];
        let exporter = exporter_of!(row);
        exporter.in_full = row.files;
        exporter.concepts.extend(rows.iter().map(|row| (concepts.of(&row.name), row.used)));
    }
    for row in &tables.parts {
        exporter_of!(row).parts.push((
            parts.of(&format!("{} {}", row.part, row.name)),
            [row.passes, row.warnings, row.errors, row.not_checked, row.not_used],
        ));
    }
    let named = all.into_iter().map(|((level, key), exporter)| Exporter {
        level: Some(level),
        name: exporter_name(key[0], key[1], key[2]),
        key,
        ..exporter
    });
    let mut all: Vec<_> = named.collect();
    all.sort_by_key(|exporter| (exporter.level, std::cmp::Reverse(exporter.files)));
    let shown: Vec<_> =
        all.chunk_by(|a, b| a.level == b.level).flat_map(|level| level.iter().take(MOST_EXPORTERS)).collect();
    json!({ "left_out": all.len() - shown.len(), "exporters": shown, "concepts": concepts.names(), "parts": parts.names(), "smallest_ranked": SMALLEST_RANKED })
}
