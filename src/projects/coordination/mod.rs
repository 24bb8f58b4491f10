//! Compares the latest models of a project, and names those that depart from the others.

mod bounds;
mod buildings;
mod majority;
mod place;
mod shared;
mod storeys;

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::sketch::Ids;
use super::spool::Spooled;
use crate::model::point::rounded;
use crate::tables::{
    Accord, CoordinationRow, Depth, FileRow, PlacementRow, StoreyRow, file_name, model_id, model_label,
};

/// More are no project but a store, and would not fit in memory together.
const MOST_MEMBERS: u64 = 20_000;
/// Metres. Exporters round to millimetres, or to fractions of an inch.
const TOLERANCE: f64 = 0.01;

/// What a model is compared by.
#[derive(Serialize, Deserialize)]
pub struct Setting {
    schema: Option<String>,
    length_unit: Option<String>,
    crs: Option<String>,
    /// `None` unless the model was read whole.
    placement: Option<PlacementRow>,
    storeys: Vec<StoreyRow>,
}

impl Setting {
    /// `None` for a model that takes no part. Without GlobalIds every revision would.
    pub fn new(file: FileRow, placement: Option<PlacementRow>, storeys: Vec<StoreyRow>) -> Option<Self> {
        let FileRow { schema, length_unit, crs, depth, .. } = file;
        (depth >= Some(Depth::Syntax)).then_some(Self { schema, length_unit, crs, placement, storeys })
    }
}

pub struct Member {
    pub path: String,
    pub member: Option<String>,
    pub ids: Ids,
    pub setting: Setting,
}

impl Member {
    /// Without its folders, and without the one member of an ifcZIP.
    fn name(&self) -> String {
        let member = self.member.as_deref().filter(|_| !self.path.to_lowercase().ends_with(".ifczip"));
        model_label(file_name(&self.path), member)
    }
}

/// The latest models of one project.
#[derive(Default)]
pub struct Members {
    members: Vec<Member>,
    count: u64,
    /// Some model's instances were read, so the depth finds revisions.
    is_deep: bool,
}

/// What one check has to say of one model, or of none. Each storey adds a part.
#[derive(Default)]
struct Departure {
    found: Vec<String>,
    expected: Vec<String>,
    agreeing: Option<u64>,
    compared: u64,
    elements: Option<u64>,
    global_ids: Option<String>,
}

struct Comparison<'a> {
    members: &'a [Member],
    departures: BTreeMap<(Accord, Option<usize>), Departure>,
}

/// The first few, and how many more.
fn listed(parts: impl ExactSizeIterator<Item = String>, separator: &str, most: usize) -> String {
    let more = parts.len().saturating_sub(most);
    let text = parts.take(most).collect::<Vec<_>>().join(separator);
    if more == 0 { text } else { format!("{text} and {more} more") }
}

/// To the millimetre.
fn metres(length: f64) -> String {
    rounded((length * 1e3).round() / 1e3, 15)
}

impl Members {
    pub fn add(&mut self, member: Member) {
        self.count += 1;
        self.is_deep |= member.setting.placement.is_some();
        self.members.extend((self.count <= MOST_MEMBERS).then_some(member));
    }

    pub fn compare(mut self, project: &str, ids: &mut Spooled) -> Result<Vec<CoordinationRow>> {
        if !self.is_deep || self.count < 2 {
            return Ok(Vec::new());
        }
        self.members.sort_by(|a, b| (&a.path, &a.member).cmp(&(&b.path, &b.member)));
        let mut comparison = Comparison { members: &self.members, departures: BTreeMap::new() };
        if self.count > MOST_MEMBERS {
            let (found, expected) = (format!("{} latest models", self.count), format!("at most {MOST_MEMBERS}"));
            let departure = Departure { found: vec![found], expected: vec![expected], ..Departure::default() };
            comparison.departures.insert((Accord::NotChecked, None), departure);
        } else {
            comparison.by_text(Accord::Schema, |setting| setting.schema.as_deref());
            comparison.by_text(Accord::LengthUnit, |setting| setting.length_unit.as_deref());
            place::compare(&mut comparison);
            buildings::find(&self.members).iter().for_each(|building| storeys::compare(&mut comparison, building));
            shared::compare(&mut comparison, ids)?;
        }
        Ok(comparison.rows(project))
    }
}

impl<'a> Comparison<'a> {
    /// The members that have a value, each with it.
    fn values<V>(&self, of: impl Fn(&'a Setting) -> Option<V>) -> Vec<(usize, V)> {
        self.members.iter().enumerate().filter_map(|(number, member)| Some((number, of(&member.setting)?))).collect()
    }

    fn by_text(&mut self, accord: Accord, of: impl Fn(&'a Setting) -> Option<&'a str>) {
        self.vote(accord, &self.values(of), |a, b| a == b, |text| (*text).to_owned());
    }

    fn rows(self, project: &str) -> Vec<CoordinationRow> {
        let row = |((check, blamed), departure): ((Accord, Option<usize>), Departure)| {
            let blamed = blamed.map(|number| &self.members[number]);
            let [found, expected] =
                [departure.found, departure.expected].map(|parts| listed(parts.into_iter(), "; ", 8));
            CoordinationRow {
                project: project.to_owned(),
                check,
                model_id: blamed.map(|blamed| model_id(&blamed.path, blamed.member.as_deref())),
                path: blamed.map(|blamed| blamed.path.clone()),
                member: blamed.and_then(|blamed| blamed.member.clone()),
                found,
                expected: Some(expected).filter(|text| !text.is_empty()),
                agreeing: departure.agreeing,
                compared: departure.compared,
                impact: check.impact(),
                fixer: check.fixer(),
                elements: departure.elements,
                title: check.title().into(),
                advice: check.advice().into(),
                global_ids: departure.global_ids,
            }
        };
        self.departures.into_iter().map(row).collect()
    }
}
