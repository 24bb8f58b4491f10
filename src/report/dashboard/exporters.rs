//! The benchmark by exporter, which is far smaller than its rows.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::breakdown::Numbering;
use crate::benchmark::FEWEST_PROJECTS;
use crate::tables::{BenchmarkTables, Contestant, Level};

/// Exporters that the page compares at each level, largest first. The tables hold all.
const MOST_EXPORTERS: usize = 150;
/// Signature faults that it shows for each, worst first.
const MOST_FAULTS: usize = 12;

#[derive(Default, Serialize)]
struct Exporter<'a> {
    files: u64,
    classes: Vec<Value>,
    rules: Vec<(&'a str, u64, u64)>,
    in_full: u64,
    concepts: Vec<(usize, u64)>,
    parts: Vec<(usize, [u64; 5])>,
    fair: Option<Value>,
    faults: Vec<Value>,
}

pub fn summarise(tables: &BenchmarkTables) -> Value {
    let mut all: BTreeMap<Contestant, Exporter<'_>> = BTreeMap::new();
    let (mut concepts, mut parts) = (Numbering::default(), Numbering::default());
    for row in &tables.classes {
        let exporter = all.entry(row.contestant()).or_default();
        exporter.files = exporter.files.max(row.files);
        exporter.classes.push(json!([row.class, row.files, row.passed, row.low, row.high, row.findings_per_10k]));
    }
    tables
        .rules
        .iter()
        .for_each(|row| all.entry(row.contestant()).or_default().rules.push((&row.rule, row.files, row.failed)));
    for rows in tables.concepts.chunk_by(|a, b| a.contestant() == b.contestant()) {
        let exporter = all.entry(rows[0].contestant()).or_default();
        exporter.in_full = rows[0].files;
        exporter.concepts.extend(rows.iter().map(|row| (concepts.of(&row.name), row.used)));
    }
    for row in &tables.parts {
        all.entry(row.contestant()).or_default().parts.push((
            parts.of(&format!("{} {}", row.part, row.name)),
            [row.passes, row.warnings, row.errors, row.not_checked, row.not_used],
        ));
    }
    for row in &tables.scores {
        all.entry(row.contestant()).or_default().fair = Some(json!({
            "series": row.series, "projects": row.projects, "score": row.score, "low": row.low, "high": row.high,
            "tier": row.tier, "ahead_of": row.ahead_of,
        }));
    }
    let application = |contestant| Contestant { level: Level::Application, version: None, ..contestant };
    let mut changes: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in &tables.changes {
        let change = json!({ "change": row.change, "version": row.version, "previous": row.previous_version, "chance": row.chance });
        changes.entry((application(row.contestant()), &row.cause)).or_default().push(change);
    }
    for row in tables.faults.iter().filter(|row| row.signature) {
        let faults = &mut all.entry(row.contestant()).or_default().faults;
        faults.extend((faults.len() < MOST_FAULTS).then(|| {
            json!({
                "cause": row.cause, "title": row.title, "impact": row.impact, "affected": row.affected,
                "others": row.others_share, "changes": changes.get(&(application(row.contestant()), &row.cause)),
            })
        }));
    }
    let mut all = Vec::from_iter(all);
    all.sort_by_key(|(contestant, exporter)| (contestant.level, std::cmp::Reverse(exporter.files)));
    let describe = |(own, exporter): &(Contestant, Exporter<'_>)| {
        #[derive(Serialize)]
        struct Named<'a> {
            level: Level,
            name: String,
            vendor: Option<&'a str>,
            toolkit: Option<&'a str>,
            schema: &'a str,
            #[serde(flatten)]
            exporter: &'a Exporter<'a>,
        }
        let [vendor, toolkit, schema] = [&own.vendor, &own.toolkit, &own.schema].map(Option::as_deref);
        json!(Named {
            level: own.level,
            name: own.name(),
            vendor,
            toolkit,
            schema: schema.unwrap_or_default(),
            exporter
        })
    };
    let levels = all.chunk_by(|a, b| a.0.level == b.0.level);
    let shown: Vec<_> = levels.flat_map(|level| level.iter().take(MOST_EXPORTERS)).map(describe).collect();
    json!({ "left_out": all.len() - shown.len(), "exporters": shown, "concepts": concepts.names(), "parts": parts.names(), "fewest_projects": FEWEST_PROJECTS })
}
