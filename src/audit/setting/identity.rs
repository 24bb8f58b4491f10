//! The elements whose GlobalIds tell a model from others.

use crate::model::{Instances, Model};
use crate::schema::{A, E};
use crate::tables::{GlobalIdsRow, ID_LENGTH, is_global_id};

/// What is built, and its spaces and structural members.
const TELLING: [E; 3] = [E::IfcElement, E::IfcSpace, E::IfcStructuralItem];
/// Exporters make these up, often with new GlobalIds each time.
const DERIVED: [E; 3] = [E::IfcFeatureElement, E::IfcVirtualElement, E::IfcPort];

/// Grids, alignments and annotations are often copied into every model of a project, so they count only in a model
/// that has nothing else. Sites, buildings and storeys come from templates, and never count.
pub fn elements(model: &Model<'_>) -> Vec<u32> {
    let is_any = |entity, ancestors: &[E]| ancestors.iter().any(|&ancestor| model.schema.is_a(entity, ancestor));
    let all = |is_wanted: &dyn Fn(E) -> bool| -> Vec<u32> {
        let wanted = model.populations().filter(|&(entity, _)| is_wanted(entity));
        wanted.flat_map(|(_, instances): (E, Instances<'_>)| instances).map(|element| element.index()).collect()
    };
    let telling = all(&|entity| is_any(entity, &TELLING) && !is_any(entity, &DERIVED));
    if !telling.is_empty() {
        return telling;
    }
    all(&|entity| is_any(entity, &[E::IfcProduct]) && !is_any(entity, &[E::IfcSpatialStructureElement]))
}

/// Text that does not look like a GlobalId is a placeholder, which unrelated models share.
pub fn rows(model: &Model<'_>, elements: &[u32]) -> Vec<GlobalIdsRow> {
    let texts = model.among(elements).filter_map(|element| element.get(A::GlobalId).text_bytes());
    let mut ids: Vec<[u8; ID_LENGTH]> =
        texts.filter(|text| is_global_id(text)).filter_map(|text| (*text).try_into().ok()).collect();
    ids.sort_unstable();
    ids.dedup();
    let row =
        |ids: &[[u8; ID_LENGTH]]| GlobalIdsRow { global_ids: String::from_utf8(ids.join(&b' ')).unwrap_or_default() };
    ids.chunks(GlobalIdsRow::MOST).map(row).collect()
}
