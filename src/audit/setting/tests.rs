use super::*;
use crate::model::fixture::model;
use crate::schema::Version::{self, Ifc2x3, Ifc4};

const MILLIMETRE: &str = "#3=IfcSIUnit(UnitType=.LENGTHUNIT., Prefix=.MILLI., Name=.METRE.);";
const FOOT: &str = "#3=IfcConversionBasedUnit(UnitType=.LENGTHUNIT., ConversionFactor=#4);
    #4=IfcMeasureWithUnit(ValueComponent=IFCREAL(0.3048), UnitComponent=#5); #5=IfcSIUnit(Name=.METRE.);";

fn read(version: Version, unit: &str, data: &str) -> Setting {
    let model =
        model(version, &format!("#1=IfcProject(UnitsInContext=#2); #2=IfcUnitAssignment(Units=(#3)); {unit} {data}"));
    Setting::read(&model, &Tracer::new(&model), true)
}

#[test]
fn map_coordinates_reach_metres_however_they_are_given() {
    let cases = [
        (MILLIMETRE, "Name='EPSG:25832'", "500000., Northings=5700000., Scale=0.001"),
        (MILLIMETRE, "Name='EPSG:25832'", "500000000., Northings=5700000000."),
        (MILLIMETRE, "Name='Local', MapUnit=#3", "500000000., Northings=0."),
        (MILLIMETRE, "Name='Local'", "500000., Northings=0., Scale=1000."),
        (FOOT, "Name='EPSG:25832'", "500000., Northings=0., Scale=0.3048"),
        (FOOT, "Name='Local'", "1640419.947507, Northings=0."),
    ];
    for (unit, crs, conversion) in cases {
        let data = format!("#10=IfcProjectedCRS({crs}); #11=IfcMapConversion(TargetCRS=#10, Eastings={conversion});");
        let placement = read(Ifc4, unit, &data).placement.unwrap();
        assert_eq!((placement.eastings, placement.map_scale), (Some(500_000.0), Some(1.0)), "{data}");
    }
}

#[test]
fn ifc2x3_has_its_map_in_property_sets() {
    let Setting { crs, placement, length_unit, .. } = read(
        Ifc2x3,
        FOOT,
        "#10=IfcPropertySet(Name='EPset_ProjectedCRS', HasProperties=(#11)); #12=IfcPropertySet(Name='ePSet_MapConversion', HasProperties=(#13,#14,#15));
         #11=IfcPropertySingleValue(Name='Name', NominalValue=IFCLABEL('EPSG:28992'));
         #13=IfcPropertySingleValue(Name='Eastings', NominalValue=IFCLENGTHMEASURE(155000.));
         #14=IfcPropertySingleValue(Name='Northings', NominalValue=IFCLENGTHMEASURE(463000.));
         #15=IfcPropertySingleValue(Name='XAxisOrdinate', NominalValue=IFCREAL(1.));",
    );
    assert_eq!((crs.as_deref(), length_unit.as_deref()), (Some("EPSG:28992"), Some("foot")));
    assert_eq!(placement.map(|row| (row.northings, row.map_rotation)), Some((Some(463_000.0), Some(45.0))));
}

#[test]
fn a_storey_without_an_elevation_takes_its_height_above_the_building_and_counts_parts() {
    let storeys = read(
        Ifc4,
        MILLIMETRE,
        "#10=IfcBuilding(Name='Gebouw', LongName='Hall 2', ObjectPlacement=#20); #11=IfcBuildingStorey(LongName='Roof', ObjectPlacement=#21);
         #12=IfcRelAggregates(RelatingObject=#10, RelatedObjects=(#11)); #13=IfcStair(); #14=IfcStairFlight();
         #15=IfcRelContainedInSpatialStructure(RelatedElements=(#13), RelatingStructure=#11); #16=IfcRelAggregates(RelatingObject=#13, RelatedObjects=(#14));
         #20=IfcLocalPlacement(RelativePlacement=#22); #21=IfcLocalPlacement(PlacementRelTo=#20, RelativePlacement=#22);
         #22=IfcAxis2Placement3D(Location=#23); #23=IFCCARTESIANPOINT((0.,0.,2700.));",
    )
    .storeys;
    let [StoreyRow { name, elevation, elements, building, .. }] = &storeys[..] else { panic!("{storeys:?}") };
    assert_eq!(
        (name.as_deref(), *elevation, *elements, building.as_deref()),
        (Some("Roof"), Some(2.7), 2, Some("Hall 2"))
    );
}

#[test]
fn grids_count_only_without_elements_and_containers_and_placeholders_never() {
    let ids = |data: &str| {
        let rows = read(Ifc4, MILLIMETRE, &format!("#10=IfcSite(); #11=IfcGrid(); {data}")).global_ids;
        rows.iter().map(|row| row.global_ids.trim_start_matches('0')).collect::<String>()
    };
    assert_eq!(ids(""), "11");
    assert_eq!(ids("#12=IfcWall(); #13=IfcOpeningElement(); #14=IfcSlab(GlobalId='to be filled in later.');"), "12");
}

#[test]
fn a_model_without_shapes_lies_where_its_placements_do_and_one_stray_does_not_count() {
    let walls: String = (20..40).map(|wall| format!("#{wall}=IfcWall(ObjectPlacement=#10);")).collect();
    let data = format!(
        "#10=IfcLocalPlacement(RelativePlacement=#11); #11=IfcAxis2Placement3D(Location=#12); #12=IFCCARTESIANPOINT((9000.,0.,0.));
         #13=IfcLocalPlacement(RelativePlacement=#14); #14=IfcAxis2Placement3D(Location=#15); #15=IFCCARTESIANPOINT((0.,0.,0.));
         #16=IfcWall(ObjectPlacement=#13); {walls}"
    );
    let placement = read(Ifc4, MILLIMETRE, &data).placement.unwrap();
    assert_eq!((placement.min_x, placement.max_x), (Some(9.0), Some(9.0)));
}
