//! The tables that count models by exporter, view, schema and class of failure.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Accord, CoordinationRow, FileRow, Impacts, ModelRows, Outcome, ProjectRow, Status, table, write_table};
use crate::finding::{Class, spelled};

spelled! {
    /// Which models some figures count.
    pub enum Revisions {
        All = "all",
        Latest = "latest",
    }
}

impl Revisions {
    pub fn latest_if(is_wanted: bool) -> Self {
        if is_wanted { Self::Latest } else { Self::All }
    }

    pub fn include(self, file: &FileRow) -> bool {
        self == Self::All || file.latest != Some(false)
    }
}

/// Models, their bytes, and how many have each status.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub files: u64,
    pub bytes: u64,
    pub by_status: [u64; 5],
}

impl Counts {
    fn add(&mut self, file: &FileRow) {
        self.files += 1;
        self.bytes = self.bytes.saturating_add(file.size);
        self.by_status[file.status as usize] += 1;
    }

    pub fn of(&self, status: Status) -> u64 {
        self.by_status[status as usize]
    }
}

macro_rules! group_table {
    ($(#[doc = $meaning:literal])+ $table:literal => $row:ident { $($(#[doc = $doc:literal])+ $key:ident: $type:ty,)+ }) => {
        table! {
            $(#[doc = $meaning])+
            $table => $row {
                $($(#[doc = $doc])+ $key: $type,)+
                /// Models in the group.
                files: u64,
                /// Their size.
                bytes: u64,
                /// Models whose `status` is `pass`.
                pass: u64,
                /// The same for `warn`.
                warn: u64,
                /// The same for `incomplete`.
                incomplete: u64,
                /// The same for `fail`.
                fail: u64,
                /// The same for `unreadable`.
                unreadable: u64,
            }
        }

        impl $row {
            fn new($($key: $type,)+ counts: &Counts) -> Self {
                let [pass, warn, incomplete, fail, unreadable] = counts.by_status;
                Self { $($key,)+ files: counts.files, bytes: counts.bytes, pass, warn, incomplete, fail, unreadable }
            }
        }
    };
}

group_table! {
    /// One row for each release of an exporter. The rows add up to `files`.
    "vendors" => VendorRow {
        /// Empty if unknown.
        vendor: Option<String>,
        /// Empty if unknown.
        application: Option<String>,
        /// The marketed release.
        version: Option<String>,
    }
}

group_table! {
    /// One row for each combination of declared views. The rows add up to `files`.
    "mvds" => MvdRow {
        /// As in `files`.
        views: Option<String>,
    }
}

group_table! {
    /// One row for each declared schema. The rows add up to `files`.
    "schemas" => SchemaRow {
        /// As in `files`.
        schema: Option<String>,
    }
}

group_table! {
    /// One row for each class, counting the models that have a finding of it that is not waived. A model can be in
    /// several rows.
    "failure_classes" => FailureClassRow {
        /// The class.
        class: Class,
        /// Errors of this class.
        errors: u64,
        /// Warnings of this class.
        warnings: u64,
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct ClassCounts {
    pub models: Counts,
    pub with_errors: u64,
    pub errors: u64,
    pub warnings: u64,
}

/// A run in figures.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Aggregates {
    pub all: Counts,
    /// Models whose errors are all about the header.
    pub header_only: u64,
    pub waived: u64,
    /// As in [`ModelRows::waivers`].
    pub waivers: BTreeSet<u32>,
    pub exporters: BTreeMap<[Option<String>; 3], Counts>,
    views: BTreeMap<Option<String>, Counts>,
    schemas: BTreeMap<Option<String>, Counts>,
    pub classes: BTreeMap<Class, ClassCounts>,
    pub impacts: Impacts,
    pub not_checked: NotChecked,
}

/// A run's projects in figures.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Overview {
    pub projects: u64,
    pub models: u64,
    pub latest: u64,
    pub departures: BTreeMap<Accord, Departures>,
}

/// The rows of one check in `coordination`.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Departures {
    pub models: u64,
    pub projects: u64,
}

impl Overview {
    pub fn add(&mut self, project: &ProjectRow, departures: &[CoordinationRow]) {
        self.projects += 1;
        self.models += project.models;
        self.latest += project.latest;
        for rows in departures.chunk_by(|a, b| a.check == b.check) {
            let counts = self.departures.entry(rows[0].check).or_default();
            counts.projects += 1;
            counts.models += rows.iter().filter(|row| row.path.is_some()).count() as u64;
        }
    }
}

/// The models that have something in the column `not_checked`.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct NotChecked {
    pub models: u64,
    /// The first few, each with its label and its reason.
    pub first: Vec<(String, String)>,
}

impl NotChecked {
    pub fn add(&mut self, model: &ModelRows) {
        let Some(reason) = &model.file.not_checked else { return };
        self.models += 1;
        self.first.extend((self.models <= 5).then(|| (model.label(), reason.clone())));
    }
}

impl Aggregates {
    pub fn add(&mut self, model: &ModelRows) {
        let file = &model.file;
        self.all.add(file);
        self.impacts.add(model);
        self.not_checked.add(model);
        self.waived += file.waived;
        self.waivers.extend(&model.waivers);
        self.exporters
            .entry([file.vendor.clone(), file.application.clone(), file.version.clone()])
            .or_default()
            .add(file);
        self.views.entry(file.views.clone()).or_default().add(file);
        self.schemas.entry(file.schema.clone()).or_default().add(file);
        let mut classes: BTreeMap<Class, (u64, u64)> = BTreeMap::new();
        for check in model.checks.iter().filter(|check| check.outcome == Outcome::Fail && check.count > check.waived) {
            let (errors, warnings) = classes.entry(check.class).or_default();
            *errors += check.errors;
            *warnings += check.count.saturating_sub(check.waived + check.errors);
        }
        self.header_only += u64::from(model.fails_by_header_alone());
        for (class, (errors, warnings)) in classes {
            let counts = self.classes.entry(class).or_default();
            counts.models.add(file);
            counts.with_errors += u64::from(errors > 0);
            counts.errors += errors;
            counts.warnings += warnings;
        }
    }

    pub fn write(&self, folder: &Path) -> anyhow::Result<()> {
        let vendors = self.exporters.iter().map(|([vendor, application, version], counts)| {
            VendorRow::new(vendor.clone(), application.clone(), version.clone(), counts)
        });
        write_table(folder, &vendors.collect::<Vec<_>>())?;
        write_table(
            folder,
            &self.views.iter().map(|(views, counts)| MvdRow::new(views.clone(), counts)).collect::<Vec<_>>(),
        )?;
        write_table(
            folder,
            &self.schemas.iter().map(|(schema, counts)| SchemaRow::new(schema.clone(), counts)).collect::<Vec<_>>(),
        )?;
        let classes = self
            .classes
            .iter()
            .map(|(&class, counts)| FailureClassRow::new(class, counts.errors, counts.warnings, &counts.models));
        write_table(folder, &classes.collect::<Vec<_>>())
    }
}
