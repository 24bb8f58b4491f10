//! Which views a header's names come to, and which a model would fit.

use super::files::DEFINITION;
use super::{PROJECT, audit, audit_with, load};
use crate::finding::Severity;
use crate::rules::views::Views;
use crate::schema::Version::{Ifc2x3, Ifc4};
use crate::source::Neighbours;

const QUANTITIES: &str = "#1=IfcElementQuantity(Quantities=(#2)); #2=IfcQuantityLength();";
const BREP: &str = "#1=IfcFacetedBrep();";

#[test]
fn a_view_without_a_definition_keeps_the_verdict_open() {
    let complete = |version, declared| audit(version, declared, PROJECT).outcome.complete;
    assert!(complete(Ifc4, &["ReferenceView_V1.2"]) && complete(Ifc2x3, &["CoordinationView_V2.0"]));
    assert!(!complete(Ifc4, &[]) && !complete(Ifc4, &["Mine"]) && !complete(Ifc4, &["ReferenceView_V1.2", "Mine"]));
}

#[test]
fn a_view_of_another_schema_is_a_verdict() {
    let found = audit(Ifc4, &["CoordinationView_V2.0"], PROJECT);
    found.rule("view.of-another-schema").fails_at(0, "is a view of IFC2X3; expected one of IFC4");
    assert!(found.outcome.complete && found.outcome.checked.is_empty());
    audit(Ifc4, &["ReferenceView_V1.2"], PROJECT).rule("view.of-another-schema").passes();
    audit(Ifc4, &["Mine"], PROJECT).rule("view.of-another-schema").does_not_apply();
}

#[test]
fn an_add_on_widens_the_view_beside_it_or_brings_its_own() {
    let scope = |declared| audit(Ifc2x3, declared, QUANTITIES).rule("view.entity-out-of-scope");
    scope(&["CoordinationView_V2.0"]).fails_at(1, "IfcElementQuantity #1 is outside CoordinationView_V2.0");
    scope(&["CoordinationView_V2.0", "QuantityTakeOffAddOnView"]).passes();
    let alone = audit(Ifc2x3, &["QuantityTakeOffAddOnView"], QUANTITIES).outcome;
    assert_eq!(alone.checked, ["CoordinationView_V2.0", "QuantityTakeOffAddOnView"]);
    let both = Views::load(&["CoordinationView_V2.0".into(), "QuantityTakeOffAddOnView".into()]).unwrap();
    audit_with(&both, &Neighbours::default(), Ifc2x3, &[], QUANTITIES).rule("view.entity-out-of-scope").passes();
}

#[test]
fn a_second_view_does_not_switch_checking_off() {
    let severity = |views: &Views, declared| {
        let found = audit_with(views, &Neighbours::default(), Ifc4, declared, BREP).rule("view.entity-out-of-scope");
        found.fails_at(1, "IfcFacetedBrep #1 is outside ReferenceView_V1.2");
        (found.0.severities()[0], found.0.kept[0].fault.message.contains("unless the unknown view \"Mine\" admits"))
    };
    let (built_in, asked) = (Views::default(), Views::load(&["ReferenceView_V1.2".into()]).unwrap());
    assert_eq!(severity(&built_in, &["ReferenceView_V1.2", "ProductLibraryView"]), (Severity::Error, false));
    assert_eq!(severity(&built_in, &["ReferenceView_V1.2", "Mine"]), (Severity::Warning, true));
    assert_eq!(severity(&asked, &["ReferenceView_V1.2", "Mine"]), (Severity::Error, false));
}

#[test]
fn a_view_without_limits_brings_only_what_it_names() {
    let views = load(&[&format!("{DEFINITION}brings: IfcFacetedBrep\nvariable: AUD-240")]).unwrap();
    let scope = |data| {
        let found = audit_with(&views, &Neighbours::default(), Ifc4, &["ReferenceView_V1.2", "Doors"], data);
        found.rule("view.entity-out-of-scope")
    };
    scope(BREP).passes();
    scope("#1=IfcTask();").fails_at(1, "IfcTask");
}

#[test]
fn a_library_keeps_its_documents_beside_the_reference_view() {
    let data = "#1=IfcRelAssociatesDocument(RelatingDocument=#2); #2=IfcDocumentReference(); #3=IfcProjectLibrary();";
    let found = audit(Ifc4, &["ReferenceView_V1.2", "ProductLibraryView_V1.0"], data);
    found.rule("view.entity-out-of-scope").passes();
    found.rule("view.discouraged-entity").passes();
}

#[test]
fn an_add_on_brings_the_first_of_its_bases_that_has_the_schema() {
    let head = DEFINITION.replace("IFC4", "IFC2X3, IFC4");
    let views =
        load(&[&format!("{head}add-on-to: CoordinationView_V2.0, ReferenceView_V1.2\nentities: IfcTask")]).unwrap();
    let checked = |version| audit_with(&views, &Neighbours::default(), version, &[], "").outcome.checked;
    assert_eq!([checked(Ifc2x3), checked(Ifc4)], [["CoordinationView_V2.0", "Doors"], ["ReferenceView_V1.2", "Doors"]]);
}

#[test]
fn a_stored_selector_may_start_with_the_id_that_its_view_had() {
    let head = "configuration: ACME-02\nname: Old\nversion: 1\nstatus: Draft\nkind: product";
    let views = load(&[&format!("{head}\nof: SpaceBoundary2ndLevelAddOnView\noff: AUD-06:AUD-240:AUD-020")]).unwrap();
    let view = &views.requested[0].1;
    assert_eq!(view.switch(view.definition.tree.select("Wall / Property Sets", "")[0]).to_string(), "off");
}

#[test]
fn a_scope_says_what_it_rests_on() {
    let views = load(&[&format!("{DEFINITION}entities: IfcWall\nrests-on: a draft of 2009")]).unwrap();
    let found = audit_with(&views, &Neighbours::default(), Ifc4, &[], BREP);
    found.rule("view.entity-out-of-scope").fails_at(1, "is outside Doors (by a draft of 2009);");
}

#[test]
fn a_model_without_a_known_view_is_told_which_it_would_fit() {
    let fits = |version, declared, data: &str| audit(version, declared, data).outcome.fits;
    let has = |fits: Vec<String>, name: &str| fits.iter().any(|fit| fit == name);
    for declared in [&[][..], &["Mine"], &["CoordinationView_V2.0"]] {
        assert!(has(fits(Ifc4, declared, PROJECT), "ReferenceView_V1.2"));
    }
    assert!(fits(Ifc4, &["ReferenceView_V1.2"], PROJECT).is_empty());
    assert!(!has(fits(Ifc4, &[], &format!("{PROJECT}{BREP}")), "ReferenceView_V1.2"));
    // Its entities would fit, but the view demands a project.
    assert!(!has(fits(Ifc4, &[], QUANTITIES), "ReferenceView_V1.2"));
    let widened = "CoordinationView_V2.0 + QuantityTakeOffAddOnView";
    let building = "#801=IfcBuilding(); #802=IfcRelAggregates(RelatingObject=#901, RelatedObjects=(#801));";
    assert!(has(fits(Ifc2x3, &[], &format!("{PROJECT}{building}{QUANTITIES}")), widened));
}
