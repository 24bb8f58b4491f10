//! A model's storeys, with their buildings.

use rustc_hash::FxHashMap;

use super::tidy;
use crate::header;
use crate::model::placement::Frame;
use crate::model::{Instance, Model, Record};
use crate::schema::{A, E};
use crate::tables::StoreyRow;
use crate::trace::Tracer;

/// What exporters and templates call a building that nobody has named, besides numbers and such words as `Default`.
const PLACEHOLDERS: [&str; 19] = [
    "building",
    "ifcbuilding",
    "ifc",
    "name",
    "my",
    "new",
    "gebäude",
    "gebaeude",
    "gebouw",
    "bâtiment",
    "batiment",
    "edificio",
    "edifício",
    "byggnad",
    "bygning",
    "rakennus",
    "budynek",
    "budova",
    "здание",
];

/// `Building 2` is a name, and `Building` is none.
fn is_placeholder(name: &str) -> bool {
    header::words(name).all(|word| {
        let is_mark = word.chars().count() == 1 || word.contains(|character: char| character.is_ascii_digit());
        !is_mark && (!header::is_meaningful(word) || PLACEHOLDERS.contains(&&*word.to_lowercase()))
    })
}

fn names(place: Record<'_>) -> impl Iterator<Item = String> {
    let names = [A::Name, A::LongName].into_iter().filter_map(move |name| place.text(name));
    names.map(|name| super::label(&name))
}

fn elevation(storey: Instance<'_>, building: Option<Instance<'_>>) -> Option<f64> {
    let height = |place| Some(Frame::of_product(place)?.origin.0[2]);
    match storey.get(A::Elevation) {
        stated if stated.is_unset() => Some(height(storey)? - building.and_then(height).unwrap_or(0.0)),
        stated => stated.real(),
    }
}

/// `metres` is the size of the model's unit.
pub fn read(model: &Model<'_>, tracer: &Tracer<'_>, metres: Option<f64>) -> Vec<StoreyRow> {
    if model.all(E::IfcBuildingStorey).is_empty() {
        return Vec::new();
    }
    let numbers: FxHashMap<u32, u64> = model.all(E::IfcBuilding).map(Instance::index).zip(1..).collect();
    let mut counts: FxHashMap<u32, u64> = FxHashMap::default();
    for storey in tracer.all_elements().filter_map(|element| tracer.container(element, E::IfcBuildingStorey)) {
        *counts.entry(storey.index()).or_default() += 1;
    }
    let row = |storey: Instance<'_>| {
        let building = tracer.container(storey.index(), E::IfcBuilding);
        StoreyRow {
            name: names(storey.record()).next(),
            elevation: metres.and_then(|metres| tidy(elevation(storey, building.and_then(Record::instance))? * metres)),
            elements: counts.get(&storey.index()).copied().unwrap_or(0),
            global_id: storey.global_id(),
            building: building.and_then(|building| names(building).find(|name| !is_placeholder(name))),
            building_number: building.and_then(|building| numbers.get(&building.index()).copied()),
        }
    };
    let mut rows: Vec<_> = model.all(E::IfcBuildingStorey).map(row).collect();
    let height = |row: &StoreyRow| row.elevation.unwrap_or(f64::INFINITY);
    rows.sort_by(|a, b| a.building_number.cmp(&b.building_number).then(height(a).total_cmp(&height(b))));
    rows
}
