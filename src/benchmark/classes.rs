//! How the models of each exporter fare in each class of rules, whoever is to blame.
//!
//! Identical files count once, a file counts only for the checks that ran on it, and schemas are kept apart.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::statistics::wilson;
use crate::finding::{Class, Spelled};
use crate::rules::normative::functional_part;
use crate::tables::{
    BenchmarkConceptRow, BenchmarkRow, BenchmarkRuleRow, BenchmarkTables, ClassStatus, Contestant, Depth, ModelRows,
    Name, Outcome, RuleRow, ScorecardRow,
};

/// With fewer models the intervals overlap so widely that a rank would be chance.
const SMALLEST_RANKED: u64 = 10;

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
    concepts: FxHashMap<Arc<str>, (Arc<str>, u64)>,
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
pub struct ClassBenchmark {
    samples: FxHashMap<Contestant, Sample>,
    /// The parts that have a rule which detects their use.
    detectable: BTreeSet<&'static str>,
    /// Models that name no exporter and no toolkit.
    pub unnamed: u64,
}

impl ClassBenchmark {
    pub fn new(rules: &[RuleRow]) -> Self {
        let detectors = rules.iter().filter(|rule| rule.rule.ends_with("000"));
        Self {
            samples: FxHashMap::default(),
            unnamed: 0,
            detectable: detectors.filter_map(|rule| functional_part(&rule.rule)).map(|(part, _)| part).collect(),
        }
    }

    pub fn add(&mut self, model: &ModelRows) {
        let file = &model.file;
        let Some(contestant) = Contestant::of(file) else { return self.unnamed += 1 };
        let sample = self.samples.entry(contestant).or_default();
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

    /// Adds its tables to `tables`.
    pub fn finish(self, mut tables: BenchmarkTables) -> BenchmarkTables {
        let mut groups: BTreeMap<Contestant, Sample> = BTreeMap::new();
        for (contestant, sample) in &self.samples {
            contestant.at_each_level().for_each(|contestant| groups.entry(contestant).or_default().absorb(sample));
        }
        let parts: BTreeSet<_> = self.samples.values().flat_map(|sample| sample.parts.keys()).collect();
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
