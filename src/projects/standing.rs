//! What a model adds to the figures of its project.

use serde::{Deserialize, Serialize};

use crate::finding::Impact;
use crate::tables::{ClassStatus, ModelRows, ProjectRow, Status};

#[derive(Serialize, Deserialize)]
pub struct Standing {
    impact: Impact,
    status: Status,
    header: ClassStatus,
    syntax: ClassStatus,
    schema: ClassStatus,
    normative: ClassStatus,
    view: ClassStatus,
    errors: u64,
    warnings: u64,
    requirements_passed: u64,
    requirements_failed: u64,
}

impl Standing {
    pub fn of(ModelRows { file, requirements, .. }: &ModelRows) -> Self {
        let count = |outcome| requirements.iter().filter(|row| row.outcome == outcome).count() as u64;
        Self {
            impact: file.impact,
            status: file.status,
            header: file.header_status,
            syntax: file.syntax_status,
            schema: file.schema_status,
            normative: file.normative_status,
            view: file.view_status,
            errors: file.errors,
            warnings: file.warnings,
            requirements_passed: count("pass"),
            requirements_failed: count("fail"),
        }
    }

    pub fn add_to(&self, row: &mut ProjectRow, is_latest: bool) {
        let (of_all, of_latest) = match self.impact {
            Impact::File => (&mut row.impact_file, &mut row.latest_file),
            Impact::Element => (&mut row.impact_element, &mut row.latest_element),
            Impact::Data => (&mut row.impact_data, &mut row.latest_data),
            Impact::Form => (&mut row.impact_form, &mut row.latest_form),
            Impact::None => (&mut row.impact_none, &mut row.latest_none),
            Impact::Unknown => (&mut row.impact_unknown, &mut row.latest_unknown),
        };
        for (all, latest, more) in [
            (of_all, of_latest, 1),
            (&mut row.models, &mut row.latest, 1),
            (&mut row.requirements_passed, &mut row.latest_requirements_passed, self.requirements_passed),
            (&mut row.requirements_failed, &mut row.latest_requirements_failed, self.requirements_failed),
        ] {
            *all += more;
            *latest += if is_latest { more } else { 0 };
        }
        *match self.status {
            Status::Pass => &mut row.pass,
            Status::Warn => &mut row.warn,
            Status::Incomplete => &mut row.incomplete,
            Status::Fail => &mut row.fail,
            Status::Unreadable => &mut row.unreadable,
        } += 1;
        row.errors = row.errors.saturating_add(self.errors);
        row.warnings = row.warnings.saturating_add(self.warnings);
        for (status, passed, failed) in [
            (self.header, &mut row.header_passed, &mut row.header_failed),
            (self.syntax, &mut row.syntax_passed, &mut row.syntax_failed),
            (self.schema, &mut row.schema_passed, &mut row.schema_failed),
            (self.normative, &mut row.normative_passed, &mut row.normative_failed),
            (self.view, &mut row.view_passed, &mut row.view_failed),
        ] {
            *passed += u64::from(status <= ClassStatus::Warn);
            *failed += u64::from(status == ClassStatus::Fail);
        }
    }
}
