//! The Design Transfer View, IFC4precast and the views of IFC 4.3.

use super::{Audit, PROJECT, audit};
use crate::finding::Severity;
use crate::schema::Version::{self, Ifc4, Ifc4x3Add1, Ifc4x3Add2, Ifc4x3Rc3};

fn declaring(version: Version, view: &str, data: &str) -> Audit {
    audit(version, &[view], &format!("{PROJECT}{data}"))
}

/// A wall, #1, whose body is the item #4.
const WALL: &str = "#1=IfcWall(Representation=#2); #2=IfcProductDefinitionShape(Representations=(#3));
    #3=IfcShapeRepresentation(RepresentationIdentifier='Body', Items=(#4));";

fn only_warns(found: &Audit) -> bool {
    !found.findings.kept.is_empty() && !found.findings.severities().contains(&Severity::Error)
}

#[test]
fn the_design_transfer_view_is_judged_in_each_spelling_with_warnings() {
    for view in ["DesignTransferView", "DesignTransferView_V1", "DesignTransferView_V1.0", "DesignTransferView_V1.1"] {
        let found = declaring(Ifc4, view, &format!("{WALL} #4=IfcBooleanResult(); #5=IfcWallStandardCase();"));
        assert!(found.outcome.complete && found.broken().is_empty(), "{view}");
        let found = declaring(Ifc4, view, "#1=IfcTask();");
        found.rule("view.entity-out-of-scope").fails_at(1, "(by the proposal for version 1.1)");
        assert!(only_warns(&found));
    }
}

#[test]
fn precast_has_assemblies_of_parts_with_materials() {
    let assembly = "#5=IfcElementAssembly(); #6=IfcRelAggregates(RelatingObject=#5, RelatedObjects=(#1));";
    let material = "#7=IfcRelAssociatesMaterial(RelatedObjects=(#1));";
    let part = |rest: &str| declaring(Ifc4, "IFC4Precast", &format!("#1=IfcBuildingElementPart(); {rest}"));
    let whole = part(&format!("{assembly} {material} #8=IfcFacetedBrep(Outer=#9); #9=IfcClosedShell();"));
    assert!(whole.broken().is_empty());
    whole.rule("view.incomplete-precast-part").passes();
    part(assembly).rule("view.incomplete-precast-part").fails_at(1, "has no material");
    part(material).rule("view.incomplete-precast-part").fails_at(1, "is in no assembly");
    let found = declaring(Ifc4, "IFC4Precast", "#1=IfcWall();");
    found.rule("view.entity-out-of-scope").fails_at(1, "outside IFC4Precast (by the proposal");
    assert!(only_warns(&found));
}

#[test]
fn only_the_alignment_based_view_has_alignments() {
    let found = declaring(Ifc4x3Add2, "ReferenceView", "#1=IfcAlignment();");
    assert_eq!(found.broken(), ["view.entity-out-of-scope", "view.fits-wider-view", "IFC430"]);
    found.rule("IFC430").fails_at(1, "IfcAlignment #1 is outside ReferenceView_IFC4X3");
    assert!(only_warns(&found));
    let found = declaring(Ifc4x3Add2, "Alignment-basedView", "#1=IfcAlignment(); #2=IfcClothoid();");
    assert!(found.broken().is_empty());
    found.rule("IFC431").passes();
    found.rule("IFC430").does_not_apply();
}

#[test]
fn the_solids_of_the_views_concepts_are_in_scope() {
    let brep = "IfcFacetedBrep(Outer=#5); #5=IfcClosedShell(CfsFaces=(#6)); #6=IfcFace()";
    for solid in ["IfcExtrudedAreaSolid()", brep] {
        declaring(Ifc4x3Add2, "ReferenceView", &format!("{WALL} #4={solid};")).rule("IFC430").passes();
    }
    let surface = format!("{WALL} #4=IfcShellBasedSurfaceModel();");
    declaring(Ifc4x3Add2, "ReferenceView", &surface).rule("IFC430").fails_at(1, "IfcShellBasedSurfaceModel #4");
    declaring(Ifc4x3Add2, "Alignment-basedView", &surface).rule("IFC431").passes();
}

#[test]
fn the_service_and_the_view_report_one_fault() {
    let found = declaring(Ifc4x3Add2, "Alignment-basedView", &format!("{WALL} #4=IfcCsgSolid();"));
    assert_eq!(found.broken(), ["view.geometry-out-of-scope", "IFC431"]);
    found.rule("IFC431").fails_at(1, "is shaped by IfcCsgSolid #4");
    for finding in &found.findings.kept {
        let cause = found.findings.groups[finding.group].kind.cause(finding.rule);
        assert_eq!(cause.shared, Some("view.geometry-out-of-scope"));
        assert_eq!(finding.records(), found.findings.kept[0].records());
    }
}

#[test]
fn the_earlier_name_and_pre_releases_get_the_view_without_the_services_rule() {
    let block = format!("{WALL} #4=IfcBlock();");
    for (version, view) in [(Ifc4x3Add2, "Alignment-basedReferenceView"), (Ifc4x3Add1, "Alignment-basedView")] {
        let found = declaring(version, view, &block);
        assert_eq!(found.broken(), ["view.geometry-out-of-scope"]);
        found.rule("view.geometry-out-of-scope").fails_at(1, "generated list for IFC4X3_ADD2");
        assert!(only_warns(&found));
    }
    assert!(declaring(Ifc4x3Rc3, "Alignment-basedView", "#1=IfcSolidStratum();").broken().is_empty());
}
