use super::*;
use crate::finding::Impact;
use crate::model::fixture;
use crate::schema::Version::{self, Ifc2x3, Ifc4, Ifc4x3Add2};

/// Two walls on a storey share a mapped body and a type. The first also has an axis, a set and a material.
const HOUSE: &str = "
    #1=IfcProject(RepresentationContexts=(#2), UnitsInContext=#5, OwnerHistory=#8);
    #2=IfcGeometricRepresentationContext(WorldCoordinateSystem=#3); #3=IfcAxis2Placement3D(Location=#4);
    #4=IfcCartesianPoint(Coordinates=(0.,0.,0.)); #5=IfcUnitAssignment(Units=(#6,#7));
    #6=IfcSIUnit(UnitType=.LENGTHUNIT.); #7=IfcSIUnit(UnitType=.TIMEUNIT.); #8=IfcOwnerHistory();
    #10=IfcBuildingStorey(Name='Ground', ObjectPlacement=#11); #11=IfcLocalPlacement();
    #12=IfcRelContainedInSpatialStructure(RelatedElements=(#20,#30), RelatingStructure=#10);
    #20=IfcWall(Name='North', Tag='4711', OwnerHistory=#8, ObjectPlacement=#21, Representation=#22);
    #21=IfcLocalPlacement(PlacementRelTo=#11); #22=IfcProductDefinitionShape(Representations=(#23,#25));
    #23=IfcShapeRepresentation(ContextOfItems=#2, RepresentationIdentifier='Body', Items=(#24));
    #24=IfcMappedItem(MappingSource=#41);
    #25=IfcShapeRepresentation(RepresentationIdentifier='Axis', Items=(#26)); #26=IfcPolyline();
    #27=IfcOpeningElement(ObjectPlacement=#28); #28=IfcLocalPlacement(PlacementRelTo=#21);
    #29=IfcRelVoidsElement(RelatingBuildingElement=#20, RelatedOpeningElement=#27);
    #30=IfcWall(ObjectPlacement=#31, Representation=#32); #31=IfcLocalPlacement(PlacementRelTo=#11);
    #32=IfcProductDefinitionShape(Representations=(#33)); #33=IfcShapeRepresentation(Items=(#34));
    #34=IfcMappedItem(MappingSource=#41); #35=IfcWall();
    #40=IfcWallType(Name='Brick', RepresentationMaps=(#41), HasPropertySets=(#53));
    #41=IfcRepresentationMap(MappedRepresentation=#42); #42=IfcShapeRepresentation(Items=(#43));
    #43=IfcExtrudedAreaSolid(SweptArea=#44); #44=IfcRectangleProfileDef();
    #45=IfcRelDefinesByType(RelatedObjects=(#20,#30,#35), RelatingType=#40);
    #50=IfcPropertySingleValue(Name='Width'); #51=IfcPropertySet(Name='Sizes', HasProperties=(#50));
    #52=IfcRelDefinesByProperties(RelatedObjects=(#20), RelatingPropertyDefinition=#51); #53=IfcPropertySet();
    #60=IfcMaterial(); #61=IfcRelAssociatesMaterial(RelatedObjects=(#20), RelatingMaterial=#60);
    #62=IfcStyledItem(Item=#43); #63=IfcPresentationLayerAssignment(AssignedItems=(#26,#33)); #70=IfcPolyline();";

struct Traced {
    place: Place,
    /// By their numbers.
    named: Option<u64>,
    all: Vec<u64>,
}

/// The numbers of the records in the order of the text.
fn numbers(data: &str) -> Vec<u64> {
    data.split(';').filter_map(|record| record.trim().strip_prefix('#')?.split('=').next()?.parse().ok()).collect()
}

fn trace_in(version: Version, data: &str, number: u64, attribute: Option<A>) -> Traced {
    let (model, numbers) = (fixture::read(version, data).0, numbers(data));
    let mut tracer = Tracer::new(&model);
    let spot = tracer.locate(numbers.iter().position(|&known| known == number).unwrap() as u32, attribute);
    let mut all: Vec<_> = tracer.elements(spot.start).map(|element| numbers[element as usize]).collect();
    all.sort_unstable();
    all.dedup();
    Traced { place: spot.lead.place, named: spot.lead.element.map(|element| numbers[element as usize]), all }
}

#[track_caller]
fn leads(data: &str, number: u64, attribute: Option<A>, place: Place, named: Option<u64>, all: &[u64]) {
    for version in [Ifc2x3, Ifc4, Ifc4x3Add2] {
        let traced = trace_in(version, data, number, attribute);
        assert_eq!((traced.place, traced.named, &traced.all[..]), (place, named, all), "#{number} in {version:?}");
    }
}

/// The house with the record of `number` written anew.
fn house_with(number: u64, record: &str) -> String {
    let prefix = format!("#{number}=");
    let records = HOUSE
        .split(';')
        .map(|old| if old.trim().starts_with(&prefix) { format!("{prefix}{record}") } else { old.into() });
    records.collect::<Vec<_>>().join(";")
}

#[test]
fn shared_geometry_names_one_element_and_counts_those_that_show_it() {
    leads(HOUSE, 44, None, Place::Shapes, Some(20), &[20, 30]);
    leads(HOUSE, 34, None, Place::Shapes, Some(30), &[30]);
}

#[test]
fn a_placement_names_its_own_element_and_counts_those_below_it() {
    leads(HOUSE, 21, None, Place::Placements, Some(20), &[20, 27]);
    leads(HOUSE, 11, None, Place::Placements, Some(20), &[20, 27, 30]);
}

#[test]
fn what_describes_an_element_matters_less_than_its_body() {
    leads(HOUSE, 26, None, Place::Outlines, Some(20), &[20]);
    leads(HOUSE, 50, None, Place::Properties, Some(20), &[20]);
    leads(HOUSE, 53, None, Place::Properties, Some(20), &[20, 30, 35]);
    leads(HOUSE, 60, None, Place::Materials, Some(20), &[20]);
    leads(HOUSE, 62, None, Place::Appearance, Some(20), &[20, 30]);
    leads(HOUSE, 12, Some(A::RelatingStructure), Place::Relationships, Some(20), &[20, 30]);
    leads(HOUSE, 29, Some(A::RelatedOpeningElement), Place::Shapes, Some(20), &[20, 27]);
    // Without a body beside it, an axis is all that there is to see.
    leads(
        &house_with(22, "IfcProductDefinitionShape(Representations=(#25))"),
        26,
        None,
        Place::Shapes,
        Some(20),
        &[20],
    );
}

#[test]
fn what_everything_uses_names_no_element() {
    for (number, place) in
        [(4, Place::Contexts), (8, Place::Bookkeeping), (6, Place::Scale), (7, Place::Units), (70, Place::Unused)]
    {
        leads(HOUSE, number, None, place, None, &[]);
    }
}

#[test]
fn the_attribute_decides_on_an_element_itself() {
    let weight = |attribute| trace_in(Ifc4, HOUSE, 20, attribute).place.weight();
    assert_eq!([None, Some(A::Representation), Some(A::ObjectPlacement)].map(weight), [Impact::Element; 3]);
    assert_eq!([Some(A::Name), Some(A::OwnerHistory)].map(weight), [Impact::Data, Impact::Form]);
}

#[test]
fn a_type_without_occurrences_stands_for_itself_and_counts_for_none() {
    let library = "#1=IfcWallType(RepresentationMaps=(#2)); #2=IfcRepresentationMap();";
    leads(library, 2, None, Place::Types, Some(1), &[]);
}

#[test]
fn damaged_records_lead_on_by_their_text() {
    for damaged in [
        "IFCXSOLID(#44,$,$,1.)",
        "IFCEXTRUDEDAREASOLID(#44)",
        "IFCEXTRUDEDAREASOLID(#44,,)",
        "IFCEXTRUDEDAREASOLID(#43,#44,$,1.)",
    ] {
        let data = house_with(43, damaged);
        leads(&data, 43, None, Place::Shapes, Some(20), &[20, 30]);
        leads(&data, 44, None, Place::Shapes, Some(20), &[20, 30]);
    }
    let unknown = house_with(30, "IFCXWALL('3000000000000000000000',$,'See #26',$,$,#31,#32,$)");
    leads(&unknown, 34, None, Place::Shapes, Some(30), &[30]);
    leads(&unknown, 26, None, Place::Outlines, Some(20), &[20]);
    leads(&house_with(52, "IFCRELDEFINESBYPROPERTIES((#20),#51)"), 50, None, Place::Properties, Some(20), &[20]);
}

#[test]
fn a_fault_in_a_list_of_members_spares_the_sound_ones() {
    let contained = |members| {
        house_with(12, &format!("IfcRelContainedInSpatialStructure(RelatedElements={members}, RelatingStructure=#10)"))
    };
    let list = Some(A::RelatedElements);
    leads(&contained("(#20,#30,#30)"), 12, list, Place::Relationships, Some(30), &[30]);
    leads(&contained("(#20,#999)"), 12, list, Place::Relationships, Some(10), &[]);
    assert_eq!(trace_in(Ifc4, &contained("()"), 12, list).place, Place::Unused);
}

#[test]
fn every_record_of_a_circle_leads_out_of_it() {
    let data = "#1=IfcWall(ObjectPlacement=#2); #2=IfcLocalPlacement(PlacementRelTo=#3);
                #3=IfcLocalPlacement(PlacementRelTo=#4); #4=IfcLocalPlacement(PlacementRelTo=#2);";
    let model = fixture::model(Ifc4, data);
    let mut tracer = Tracer::new(&model);
    assert_eq!([1, 2, 3].map(|record| tracer.locate(record, None).lead.element), [Some(0); 3]);
}

#[test]
fn a_long_chain_needs_no_stack() {
    let chain: String = (2..100_000).map(|id| format!("#{id}=IFCLOCALPLACEMENT(#{},$);", id + 1)).collect();
    let traced = trace_in(Ifc4, &format!("#1=IfcWall(ObjectPlacement=#2); {chain}"), 99_999, None);
    assert_eq!(traced.all, [1]);
}

#[test]
fn an_element_is_described_as_a_modeller_knows_it() {
    let position = |data: &str, number| numbers(data).iter().position(|&known| known == number).unwrap() as u32;
    let describe = |data: &str, number| {
        let Element { entity, name, tag, type_name, storey, .. } =
            Tracer::new(&fixture::read(Ifc4, data).0).describe(position(data, number));
        [entity.map(String::from), name, tag, type_name, storey].map(Option::unwrap_or_default)
    };
    assert_eq!(describe(HOUSE, 20), ["IfcWall", "North", "4711", "Brick", "Ground"]);
    assert_eq!(describe(HOUSE, 27), ["IfcOpeningElement", "", "", "", "Ground"]);
    for (damaged, entity) in [("IFCXWALL", "IFCXWALL"), ("IFCWALL", "IfcWall")] {
        let data = house_with(30, &format!("{damaged}('3000000000000000000000',$,'South',$,$,#31,#32,'12')"));
        assert_eq!(describe(&data, 30), [entity, "South", "12", "Brick", "Ground"]);
    }
    let model = fixture::model(Ifc4, HOUSE);
    let mut tracer = Tracer::new(&model);
    tracer.locate(position(HOUSE, 50), None);
    assert_eq!(tracer.property_names(position(HOUSE, 50)), [("property", "Width".into()), ("set", "Sizes".into())]);
    assert_eq!(Tracer::new(&model).all_elements().count(), 4);
}

#[test]
fn a_port_leads_to_its_host_and_a_boundary_to_its_space() {
    let data = "#1=IfcPump(); #2=IfcDistributionPort(); #3=IfcRelNests(RelatingObject=#1, RelatedObjects=(#2));
                #4=IfcSpace(); #5=IfcRelSpaceBoundary(RelatingSpace=#4, RelatedBuildingElement=#1, ConnectionGeometry=#6);
                #6=IfcConnectionSurfaceGeometry();";
    assert_eq!([2, 6].map(|number| trace_in(Ifc4, data, number, None).all), [[1], [4]]);
}
