//! The rows about whole projects: their figures, now and earlier, and where their models disagree.

use super::{Timestamp, table};
use crate::finding::{Fixer, Impact, spelled};

macro_rules! tallies {
    ($($(#[doc = $doc:literal])+ $column:ident,)+) => {
        table! {
            /// One row for each project.
            #[derive(Default)]
            "projects" => ProjectRow {
                /// As in `files`.
                project: String,
                $($(#[doc = $doc])+ $column: u64,)+
            }
        }

        table! {
            /// One row for each earlier run in this folder and each of its projects, the oldest run first. A run that
            /// changed neither `projects` nor the options is not another.
            "history" => HistoryRow {
                /// When the run started that first found these figures.
                started: Timestamp,
                /// Its options. Files such as the policy show as digests.
                options: String,
                /// Whether those are the options of the present run.
                comparable: bool,
                /// The version of ifc-audit.
                tool_version: String,
                /// As in `files`.
                project: String,
                $($(#[doc = $doc])+ $column: u64,)+
            }
        }

        impl HistoryRow {
            pub fn new(started: Timestamp, options: String, tool_version: String, row: ProjectRow) -> Self {
                Self { started, options, comparable: true, tool_version, project: row.project, $($column: row.$column,)+ }
            }

            pub fn figures(&self) -> ProjectRow {
                ProjectRow { project: self.project.clone(), $($column: self.$column,)+ }
            }
        }

        impl ProjectRow {
            /// Adds the figures of another project.
            pub fn absorb(&mut self, other: &Self) {
                $(self.$column = self.$column.saturating_add(other.$column);)+
            }
        }
    };
}

tallies! {
    /// Models, with all revisions.
    models,
    /// Those whose `impact` is `file`.
    impact_file,
    /// The same for `element`.
    impact_element,
    /// The same for `data`.
    impact_data,
    /// The same for `form`.
    impact_form,
    /// The same for `none`.
    impact_none,
    /// The same for `unknown`.
    impact_unknown,
    /// Those whose `status` is `pass`.
    pass,
    /// The same for `warn`.
    warn,
    /// The same for `incomplete`.
    incomplete,
    /// The same for `fail`.
    fail,
    /// The same for `unreadable`.
    unreadable,
    /// Their errors.
    errors,
    /// Their warnings.
    warnings,
    /// Their rows in `requirements` with the outcome `pass`.
    requirements_passed,
    /// The same for `fail`.
    requirements_failed,
    /// Models that are the latest of their series, and so the number of series.
    latest,
    /// Those whose `impact` is `file`.
    latest_file,
    /// The same for `element`.
    latest_element,
    /// The same for `data`.
    latest_data,
    /// The same for `form`.
    latest_form,
    /// The same for `none`.
    latest_none,
    /// The same for `unknown`.
    latest_unknown,
    /// Their rows in `requirements` with the outcome `pass`.
    latest_requirements_passed,
    /// The same for `fail`.
    latest_requirements_failed,
    /// Rows in `coordination`.
    departures,
    /// Models, with all revisions, whose `header_status` is `pass` or `warn`.
    header_passed,
    /// The same for `fail`.
    header_failed,
    /// The same two for `syntax_status`.
    syntax_passed,
    /// As above.
    syntax_failed,
    /// The same two for `schema_status`.
    schema_passed,
    /// As above.
    schema_failed,
    /// The same two for `normative_status`.
    normative_passed,
    /// As above.
    normative_failed,
    /// The same two for `view_status`.
    view_passed,
    /// As above.
    view_failed,
}

spelled! {
    /// What the models of a project should agree on, by how much it costs when they do not.
    pub enum Accord {
        Position = "position",
        Crs = "crs",
        MapConversion = "map_conversion",
        SitePlacement = "site_placement",
        TrueNorth = "true_north",
        SharedGlobalIds = "shared_global_ids",
        StoreyElevation = "storey_elevation",
        StoreyName = "storey_name",
        LengthUnit = "length_unit",
        Schema = "schema",
        NotChecked = "not_checked",
    }
}

impl Accord {
    /// What is wrong, in a modeller's words.
    pub fn title(self) -> &'static str {
        match self {
            Self::Position => "Models lie far apart",
            Self::Crs => "Coordinate reference systems differ",
            Self::MapConversion => "Origins on the map differ",
            Self::SitePlacement => "Sites are placed differently",
            Self::TrueNorth => "True north differs",
            Self::SharedGlobalIds => "The same elements are in several models",
            Self::StoreyElevation => "A storey has different elevations",
            Self::StoreyName => "A storey has different names",
            Self::LengthUnit => "Length units differ",
            Self::Schema => "IFC versions differ",
            Self::NotChecked => "The project has too many models to compare",
        }
    }

    pub fn impact(self) -> Impact {
        match self {
            Self::Position => Impact::Element,
            Self::LengthUnit | Self::Schema => Impact::Form,
            Self::NotChecked => Impact::Unknown,
            _ => Impact::Data,
        }
    }

    pub fn fixer(self) -> Fixer {
        match self {
            Self::Crs | Self::MapConversion | Self::LengthUnit | Self::Schema => Fixer::ExportSettings,
            Self::NotChecked => Fixer::Auditor,
            _ => Fixer::Modeller,
        }
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::Position => {
                "Open the models together, and export from the coordinates that the project has agreed on."
            }
            Self::Crs => "Enter the project's reference system in the export settings.",
            Self::MapConversion => "Enter the project's eastings, northings, height and rotation, and export again.",
            Self::SitePlacement => "Open the models together. If they do not line up, export from the agreed origin.",
            Self::TrueNorth => "Enter the project's angle to true north, on which studies of sun and shade rely.",
            Self::SharedGlobalIds => {
                "Leave these elements out of one of the exports, or they are counted twice. If they are different \
                 elements from a copied file, have the application give them new GlobalIds."
            }
            Self::StoreyElevation => "Move the storey to the agreed height, or rename it if it is another level.",
            Self::StoreyName => "Use the project's names, so that a filter by storey finds the elements of all models.",
            Self::LengthUnit => "Export in the project's unit. Viewers convert it, but schedules and scripts may not.",
            Self::Schema => "Choose the project's IFC version in the export settings.",
            Self::NotChecked => "Divide it with another depth or pattern for projects.",
        }
    }
}

table! {
    /// One row for each project, check and latest model that departs from the others. Where no majority agrees, one
    /// row without a model says how they differ.
    "coordination" => CoordinationRow {
        /// As in `files`.
        project: String,
        /// `position`, `crs`, `map_conversion`, `site_placement`, `true_north`, `shared_global_ids`,
        /// `storey_elevation`, `storey_name`, `length_unit` or `schema`; `not_checked` for too large a project.
        check: Accord,
        /// As in `files`. Empty, like the next two, if no model is blamed.
        model_id: Option<String>,
        /// As in `files`.
        path: Option<String>,
        /// As in `files`.
        member: Option<String>,
        /// What the model has, or what the models have.
        found: String,
        /// What the others have.
        expected: Option<String>,
        /// Models that have that. For several storeys, the first.
        agreeing: Option<u64>,
        /// Models that were compared.
        compared: u64,
        /// What a receiver of all the models may find, as in `issues`. It is no part of the model's own impact.
        impact: Impact,
        /// Who can usually fix it.
        fixer: Fixer,
        /// What is wrong, in a modeller's words.
        title: super::Name,
        /// What to do next.
        advice: super::Name,
        /// Elements that are in other models too.
        elements: Option<u64>,
        /// Up to 100 of their GlobalIds, with a blank between them.
        global_ids: Option<String>,
    }
}
