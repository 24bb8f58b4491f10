use std::f64::consts::{FRAC_PI_2, PI};

use super::super::continuity::{ALS016, ALS017};
use super::super::curve;
use super::{drawn, said, said_despite_faults};
use crate::model::fixture::model;
use crate::model::units::raised;
use crate::schema::Version;

const LINE: &str = "IfcLine()";
const ORIGIN: [f64; 3] = [0.0; 3];

/// The segment `id`, placed at a point with a heading, which cuts a start and a length from `parent`.
fn segment(id: u32, transition: &str, [x, y, heading]: [f64; 3], parent: &str, [start, length]: [f64; 2]) -> String {
    let (sin, cos) = libm::sincos(heading);
    format!(
        "#{id}=IFCCURVESEGMENT(.{transition}.,#{id}1,
             IFCLENGTHMEASURE({start:.17}),IFCLENGTHMEASURE({length:.17}),#{id}4);
         #{id}1=IFCAXIS2PLACEMENT2D(#{id}2,#{id}3); #{id}2=IFCCARTESIANPOINT(({x:.17},{y:.17}));
         #{id}3=IFCDIRECTION(({cos:.17},{sin:.17})); #{id}4={parent};"
    )
}

fn end(parent: &str, cut: [f64; 2]) -> Option<[f64; 3]> {
    let model = model(Version::Ifc4x3Add2, &segment(6, "CONTINUOUS", ORIGIN, parent, cut));
    curve::end(model.numbered(6)).map(|end| [end.point[0], end.point[1], end.heading])
}

#[track_caller]
fn assert_ends(parent: &str, cut: [f64; 2], expected: [f64; 3]) {
    let found = end(parent, cut).unwrap();
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{parent}: {found:?}, not {expected:?}");
}

#[test]
fn lines_and_circles_run_either_way() {
    assert_ends(LINE, [5.0, 20.0], [20.0, 0.0, 0.0]);
    assert_ends(LINE, [5.0, -20.0], [20.0, 0.0, 0.0]);
    assert_ends("IfcCircle(Radius=100.)", [70.0, 50.0 * PI], [100.0, 100.0, FRAC_PI_2]);
    assert_ends("IfcCircle(Radius=100.)", [0.0, -50.0 * PI], [100.0, -100.0, -FRAC_PI_2]);
}

#[test]
fn a_clothoid_meets_the_fresnel_integrals() {
    let (length, [c, s]) = (100.0 * PI.sqrt(), [0.779_893_400_376_822_8, 0.438_259_147_390_354_8]);
    assert_ends("IfcClothoid(ClothoidConstant=100.)", [0.0, length], [length * c, length * s, FRAC_PI_2]);
    assert_ends("IfcClothoid(ClothoidConstant=-100.)", [0.0, length], [length * c, -length * s, -FRAC_PI_2]);
    // The same piece, from its tight end.
    assert_ends("IfcClothoid(ClothoidConstant=-100.)", [-length, length], [length * s, length * c, FRAC_PI_2]);
}

/// Each leads from a straight into a radius of 300 in 100. The figures come from integrating each transition's
/// textbook curvature with mpmath.
#[test]
fn the_other_spirals_meet_their_textbook_curvatures() {
    // The term that adds `share` of the final curvature, at the end, through this power of the distance.
    let term = |share: f64, power: i32| {
        let size = libm::pow(300.0 * raised(100.0, power) / share.abs(), 1.0 / f64::from(power + 1));
        format!("{:.15}", size.copysign(share))
    };
    let cases = [
        (
            format!("IfcThirdOrderPolynomialSpiral(CubicTerm={}, QuadraticTerm={})", term(-2.0, 3), term(3.0, 2)),
            [99.74680641746, 4.98981104238],
        ),
        (
            format!("IfcCosineSpiral(CosineTerm={}, ConstantTerm={})", term(-0.5, 0), term(0.5, 0)),
            [99.74845535774, 4.94582068772],
        ),
        (
            format!("IfcSineSpiral(SineTerm={}, LinearTerm={})", term(-0.5 / PI, 0), term(1.0, 1)),
            [99.75698050972, 4.70132070248],
        ),
        (
            format!(
                "IfcSeventhOrderPolynomialSpiral(SepticTerm={}, SexticTerm={}, QuinticTerm={}, QuarticTerm={})",
                term(-20.0, 7),
                term(70.0, 6),
                term(-84.0, 5),
                term(35.0, 4)
            ),
            [99.75951165772, 4.61980616517],
        ),
    ];
    for (spiral, [x, y]) in cases {
        assert_ends(&spiral, [0.0, 100.0], [x, y, 1.0 / 6.0]);
    }
}

#[test]
fn a_polynomial_is_measured_along_its_arc() {
    // The parabola of half the square, from 0 to 1 and from -1 to 0.
    let (parabola, length) =
        ("IfcPolynomialCurve(CoefficientsX=(0.,1.), CoefficientsY=(7.,0.,0.5))", (2f64.sqrt() + 1f64.asinh()) / 2.0);
    assert_ends(parabola, [0.0, length], [1.0, 0.5, PI / 4.0]);
    assert_ends(parabola, [0.0, -length], [1.0, -0.5, -PI / 4.0]);
    assert_ends(parabola, [-length, length], [1.5 / 2f64.sqrt(), 0.5 / 2f64.sqrt(), PI / 4.0]);
}

#[test]
fn parameters_follow_each_curves_own_scale() {
    let length = |parent: &str, cut, rest: &str| {
        let data = segment(6, "CONTINUOUS", ORIGIN, parent, cut).replace("IFCLENGTHMEASURE", "IFCPARAMETERVALUE");
        curve::length(model(Version::Ifc4x3Add2, &(data + rest)).numbered(6)).unwrap()
    };
    let parabola = "IfcPolynomialCurve(CoefficientsX=(0.,1.), CoefficientsY=(0.,0.,0.5))";
    for (found, expected) in [
        (length("IfcLine(Dir=#9)", [1.0, 4.0], "#9=IfcVector(Magnitude=2.5);"), 10.0),
        (length("IfcCircle(Radius=100.)", [1.0, -0.5], ""), -50.0),
        (length("IfcClothoid(ClothoidConstant=-100.)", [0.0, 1.0], ""), 100.0 * PI.sqrt()),
        (length(parabola, [-1.0, 2.0], ""), 2f64.sqrt() + 1f64.asinh()),
    ] {
        assert!((found - expected).abs() < 1e-9, "{found}, not {expected}");
    }
}

#[test]
fn a_curve_without_a_usable_shape_has_no_end() {
    for parent in [
        "IfcEllipse()",
        "IfcCircle(Radius=0.)",
        "IfcClothoid(ClothoidConstant=0.001)",
        "IfcClothoid(ClothoidConstant=1.E-300)",
        "IfcPolynomialCurve(CoefficientsX=(1.,0.), CoefficientsY=(1.,0.))",
    ] {
        assert_eq!(end(parent, [0.0, 100.0]), None, "{parent}");
    }
}

/// An alignment whose curve has the segment #6, 100 long, and then #7, which starts at `next`.
fn joint(curve: &str, transition: &str, first: [f64; 3], parent: &str, next: [f64; 3]) -> String {
    let representation_type = if curve == "IfcGradientCurve" { "Curve3D" } else { "Curve2D" };
    drawn("IfcAlignment", "Axis", representation_type, "#5")
        + &format!("#5={curve}(Segments=(#6,#7));")
        + &segment(6, transition, first, parent, [0.0, 100.0])
        + &segment(7, "DISCONTINUOUS", next, LINE, [0.0, 0.0])
}

#[test]
fn a_plan_joins_as_its_transitions_promise() {
    let with = |transition, next| said(&ALS016, &joint("IfcCompositeCurve", transition, ORIGIN, LINE, next));
    with("CONTSAMEGRADIENT", [100.0, 0.00009, 9e-7]).passes();
    with("CONTINUOUS", [100.0, 0.0, 0.5]).passes();
    with("DISCONTINUOUS", [0.0, 50.0, 0.5]).passes();
    with("CONTINUOUS", [100.0, 0.0002, 0.0])
        .fails_at(6, "#7 with a gap of 2.000e-4; expected at most the precision, 1e-4");
    with("CONTSAMEGRADIENT", [100.0, 0.0, 2e-6]).fails_at(6, "a kink of 2.000e-6 radians; expected at most 1.000e-6");
    with("CONTSAMEGRADIENTSAMECURVATURE", [100.0, 1.0, 1.0]).fails_at(6, "a gap of");
}

#[test]
fn heading_due_west_is_no_kink() {
    let data = joint("IfcCompositeCurve", "CONTSAMEGRADIENT", [0.0, 0.0, PI - 1e-9], LINE, [-100.0, 0.0, 1e-9 - PI]);
    said(&ALS016, &data).passes();
}

#[test]
fn a_profile_joins_as_its_transitions_promise() {
    let slope = libm::atan(0.75);
    let with = |next| said(&ALS017, &joint("IfcGradientCurve", "CONTSAMEGRADIENT", [0.0, 10.0, slope], LINE, next));
    with([80.0, 70.0, slope]).passes();
    with([100.0, 85.0, slope]).fails_at(6, "a gap of 2.500e1");
    with([80.0, 70.0, libm::atan(0.751)]).fails_at(6, "a change of gradient of 1.000e-3");
}

#[test]
fn a_joint_that_cannot_be_computed_does_not_pass() {
    let with = |parent| joint("IfcCompositeCurve", "CONTINUOUS", ORIGIN, parent, [100.0, 0.0, 0.0]);
    said(&ALS016, &with("IfcEllipse()")).is_unfinished();
    said(&ALS016, &with("IfcSineSpiral(SineTerm=1.E9)").replace("IFCLENGTHMEASURE", "IFCPARAMETERVALUE"))
        .is_unfinished();
}

#[test]
fn a_lost_segment_is_no_gap_between_its_neighbours() {
    let data = joint("IfcCompositeCurve", "CONTINUOUS", ORIGIN, LINE, [150.0, 0.0, 0.0]);
    said_despite_faults(&ALS016, &data.replace("(#6,#7)", "(#6,#99,#7)")).is_unfinished();
}
