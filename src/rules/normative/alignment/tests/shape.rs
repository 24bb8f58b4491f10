use super::super::segments::{ALS011, ALS012, ALS015};
use super::super::shape::*;
use super::{drawn, said, said_despite_faults};

#[test]
fn segments_and_layouts_are_drawn_as_axes() {
    let cases = [
        (&ALS004, "IfcAlignmentSegment", "Segment", "IfcCurveSegment"),
        (&ALS006, "IfcAlignmentHorizontal", "Curve2D", "IfcCompositeCurve"),
        (&ALS007, "IfcAlignmentVertical", "Curve3D", "IfcGradientCurve"),
        (&ALS008, "IfcAlignmentCant", "Curve3D", "IfcSegmentedReferenceCurve"),
    ];
    for (rule, product, axis_type, curve) in cases {
        let with = |identifier, axis_type, item: &str| {
            said(rule, &format!("{} #5={item}();", drawn(product, identifier, axis_type, "#5")))
        };
        with("Axis", axis_type, curve).passes();
        with("Body", axis_type, curve).fails_at(1, "\"Body\" as its RepresentationIdentifier; expected Axis");
        with("Axis", "Curve", curve).fails_at(1, &format!("\"Curve\" as its RepresentationType; expected {axis_type}"));
        with("Axis", axis_type, "IfcLine").fails_at(1, &format!("holds IfcLine #5; expected {curve}"));
    }
}

#[test]
fn letter_case_matters_to_some_rules_only() {
    let with =
        |rule, product, axis_type| said(rule, &(drawn(product, "AXIS", axis_type, "#5") + "#5=IfcGradientCurve();"));
    with(&ALS007, "IfcAlignmentVertical", "curve3d").passes();
    with(&ALS006, "IfcAlignmentHorizontal", "Curve2D").fails_at(1, "\"AXIS\"");
}

#[test]
fn an_alignments_curve_suits_its_labels() {
    let with = |identifier, representation_type, item: &str| {
        said(&ALS005, &format!("{} #5={item}();", drawn("IfcAlignment", identifier, representation_type, "#5")))
    };
    with("Axis", "Curve2D", "IfcCompositeCurve").passes();
    with("Axis", "Curve3D", "IfcSegmentedReferenceCurve").passes();
    with("Axis", "Curve3D", "IfcIndexedPolyCurve").passes();
    with("FootPrint", "Curve2D", "IfcPolyline").passes();
    with("Footprint", "Curve2D", "IfcPolyline").fails_at(1, "expected Axis or FootPrint");
    with("FootPrint", "Curve3D", "IfcPolyline").fails_at(1, "expected Curve2D");
    with("FootPrint", "Curve2D", "IfcCircle").fails_at(1, "holds IfcCircle #5");
    with("Axis", "Curve2D", "IfcGradientCurve").fails_at(1, "holds IfcGradientCurve #5");
    with("Axis", "Curve3D", "IfcCompositeCurve").fails_at(1, "holds IfcCompositeCurve #5");
}

/// An alignment drawn by the gradient curve #5 over the plan #6.
fn profile(gradient: &str, plan: &str, segments: &str) -> String {
    let curves =
        format!("#5=IfcGradientCurve(Segments=({gradient}), BaseCurve=#6); #6=IfcCompositeCurve(Segments=({plan}));");
    drawn("IfcAlignment", "Axis", "Curve3D", "#5") + &curves + segments
}

#[test]
fn segments_are_of_one_entity() {
    let with = |gradient, plan| {
        said(&ALS011, &profile(gradient, plan, "#7=IfcCurveSegment(); #8=IfcCompositeCurveSegment();"))
    };
    with("#7", "#8,#8").passes();
    with("#7", "#7,#8").fails_at(6, "IfcCompositeCurveSegment #8; expected IfcCurveSegment throughout");
    with("#8", "#7").fails_at(5, "expected IfcCurveSegment throughout");
}

#[test]
fn segments_of_a_base_curve_are_measured_in_lengths_too() {
    let with = |measure: &str| {
        let segments = format!(
            "#7=IfcCurveSegment(SegmentStart=IFCLENGTHMEASURE(0.), SegmentLength=IFCLENGTHMEASURE(1.));
             #8=IfcCurveSegment(SegmentStart=IFCLENGTHMEASURE(0.), SegmentLength={measure}(1.));"
        );
        said(&ALS012, &profile("#7", "#8", &segments))
    };
    with("IFCLENGTHMEASURE").passes();
    with("IFCPARAMETERVALUE").fails_at(8, "SegmentLength is an IfcParameterValue; expected IfcLengthMeasure");
}

#[test]
fn a_curve_that_rests_on_itself_is_read_once() {
    let curves = "#5=IfcGradientCurve(Segments=(#7), BaseCurve=#5);
        #7=IfcCurveSegment(SegmentStart=IFCPARAMETERVALUE(0.), SegmentLength=IFCPARAMETERVALUE(1.), ParentCurve=#5);";
    said(&ALS012, &(drawn("IfcAlignment", "Axis", "Curve3D", "#5") + curves)).fails_at(7, "SegmentStart");
}

#[test]
fn a_curve_ends_open_and_with_no_length() {
    let with = |transition: &str, length: &str| {
        let last = format!("#8=IfcCurveSegment(Transition=.{transition}., SegmentLength=IFCLENGTHMEASURE({length}));");
        said(&ALS015, &profile("#7,#8", "#7", &("#7=IfcCurveSegment();".to_owned() + &last)))
    };
    with("DISCONTINUOUS", "0.").passes();
    with("DISCONTINUOUS", "-3.").fails_at(1, "IfcCurveSegment #8, of length -3; expected length 0");
    with("CONTINUOUS", "0.").fails_at(1, "which is CONTINUOUS; expected DISCONTINUOUS");
}

#[test]
fn a_measure_that_the_schema_does_not_allow_hides_no_fault() {
    let with = |rule, length: &str| {
        let segments = format!(
            "#7=IfcCurveSegment(Transition=.CONTINUOUS., SegmentStart=IFCLENGTHMEASURE(0.), SegmentLength={length});
             #8=IfcCurveSegment(SegmentStart=IFCLENGTHMEASURE(0.), SegmentLength=IFCLENGTHMEASURE(1.));"
        );
        said_despite_faults(rule, &profile("#7", "#8", &segments))
    };
    let draft = "IFCNONNEGATIVELENGTHMEASURE(0.)";
    with(&ALS012, draft).fails_at(7, "SegmentLength is an IfcNonNegativeLengthMeasure; expected IfcLengthMeasure");
    with(&ALS012, "0.").is_unfinished();
    with(&ALS015, draft).fails_at(1, "which is CONTINUOUS; expected DISCONTINUOUS");
}
