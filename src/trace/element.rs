//! An element or a property as a modeller knows it.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Tracer;
use crate::model::{Model, Record};
use crate::schema::{A, E};

#[derive(Clone, Debug, Default)]
pub struct Element {
    pub global_id: Option<String>,
    pub entity: Option<Cow<'static, str>>,
    pub name: Option<String>,
    pub tag: Option<String>,
    /// The name of its type object, or else its `ObjectType`.
    pub type_name: Option<String>,
    pub storey: Option<String>,
}

/// The relationships that give an object its place, each with the attributes for the part and for the whole.
const PARENTS: [(E, A, A); 7] = [
    (E::IfcRelContainedInSpatialStructure, A::RelatedElements, A::RelatingStructure),
    (E::IfcRelAggregates, A::RelatedObjects, A::RelatingObject),
    (E::IfcRelNests, A::RelatedObjects, A::RelatingObject),
    (E::IfcRelVoidsElement, A::RelatedOpeningElement, A::RelatingBuildingElement),
    (E::IfcRelProjectsElement, A::RelatedFeatureElement, A::RelatingElement),
    (E::IfcRelAdheresToElement, A::RelatedSurfaceFeatures, A::RelatingElement),
    (E::IfcRelConnectsPortToElement, A::RelatingPort, A::RelatedElement),
];

/// No real model nests deeper, and a circle must end.
const DEEPEST: usize = 64;

/// The whole of each part, by some relationships. The model's inverses would lack those of damaged records.
fn wholes(model: &Model<'_>, ways: &[(E, A, A)]) -> FxHashMap<u32, u32> {
    let mut wholes = FxHashMap::default();
    for &(entity, parts, whole) in ways {
        for relationship in model.all(entity).map(|relationship| relationship.record()) {
            let Some(&whole) = relationship.mentions_in(whole).first() else { continue };
            relationship.mentions_in(parts).into_iter().for_each(|part| _ = wholes.entry(part).or_insert(whole));
        }
    }
    wholes
}

impl<'m> Tracer<'m> {
    pub fn global_id(&self, element: u32) -> Option<Cow<'m, str>> {
        self.roles.model.record(element).global_id()
    }

    /// The nearest `entity`, such as a storey, that an object is, is in, or is part of.
    pub fn container(&self, object: u32, entity: E) -> Option<Record<'m>> {
        let model = self.roles.model;
        let parents = self.parents.get_or_init(|| wholes(model, &PARENTS));
        let places = std::iter::successors(Some(object), |part| parents.get(part).copied()).take(DEEPEST);
        places.map(|place| model.record(place)).find(|place| place.is(entity))
    }

    pub fn describe(&self, element: u32) -> Element {
        let model = self.roles.model;
        let types =
            self.types.get_or_init(|| wholes(model, &[(E::IfcRelDefinesByType, A::RelatedObjects, A::RelatingType)]));
        let record = model.record(element);
        let text = |record: Record<'_>, attribute| record.text(attribute).map(Cow::into_owned);
        let storey = self.container(element, E::IfcBuildingStorey);
        let entity = record.entity().map(|(entity, _)| entity.name().into());
        let type_name = types.get(&element).and_then(|&own| text(model.record(own), A::Name));
        Element {
            global_id: record.global_id().map(Cow::into_owned),
            entity: entity.or_else(|| Some(String::from_utf8_lossy(record.keyword()).into_owned().into())),
            name: text(record, A::Name),
            tag: text(record, A::Tag),
            type_name: type_name.or_else(|| text(record, A::ObjectType)),
            storey: storey.and_then(|storey| text(storey, A::Name).or_else(|| text(storey, A::LongName))),
        }
    }

    /// For a property, a quantity or a set of them: what each is, with its name, from the record up to the set. The
    /// record must have been [located](Self::locate).
    pub fn property_names(&self, record: u32) -> Vec<(&'static str, Cow<'m, str>)> {
        let model = self.roles.model;
        let kinds = [
            (E::IfcProperty, "property"),
            (E::IfcPhysicalQuantity, "quantity"),
            (E::IfcPropertySetDefinition, "set"),
            (E::IfcMaterialProperties, "set"),
            (E::IfcProfileProperties, "set"),
        ];
        let kind = |record: u32| {
            kinds.into_iter().find(|&(entity, _)| model.record(record).is(entity)).map(|(_, kind)| (kind, record))
        };
        let holder = |&(own, record): &(&str, u32)| {
            (own != "set").then(|| self.steps(record).iter().find_map(|&holder| kind(holder)))?
        };
        let chain = std::iter::successors(kind(record), holder).take(DEEPEST);
        chain.filter_map(|(kind, record)| Some((kind, model.record(record).text(A::Name)?))).collect()
    }
}
