//! What is in the archive: models by exporter, schema, view, year and project, and requirements across those.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};

use crate::tables::{ModelRows, Status, exporter_name};

/// Values of one facet that are told apart. A header can hold anything, so there is no natural bound.
const MOST_VALUES: usize = 2000;
/// Columns of a matrix of requirements, largest first.
const MOST_COLUMNS: usize = 30;
const OTHERS: &str = "(others)";

/// Numbers names in the order that they are met.
#[derive(Default)]
pub struct Numbering {
    numbers: FxHashMap<String, usize>,
    names: Vec<String>,
}

impl Numbering {
    pub fn of(&mut self, name: &str) -> usize {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        self.numbers.insert(name.to_owned(), self.names.len());
        self.names.push(name.to_owned());
        self.names.len() - 1
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }
}

#[derive(Default, Serialize)]
struct Group {
    /// Models by their status apart from the header.
    statuses: [u64; 5],
    /// For each specification: models that pass, fail, have nothing that it applies to and were not checked; then
    /// elements that pass and fail.
    requirements: BTreeMap<usize, [u64; 6]>,
}

impl Group {
    fn add(&mut self, statuses: [u64; 5], requirements: impl IntoIterator<Item = (usize, [u64; 6])>) {
        self.statuses.iter_mut().zip(statuses).for_each(|(total, more)| *total += more);
        for (specification, counts) in requirements {
            self.requirements
                .entry(specification)
                .or_default()
                .iter_mut()
                .zip(counts)
                .for_each(|(total, more)| *total += more);
        }
    }
}

#[derive(Default)]
struct Facet {
    values: Numbering,
    groups: Vec<Group>,
}

impl Facet {
    fn group(&mut self, value: &str) -> (usize, &mut Group) {
        let value = &value[..value.floor_char_boundary(200)];
        let is_full = self.groups.len() >= MOST_VALUES && !self.values.numbers.contains_key(value);
        let number = self.values.of(if is_full { OTHERS } else { value });
        if number == self.groups.len() {
            self.groups.push(Group::default());
        }
        (number, &mut self.groups[number])
    }

    fn finish(mut self) -> Value {
        let mut largest: Vec<_> = self.groups.iter_mut().collect();
        largest.sort_by_key(|group| std::cmp::Reverse(group.statuses.iter().sum::<u64>()));
        largest.into_iter().skip(MOST_COLUMNS).for_each(|group| group.requirements.clear());
        json!({ "values": self.values.names, "groups": self.groups })
    }
}

/// The facets that a model has a number in.
const FACETS: [&str; 9] =
    ["vendor", "application", "release", "schema", "views", "year", "reason", "project", "toolkit"];
pub type FacetNumbers = [usize; FACETS.len()];

#[derive(Default)]
pub struct Breakdown {
    facets: [Facet; FACETS.len()],
    specifications: Numbering,
}

impl Breakdown {
    /// Returns the model's number in each facet.
    pub fn add(&mut self, model: &ModelRows) -> FacetNumbers {
        let file = &model.file;
        let mut statuses = [0; 5];
        statuses[model.status_apart_from_header() as usize] = 1;
        let requirement = |row: &crate::tables::RequirementRow| {
            let mut counts = [0, 0, 0, 0, row.passed, row.failed];
            counts
                [["pass", "fail", "not_applicable"].iter().position(|&outcome| outcome == row.outcome).unwrap_or(3)] =
                1;
            (self.specifications.of(&format!("{}: {}", row.ids, row.specification)), counts)
        };
        let requirements: Vec<_> = model.requirements.iter().map(requirement).collect();

        let [vendor, application, version] = [&file.vendor, &file.application, &file.version].map(Option::as_deref);
        let year = file.exported_at.map(|time| time.moment().year().to_string());
        let reason = file.reason.as_deref().filter(|_| file.status != Status::Pass);
        let [product, release] = [None, version].map(|version| exporter_name(vendor, application, version));
        let values = [
            vendor,
            Some(&product),
            Some(&release),
            file.schema.as_deref(),
            file.views.as_deref(),
            year.as_deref(),
            reason,
            file.project.as_deref(),
            file.toolkit.as_deref(),
        ];
        std::array::from_fn(|index| {
            let (number, group) = self.facets[index].group(values[index].unwrap_or_default());
            group.add(
                statuses,
                requirements.iter().copied().filter(|_| matches!(FACETS[index], "application" | "project")),
            );
            number
        })
    }

    pub fn finish(self) -> Value {
        let facets: serde_json::Map<_, _> =
            FACETS.iter().zip(self.facets).map(|(&name, facet)| (name.to_owned(), facet.finish())).collect();
        json!({ "order": FACETS, "facets": facets, "specifications": self.specifications.names })
    }
}
