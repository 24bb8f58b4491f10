use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::super::profiles::{SWE001, SWE002};
use super::super::spline::Spline;
use super::Sketch;
use crate::model::fixture::model;
use crate::model::point::Point;
use crate::rules::fixture::{Said, check};
use crate::schema::Version::{Ifc2x3, Ifc4};

impl Sketch {
    fn polyline(&mut self, points: &[[f64; 2]]) -> String {
        let points = self.points(points);
        format!("IFCPOLYLINE(({points}))")
    }

    fn arc(&mut self, centre: [f64; 2], radius: f64, trims: [f64; 2], sense: &str) -> String {
        let centre = self.point(&centre);
        let position = self.add(&format!("IFCAXIS2PLACEMENT2D({centre},$)"));
        let circle = self.add(&format!("IFCCIRCLE({position},{radius:?})"));
        let [from, to] = trims.map(|trim| format!("(IFCPARAMETERVALUE({trim:?}))"));
        format!("IFCTRIMMEDCURVE({circle},{from},{to},{sense},.PARAMETER.)")
    }

    fn composite(&mut self, parts: &[(&str, &str)]) -> String {
        let segment = |(curve, same_sense): &(&str, &str)| {
            let curve = self.add(curve);
            self.add(&format!("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,{same_sense},{curve})"))
        };
        format!("IFCCOMPOSITECURVE(({}),.F.)", parts.iter().map(segment).collect::<Vec<_>>().join(","))
    }

    /// Judges a profile whose outer curve, #3, is this record.
    fn judge(&self, precision: f64, curve: &str) -> Said {
        let solid = "#1=IfcExtrudedAreaSolid(SweptArea=#2); #2=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#3);";
        check(&SWE001, Ifc4, &self.shown(precision, &format!("{solid} #3={curve};")))
    }
}

fn polygon(precision: f64, points: &[[f64; 2]]) -> Said {
    let mut sketch = Sketch::default();
    let curve = sketch.polyline(&[points, &points[..1]].concat());
    sketch.judge(precision, &curve)
}

#[test]
fn a_boundary_does_not_cross_touch_or_fold() {
    polygon(1e-5, &[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [2.0, 2.0]]).passes();
    polygon(1e-5, &[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]])
        .fails_at(3, "crosses itself at (1, 1); expected a simple closed curve (in the shape of IfcWall #9)");
    polygon(1e-5, &[[0.0, 0.0], [3.0, 0.0], [2.0, 0.0], [2.0, 2.0]]).fails_at(3, "turns back along itself at (3, 0)");
    let notch = |precision, depth| polygon(precision, &[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [1.0, depth], [0.0, 2.0]]);
    notch(1e-3, 5e-4).fails_at(3, "touches itself at (1, 0.0005)");
    notch(1e-5, 5e-4).passes();
    notch(1e-8, 5e-7).passes();
    notch(0.0, 0.0).fails_at(3, "touches itself");
}

#[test]
fn repeated_points_are_left_to_their_own_rules() {
    polygon(1e-5, &[[0.0, 0.0], [1.0, 0.0], [1.0, 1e-6], [1.0, 1.0], [0.0, 0.0]]).passes();
    polygon(1e-5, &[[1.0, 1.0]; 4]).passes();
}

#[test]
fn inner_curves_are_judged_once_however_many_profiles_share_them() {
    let mut sketch = Sketch::default();
    let curve = sketch.polyline(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0], [0.0, 0.0]]);
    let profile = "IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,#4,(#3))";
    let data = format!("{} #1={profile}; #2={profile}; #3={curve}; #4=IfcCircle();", sketch.data);
    check(&SWE001, Ifc2x3, &data).fails_at(3, "crosses itself");
}

/// A box of this height, with a half circle in place of its top.
fn vault(height: f64, trims: [f64; 2], sense: &str, same_sense: &str, units: &str) -> Said {
    let mut sketch = Sketch { data: units.into(), count: 0 };
    let walls = sketch.polyline(&[[-1.0, 0.0], [-1.0, -height], [1.0, -height], [1.0, 0.0]]);
    let arc = sketch.arc([0.0, 0.0], 1.0, trims, sense);
    let curve = sketch.composite(&[(&walls, ".T."), (&arc, same_sense)]);
    sketch.judge(1e-5, &curve)
}

#[test]
fn arcs_follow_their_trims_and_senses() {
    vault(0.5, [0.0, PI], ".T.", ".T.", "").passes();
    vault(0.5, [PI, 0.0], ".F.", ".F.", "").passes();
    vault(2.0, [0.0, PI], ".F.", ".T.", "").passes();
    vault(0.5, [0.0, PI], ".F.", ".T.", "").fails_at(3, "crosses itself");
    vault(0.5, [0.0, PI], ".T.", ".F.", "").fails_at(3, "itself");
}

#[test]
fn trims_are_in_the_unit_of_the_project() {
    let degrees = "#20=IfcProject(UnitsInContext=#21); #21=IFCUNITASSIGNMENT((#22));
        #22=IFCCONVERSIONBASEDUNIT(#23,.PLANEANGLEUNIT.,'DEGREE',#24); #23=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);
        #24=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.01745),#25); #25=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);";
    vault(0.5, [0.0, 180.0], ".T.", ".T.", degrees).passes();
    vault(0.5, [0.0, 300.0], ".T.", ".T.", degrees).fails_at(3, "crosses itself");
}

#[test]
fn only_a_narrow_overshoot_between_segments_is_forgiven() {
    let said = |overshoot: f64| {
        let mut sketch = Sketch::default();
        let base = sketch.polyline(&[[0.0, 0.0], [1.0 + overshoot, 0.0]]);
        let rest = sketch.polyline(&[[1.0, 0.0], [1.0, 1.0], [0.0, 0.0]]);
        let curve = sketch.composite(&[(&base, ".T."), (&rest, ".T.")]);
        sketch.judge(1e-5, &curve)
    };
    said(0.001).passes();
    said(0.1).fails_at(3, "turns back");
}

#[test]
fn indexed_arcs_bulge_through_their_middle_point() {
    let said = |middle: f64| {
        let mut sketch = Sketch::default();
        let list = sketch.point_list(&[[0.0, 1.0], [0.0, 0.0], [9.0, 0.0], [9.0, 1.0], [4.5, middle]]);
        sketch.judge(1e-5, &format!("IFCINDEXEDPOLYCURVE({list},(IFCLINEINDEX((1,2,3,4)),IFCARCINDEX((4,5,1))),$)"))
    };
    [0.001, 1.0, 20.0].into_iter().for_each(|middle| said(middle).passes());
    said(-0.001).fails_at(3, "itself");
}

#[test]
fn chords_do_not_cross_where_their_arcs_do_not() {
    let mut sketch = Sketch::default();
    let (outer, inner) =
        (sketch.arc([0.0; 2], 1.00003, [0.0, 3.0], ".T."), sketch.arc([0.0; 2], 1.0, [2.9, 0.1], ".F."));
    // The ends are bridged by way of the inside, where nothing is in the way.
    let (left, right) = (sketch.polyline(&[[-0.5, 0.1], [-0.5, 0.2]]), sketch.polyline(&[[0.5, 0.1], [0.5, 0.0]]));
    let curve = sketch.composite(&[(&outer, ".T."), (&left, ".T."), (&inner, ".T."), (&right, ".T.")]);
    sketch.judge(1e-6, &curve).passes();
}

#[test]
fn lines_and_ellipses_are_trimmed_by_parameter_or_point() {
    let said = |length: f64| {
        let mut sketch = Sketch::default();
        sketch.data += "#20=IFCCARTESIANPOINT((0.,0.)); #21=IFCDIRECTION((0.,3.)); #22=IFCAXIS2PLACEMENT2D(#20,#21);
            #23=IFCELLIPSE(#22,2.,1.); #24=IFCCARTESIANPOINT((0.,2.)); #25=IFCCARTESIANPOINT((0.,-2.));
            #26=IFCVECTOR(#21,2.); #27=IFCLINE(#25,#26);";
        let line = format!("IFCTRIMMEDCURVE(#27,(#25),(IFCPARAMETERVALUE({length:?})),.T.,.PARAMETER.)");
        let curve = sketch.composite(&[(&line, ".T."), ("IFCTRIMMEDCURVE(#23,(#24),(#25),.T.,.CARTESIAN.)", ".T.")]);
        sketch.judge(1e-5, &curve)
    };
    said(2.0).passes();
    said(3.0).fails_at(3, "at (0, 4)");
}

#[test]
fn the_sense_gives_a_trimmed_line_its_direction() {
    let said = |trims: &str, sense: &str| {
        let mut sketch = Sketch::default();
        sketch.data += "#20=IFCCARTESIANPOINT((0.,0.)); #21=IFCCARTESIANPOINT((1.,0.)); #22=IFCDIRECTION((-1.,0.));
            #23=IFCVECTOR(#22,1.); #24=IFCLINE(#20,#23);";
        let line = format!("IFCTRIMMEDCURVE(#24,{trims},{sense},.CARTESIAN.)");
        let rest = sketch.polyline(&[[1.0, 0.0], [1.0, 1.0], [0.0, 0.0]]);
        let curve = sketch.composite(&[(&line, ".T."), (&rest, ".T.")]);
        sketch.judge(1e-5, &curve)
    };
    said("(#20),(#21)", ".F.").passes();
    said("(#21),(#20)", ".F.").passes();
    said("(#21),(#20)", ".T.").fails_at(3, "turns back");
}

#[test]
fn a_spline_may_loop() {
    let said = |reach: f64| {
        let mut sketch = Sketch::default();
        let points = sketch.points(&[[0.0, 0.0], [reach, 2.0], [1.0 - reach, 2.0], [1.0, 0.0]]);
        let spline = format!(
            "IfcBSplineCurveWithKnots(Degree=3, ControlPointsList=({points}), KnotMultiplicities=(4,4), Knots=(0.,1.))"
        );
        sketch.judge(1e-5, &spline)
    };
    said(0.0).passes();
    said(3.0).fails_at(3, "crosses itself at (0.5,");
}

#[test]
fn a_rational_bezier_curve_draws_a_quarter_circle() {
    let mut sketch = Sketch::default();
    let points = sketch.points(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    let curve = format!(
        "#1=IfcRationalBezierCurve(Degree=2, ControlPointsList=({points}), WeightsData=(1.,{FRAC_1_SQRT_2},1.));"
    );
    let model = model(Ifc2x3, &(sketch.data + &curve));
    let points: Vec<_> = Spline::read(model.numbered(1)).unwrap().points(1e-4, 1024).collect();
    assert_eq!([points[0], points[points.len() - 1]], [Point::xy(1.0, 0.0), Point::xy(0.0, 1.0)]);
    assert!(points.iter().all(|point| (point.length() - 1.0).abs() < 1e-12));
    assert!(points.windows(2).all(|chord| ((chord[0] + chord[1]) * 0.5).length() > 1.0 - 2e-4));
}

#[test]
fn a_curve_that_cannot_be_traced_is_not_passed() {
    let cycle = "IFCCOMPOSITECURVE((#4),.F.); #4=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#3)";
    Sketch::default().judge(1e-5, cycle).is_unfinished();
    Sketch::default().judge(1e-5, "IfcOffsetCurve2D()").is_unfinished();
    polygon(1e-5, &[[0.0, 0.0], [1e300, 0.0], [0.0, 1e300]]).is_unfinished();
}

#[test]
fn an_operator_does_not_mirror() {
    let data = |operator: &str| {
        format!(
            "#1=IfcDerivedProfileDef(Operator=#2); #2=IfcCartesianTransformationOperator2D{operator};
             #3=IFCDIRECTION((-1.,0.)); #4=IFCDIRECTION((0.,1.));"
        )
    };
    let said = |operator| check(&SWE002, Ifc4, &data(operator));
    said("(Axis1=#3)").passes();
    said("(Axis1=#4, Axis2=#3, Scale=2.)").passes();
    said("(Axis1=#3, Axis2=#4)").fails_at(1, "IfcCartesianTransformationOperator2D #2 mirrors the profile");
    said("nonUniform(Scale2=-1.)").fails_at(1, "mirrors");
    said("(Axis1=#3, Axis2=#3)").fails_at(1, "flattens");
    check(&SWE002, Ifc2x3, &data("(Axis1=#3, Axis2=#4)")).does_not_apply();
}

#[test]
fn a_tapered_sweep_has_no_mirrored_profile() {
    let said = |solid: &str| {
        check(&SWE002, Ifc4, &format!("#1={solid}; #2=IfcMirroredProfileDef(); #3=IfcCircleProfileDef();"))
    };
    said("IfcExtrudedAreaSolid(SweptArea=#2)").does_not_apply();
    said("IfcRevolvedAreaSolidTapered(SweptArea=#3, EndSweptArea=#2)").fails_at(1, "uses IfcMirroredProfileDef #2");
}

#[test]
fn a_single_arc_is_simple_however_often_it_is_trimmed() {
    let mut sketch = Sketch::default();
    let arc = sketch.arc([0.0, 0.0], 1.0, [0.0, 2.0], ".T.");
    let arc = sketch.add(&arc);
    sketch
        .judge(1e-5, &format!("IFCTRIMMEDCURVE({arc},(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(1.)),.T.,.PARAMETER.)"))
        .passes();
}
