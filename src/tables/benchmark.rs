//! The exporter benchmark: how the models of each exporter fare, with the uncertainty of the sample.
//!
//! Identical files count once, a file counts only for the checks that ran on it, and schemas are kept apart.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ClassStatus, Depth, ModelRows, Name, Outcome, RuleRow, both, table, write_table};
use crate::finding::{Class, Spelled, spelled};
use crate::rules::normative::functional_part;

/// With fewer models the intervals overlap so widely that a rank would be chance.
pub const SMALLEST_RANKED: u64 = 10;

/// Text that thousands of rows repeat.
type Shared = Arc<str>;

spelled! {
    pub enum Level {
        Vendor = "vendor",
        Application = "application",
        Release = "release",
    }
}

macro_rules! benchmark_table {
    ($(#[doc = $meaning:literal])+ $table:literal => $row:ident { $($(#[doc = $doc:literal])+ $column:ident: $type:ty,)+ }) => {
        table! {
            $(#[doc = $meaning])+
            $table => $row {
                /// `vendor`, `application` or `release`. Filter on it, since each level holds the same models.
                level: Level,
                /// The exporter's vendor.
                vendor: Option<Shared>,
                /// Empty at the level `vendor`.
                application: Option<Shared>,
                /// Filled at the level `release`, where known.
                version: Option<Shared>,
                /// The declared schema.
                schema: Option<Shared>,
                $($(#[doc = $doc])+ $column: $type,)+
            }
        }

        impl $row {
            fn new((level, [vendor, application, version, schema]): Group, ($($column,)+): ($($type,)+)) -> Self {
                Self { level, vendor, application, version, schema, $($column,)+ }
            }
        }
    };
}

benchmark_table! {
    /// One row for each exporter, schema and class: how many of its distinct models pass.
    "benchmark" => BenchmarkRow {
        /// The class.
        class: Class,
        /// Distinct models on which the class was checked.
        files: u64,
        /// Those without an error in it.
        passed: u64,
        /// `passed` as a share of `files`.
        share: f64,
        /// The lower end of the share's 95% Wilson interval.
        low: f64,
        /// The upper end.
        high: f64,
        /// Findings of the class for each 10,000 instances of those models.
        findings_per_10k: Option<f64>,
        /// Place by `low` within the level, schema and class. Empty with fewer than 10 models.
        rank: Option<u64>,
    }
}

benchmark_table! {
    /// One row for each exporter, schema and rule that it breaks.
    "benchmark_rules" => BenchmarkRuleRow {
        /// The rule's id.
        rule: Name,
        /// Distinct models on which the rule reached a verdict.
        files: u64,
        /// Those that break it.
        failed: u64,
    }
}

benchmark_table! {
    /// One row for each exporter, schema and concept that it was seen to use.
    "benchmark_concepts" => BenchmarkConceptRow {
        /// The ids of the concept and its parents, joined by colons.
        concept: Shared,
        /// Their names, joined by slashes.
        name: Shared,
        /// Distinct models read to `full` depth.
        files: u64,
        /// Those that use the concept.
        used: u64,
    }
}

benchmark_table! {
    /// One row for each exporter, schema and functional part of buildingSMART's rules, counting distinct models.
    "scorecard" => ScorecardRow {
        /// The first three letters of the rules' codes.
        part: Name,
        /// What they stand for.
        name: Name,
        /// Models that use the part, without findings.
        passes: u64,
        /// Models with warnings only.
        warnings: u64,
        /// Models with errors.
        errors: u64,
        /// Models without findings on which a rule could not finish.
        not_checked: u64,
        /// Models that do not use it.
        not_used: u64,
    }
}

/// Vendor, application, release and schema.
type Key = [Option<Shared>; 4];
type Group = (Level, Key);

/// The 95% Wilson score interval of a share.
pub fn wilson(passed: u64, of: u64) -> (f64, f64) {
    const Z: f64 = 1.959_963_984_540_054;
    let (count, share) = (of as f64, passed as f64 / of as f64);
    let spread = Z * (share * (1.0 - share) / count + Z * Z / (4.0 * count * count)).sqrt();
    let [low, high] = [-spread, spread].map(|spread| (share + Z * Z / (2.0 * count) + spread) / (1.0 + Z * Z / count));
    (if passed == 0 { 0.0 } else { low }, if passed == of { 1.0 } else { high })
}

fn add<const N: usize>(total: &mut [u64; N], more: [u64; N]) {
    total.iter_mut().zip(more).for_each(|(total, more)| *total = total.saturating_add(more));
}

#[derive(Default)]
struct Sample {
    /// Models checked, models passed, findings and instances.
    classes: BTreeMap<Class, [u64; 4]>,
    /// Models with a verdict, and those that fail.
    rules: FxHashMap<Name, [u64; 2]>,
    in_full: u64,
    concepts: FxHashMap<Shared, (Shared, u64)>,
    /// Models that pass, cannot be judged, have warnings and have errors.
    parts: BTreeMap<(&'static str, &'static str), [u64; 4]>,
}

impl Sample {
    fn absorb(&mut self, other: &Self) {
        other.classes.iter().for_each(|(&class, &more)| add(self.classes.entry(class).or_default(), more));
        other.rules.iter().for_each(|(rule, &more)| add(self.rules.entry(rule.clone()).or_default(), more));
        other.parts.iter().for_each(|(&part, &more)| add(self.parts.entry(part).or_default(), more));
        for (concept, (name, used)) in &other.concepts {
            self.concepts.entry(concept.clone()).or_insert_with(|| (name.clone(), 0)).1 += used;
        }
        self.in_full += other.in_full;
    }
}

/// Collects the benchmark from distinct models.
pub struct Benchmark {
    samples: FxHashMap<Key, Sample>,
    /// The parts that have a rule which detects their use.
    detectable: BTreeSet<&'static str>,
}

#[derive(Default)]
pub struct BenchmarkTables {
    pub classes: Vec<BenchmarkRow>,
    pub rules: Vec<BenchmarkRuleRow>,
    pub concepts: Vec<BenchmarkConceptRow>,
    pub parts: Vec<ScorecardRow>,
}

impl Benchmark {
    pub fn new(rules: &[RuleRow]) -> Self {
        let detectors = rules.iter().filter(|rule| rule.rule.ends_with("000"));
        Self {
            samples: FxHashMap::default(),
            detectable: detectors.filter_map(|rule| functional_part(&rule.rule)).map(|(part, _)| part).collect(),
        }
    }

    /// A model whose exporter is unknown says nothing of any exporter, and is left out.
    pub fn add(&mut self, model: &ModelRows) {
        let file = &model.file;
        if file.vendor.is_none() && file.application.is_none() {
            return;
        }
        let sample = self
            .samples
            .entry(
                [&file.vendor, &file.application, &file.version, &file.schema]
                    .map(|text| text.as_deref().map(Into::into)),
            )
            .or_default();
        for &class in Class::ALL
            .iter()
            .filter(|&&class| file.reaches(class) && file.class_status(class) != ClassStatus::NotChecked)
        {
            let findings = file
                .instances
                .map_or(0, |_| model.checks.iter().filter(|check| check.class == class).map(|check| check.count).sum());
            let passed = file.class_status(class) != ClassStatus::Fail;
            add(sample.classes.entry(class).or_default(), [1, passed.into(), findings, file.instances.unwrap_or(0)]);
        }
        for check in model.checks.iter().filter(|check| check.outcome != Outcome::NotChecked) {
            let more = [1, u64::from(check.outcome == Outcome::Fail)];
            match sample.rules.get_mut(&check.rule) {
                Some(total) => add(total, more),
                None => _ = sample.rules.insert(check.rule.clone(), more),
            }
        }
        if file.depth != Some(Depth::Full) {
            return;
        }
        sample.in_full += 1;
        for concept in &model.concepts {
            match sample.concepts.get_mut(&*concept.concept) {
                Some((_, used)) => *used += 1,
                None => _ = sample.concepts.insert((*concept.concept).into(), ((*concept.name).into(), 1)),
            }
        }
        let mut worst = BTreeMap::new();
        for (check, part) in model.checks.iter().filter_map(|check| Some((check, functional_part(&check.rule)?))) {
            let grade = match check.outcome {
                Outcome::Pass if self.detectable.contains(part.0) && !check.rule.ends_with("000") => continue,
                Outcome::Pass => 0,
                Outcome::NotChecked => 1,
                Outcome::Fail => 2 + usize::from(check.errors > 0),
            };
            worst.entry(part).and_modify(|worst: &mut usize| *worst = grade.max(*worst)).or_insert(grade);
        }
        worst.into_iter().for_each(|(part, grade)| sample.parts.entry(part).or_default()[grade] += 1);
    }

    pub fn finish(self) -> BenchmarkTables {
        let mut groups: BTreeMap<Group, Sample> = BTreeMap::new();
        for (key, sample) in &self.samples {
            for (kept, &level) in
                (1..).zip(Level::ALL).filter(|&(_, &level)| level != Level::Vendor || key[0].is_some())
            {
                let key = std::array::from_fn(|index| key[index].clone().filter(|_| index < kept || index == 3));
                groups.entry((level, key)).or_default().absorb(sample);
            }
        }
        let parts: BTreeSet<_> = self.samples.values().flat_map(|sample| sample.parts.keys()).collect();
        let mut tables = BenchmarkTables::default();
        for (group, sample) in groups {
            for (class, [files, passed, findings, instances]) in sample.classes {
                let ((low, high), density) =
                    (wilson(passed, files), (instances > 0).then(|| findings as f64 * 1e4 / instances as f64));
                tables.classes.push(BenchmarkRow::new(
                    group.clone(),
                    (class, files, passed, passed as f64 / files as f64, low, high, density, None),
                ));
            }
            let broken: BTreeMap<_, _> = sample.rules.into_iter().filter(|(_, [_, failed])| *failed > 0).collect();
            tables.rules.extend(
                broken
                    .into_iter()
                    .map(|(rule, [files, failed])| BenchmarkRuleRow::new(group.clone(), (rule, files, failed))),
            );
            let concepts = BTreeMap::from_iter(sample.concepts).into_iter();
            tables.concepts.extend(concepts.map(|(concept, (name, used))| {
                BenchmarkConceptRow::new(group.clone(), (concept, name, sample.in_full, used))
            }));
            for &&(part, name) in parts.iter().filter(|_| sample.in_full > 0) {
                let counts @ [passes, not_checked, warnings, errors] =
                    sample.parts.get(&(part, name)).copied().unwrap_or_default();
                let not_used = sample.in_full - counts.iter().sum::<u64>();
                tables.parts.push(ScorecardRow::new(
                    group.clone(),
                    (part.into(), name.into(), passes, warnings, errors, not_checked, not_used),
                ));
            }
        }
        rank(&mut tables.classes);
        tables
    }
}

fn rank(rows: &mut [BenchmarkRow]) {
    let mut contests: BTreeMap<_, Vec<&mut BenchmarkRow>> = BTreeMap::new();
    for row in rows.iter_mut().filter(|row| row.files >= SMALLEST_RANKED) {
        contests.entry((row.level, row.schema.clone(), row.class)).or_default().push(row);
    }
    for rows in contests.into_values() {
        let mut lows: Vec<_> = rows.iter().map(|row| row.low).collect();
        lows.sort_by(|a, b| b.total_cmp(a));
        rows.into_iter().for_each(|row| row.rank = Some(1 + lows.partition_point(|&low| low > row.low) as u64));
    }
}

impl BenchmarkTables {
    pub fn write(&self, folder: &Path) -> anyhow::Result<()> {
        let large = || both(|| write_table(folder, &self.concepts), || write_table(folder, &self.parts));
        both(large, || both(|| write_table(folder, &self.classes), || write_table(folder, &self.rules)))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn wilson_intervals_match_published_values() {
        let rounded = |passed, of| <[f64; 2]>::from(super::wilson(passed, of)).map(|end| (end * 1e4).round());
        assert_eq!(
            [rounded(81, 263), rounded(0, 20), rounded(29, 29)],
            [[2553.0, 3662.0], [0.0, 1611.0], [8830.0, 10000.0]]
        );
    }
}
