//! Each segment of an alignment's curve ends where the next one starts, as smoothly as it declares.

use std::f64::consts::{PI, TAU};

use super::curve::{self, Pose};
use super::layout::{HORIZONTAL, VERTICAL, each_curve};
use crate::finding::{Cause, Class, Effect, Fixer, Impact, Rule, Severity};
use crate::model::{Instance, Model};
use crate::rules::{Check, Verdict};
use crate::schema::{A, E, Symbol, Versions};

pub static ALS016: Rule<Check> = Rule {
    id: "ALS016",
    class: Class::Practice,
    severity: Severity::Warning,
    title: "The segments of an alignment's plan join without a gap or a kink",
    why: "The end of each segment is computed and compared with the start of the next, as far as its transition code \
          promises. A gap beyond the context's precision shifts whatever is placed along the route. Too few digits in \
          the export, or a precision finer than the design, are the usual causes.",
    source: "buildingSMART industry practice ALS016, version 3",
    cause: &Cause {
        shared: None,
        title: "An alignment's plan has gaps or kinks",
        effect: Effect::UpTo(Impact::Data),
        reason: "The route is drawn, and distances along it are off by the gap.",
        fixer: Fixer::Vendor,
        advice: "Check the joints that the messages name in the design tool. If they are sound there, export with more \
                 digits, or send this finding to the exporter's vendor.",
    },
    variants: &[],
    code: Check {
        schemas: Versions::IFC4X3,
        run: |model, verdict| joints(model, verdict, "Curve2D", HORIZONTAL.curve, kink),
    },
};

pub static ALS017: Rule<Check> = Rule {
    id: "ALS017",
    class: Class::Practice,
    severity: Severity::Warning,
    title: "The segments of an alignment's profile join without a gap or a kink",
    why: "The end of each segment of a gradient curve is computed and compared with the start of the next, as far as \
          its transition code promises. A common cause is a SegmentLength that holds the horizontal length, where the \
          length along the slope is meant.",
    source: "buildingSMART industry practice ALS017, version 4",
    cause: &Cause {
        shared: None,
        title: "An alignment's profile has gaps or kinks",
        effect: Effect::UpTo(Impact::Data),
        reason: "The route is drawn, and heights along it are off by the gap.",
        fixer: Fixer::Vendor,
        advice: "Check the joints that the messages name in the design tool. If they are sound there, export with more \
                 digits, or send this finding to the exporter's vendor.",
    },
    variants: &[],
    code: Check {
        schemas: Versions::IFC4X3,
        run: |model, verdict| joints(model, verdict, "Curve3D", VERTICAL.curve, change_of_gradient),
    },
};

/// The end of one segment and the start of the next.
struct Joint {
    end: Pose,
    start: Pose,
    /// The length of the segment that ends here.
    length: f64,
}

/// What is wrong with a joint at a given precision, if anything.
type Flaw = fn(&Joint, f64) -> Option<String>;

fn gap(Joint { end, start, .. }: &Joint, precision: f64) -> Option<String> {
    let gap = libm::hypot(end.point[0] - start.point[0], end.point[1] - start.point[1]);
    // Map coordinates are so large that their last digit can exceed a fine precision.
    let rounding = 4.0 * f64::EPSILON * libm::hypot(end.point[0], end.point[1]);
    (gap > precision + rounding).then(|| format!("a gap of {gap:.3e}; expected at most the precision, {precision:e}"))
}

/// A change of direction is allowed if it moves the far end of the segment by no more than the precision.
///
/// The Validation Service keeps the sign of the length here, and so allows any kink after a clockwise arc.
fn kink(joint: &Joint, precision: f64) -> Option<String> {
    let angle = ((joint.start.heading - joint.end.heading + PI).rem_euclid(TAU) - PI).abs();
    let allowed = libm::atan2(precision, joint.length);
    (angle > allowed).then(|| format!("a kink of {angle:.3e} radians; expected at most {allowed:.3e}"))
}

fn change_of_gradient(joint: &Joint, precision: f64) -> Option<String> {
    let change = (libm::tan(joint.start.heading) - libm::tan(joint.end.heading)).abs();
    (change > precision)
        .then(|| format!("a change of gradient of {change:.3e}; expected at most the precision, {precision:e}"))
}

fn joints(model: &Model<'_>, verdict: &mut Verdict, representation_type: &str, entity: E, bend: Flaw) {
    let (finest, _) = model.precision_bounds();
    let wanted = |it: Instance<'_>| it.get(A::RepresentationType).text().as_deref() == Some(representation_type);
    each_curve(model, verdict, wanted, |curve, verdict| {
        if curve.entity() != entity {
            return;
        }
        // A broken reference keeps its place, or the segments on either side of it would be taken to meet.
        let segments = curve.get(A::Segments).items();
        let segments = segments.map(|item| item.instance().filter(|segment| segment.is(E::IfcCurveSegment)));
        for pair in segments.clone().zip(segments.skip(1)) {
            if let (Some(segment), Some(next)) = pair {
                verdict.applies();
                verdict.watch(|verdict| joint(segment, next, finest, bend, verdict));
            }
        }
    });
}

fn joint(segment: Instance<'_>, next: Instance<'_>, finest: f64, bend: Flaw, verdict: &mut Verdict) {
    let flaws: &[Flaw] = match segment.get(A::Transition).symbol() {
        Some(Symbol::CONTINUOUS) => &[gap],
        Some(Symbol::CONTSAMEGRADIENT | Symbol::CONTSAMEGRADIENTSAMECURVATURE) => &[gap, bend],
        _ => return,
    };
    let (Some(end), Some(start), Some(length)) = (curve::end(segment), curve::start(next), curve::length(segment))
    else {
        return verdict.unfinished();
    };
    let flaw = |precision| flaws.iter().find_map(|flaw| flaw(&Joint { end, start, length }, precision));
    // The segment's own precision is dear to find, and a sound joint meets even the finest.
    if let Some(flaw) = flaw(finest).and_then(|_| flaw(segment.precision())) {
        verdict.fail_with(segment, || segment.fault_in_shape(format!("meets {next} with {flaw}")));
    }
}
