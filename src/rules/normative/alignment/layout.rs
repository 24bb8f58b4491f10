//! The three layouts of an alignment, and the ways from an alignment to its parts and curves.

use rustc_hash::FxHashSet;

use crate::model::{Instance, Model};
use crate::rules::Verdict;
use crate::schema::{A, E};

/// The entities that describe one of the three layouts.
pub struct Layout {
    pub entity: E,
    /// The design parameters of its segments, and their attribute for a segment's length.
    pub parameters: E,
    pub length: A,
    /// The curve that draws it.
    pub curve: E,
}

pub const HORIZONTAL: Layout = Layout {
    entity: E::IfcAlignmentHorizontal,
    parameters: E::IfcAlignmentHorizontalSegment,
    length: A::SegmentLength,
    curve: E::IfcCompositeCurve,
};

pub const VERTICAL: Layout = Layout {
    entity: E::IfcAlignmentVertical,
    parameters: E::IfcAlignmentVerticalSegment,
    length: A::HorizontalLength,
    curve: E::IfcGradientCurve,
};

pub const CANT: Layout = Layout {
    entity: E::IfcAlignmentCant,
    parameters: E::IfcAlignmentCantSegment,
    length: A::HorizontalLength,
    curve: E::IfcSegmentedReferenceCurve,
};

pub const LAYOUTS: [Layout; 3] = [HORIZONTAL, VERTICAL, CANT];

impl Layout {
    /// The layouts of this kind that `alignment` nests.
    pub fn of<'m>(&self, alignment: Instance<'m>) -> impl Iterator<Item = Instance<'m>> {
        nested(alignment).filter(|part| part.is(self.entity))
    }

    /// The design parameters of `segment`, if they are of this layout's kind.
    pub fn design<'m>(&self, segment: Instance<'m>) -> Option<Instance<'m>> {
        segment.get(A::DesignParameters).instance().filter(|parameters| parameters.is(self.parameters))
    }

    /// The curve that draws this layout in the shape of `alignment`. Of several, the last.
    pub fn curve_of<'m>(&self, alignment: Instance<'m>) -> Option<Instance<'m>> {
        let is_wanted = |curve: &Instance<'_>| curve.entity() == self.curve;
        items(alignment).filter(is_wanted).last().or_else(|| {
            // A cant curve shows the gradient curve under it, which therefore need not be an item as well.
            let cant = items(alignment).find(|item| self.entity == VERTICAL.entity && item.is(CANT.curve))?;
            cant.get(A::BaseCurve).instance().filter(is_wanted)
        })
    }
}

/// Runs `check` on every horizontal, vertical and cant layout.
pub fn each_layout<'m>(
    model: &'m Model<'_>,
    verdict: &mut Verdict,
    check: impl Fn(&Layout, Instance<'m>, &mut Verdict) + Sync,
) {
    for kind in &LAYOUTS {
        verdict.each(model.all(kind.entity), |layout, verdict| check(kind, layout, verdict));
    }
}

/// What `whole` nests, in order, through all its relationships.
pub fn nested(whole: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    whole.inverse(A::IsNestedBy).flat_map(|nesting| nesting.get(A::RelatedObjects).instances())
}

/// The items of all the representations of `product`.
pub fn items(product: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    product.representations().flat_map(|representation| representation.get(A::Items).instances())
}

/// Runs `check` once on each composite curve that an alignment's `wanted` representations lead to, however
/// indirectly.
pub fn each_curve<'m>(
    model: &'m Model<'_>,
    verdict: &mut Verdict,
    wanted: impl Fn(Instance<'m>) -> bool,
    mut check: impl FnMut(Instance<'m>, &mut Verdict),
) {
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    for alignment in model.all(E::IfcAlignment) {
        verdict.watch(|_| {
            let representations = alignment.representations().filter(|&representation| wanted(representation));
            pending.extend(representations.flat_map(|representation| representation.get(A::Items).instances()));
        });
        while let Some(instance) = pending.pop() {
            crate::deadline::tick();
            if instance.is_any(&[E::IfcCartesianPoint, E::IfcDirection]) || !seen.insert(instance.index()) {
                continue;
            }
            if instance.is(E::IfcCompositeCurve) {
                verdict.watch(|verdict| check(instance, verdict));
            }
            pending.extend(instance.references());
        }
    }
}
