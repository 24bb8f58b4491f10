//! Styles, layers, textures, and the annotations and dimensions of IFC2X3.

use super::causes::APPEARANCE;
use super::clause::{Breach, Clause, rule};
use super::dimension::dimension_is;
use super::terms::{about, all_are, any_set, at, at_most, at_most_one, count, is, is_not, length, length_is};
use super::types::is_of_type;
use super::values::{not_negative, one_of, positive, type_of, within};
use crate::model::{Instance, Value};
use crate::schema::A::*;
use crate::schema::E::*;
use crate::schema::{E, Symbol, T};

const COLOURS: &[E] = &[IfcColourSpecification, IfcPreDefinedColour];
const DIMENSIONS: &[E] = &[IfcAngularDimension, IfcDiameterDimension, IfcLinearDimension, IfcRadiusDimension];

pub static CLAUSES: &[Clause] = &[
    rule(&APPEARANCE, &[IfcStyledItem], "WR11", |it| length_is(it, Styles, 1)),
    rule(&APPEARANCE, &[IfcStyledItem], "WR12 ApplicableItem", |it| is_not(it, Item, &[IfcStyledItem])),
    rule(&APPEARANCE, &[IfcPresentationLayerAssignment], "ApplicableItems", |it| {
        is(it, AssignedItems, &[IfcShapeRepresentation, IfcGeometricRepresentationItem, IfcMappedItem])
    }),
    // Erratum: IFC4X3_ADD2 does not write these names in capitals, so nothing would match.
    rule(&APPEARANCE, &[IfcPresentationLayerWithStyle], "ApplicableOnlyToItems", |it| {
        is(it, AssignedItems, &[IfcGeometricRepresentationItem, IfcMappedItem])
    }),
    rule(&APPEARANCE, &[IfcCurveStyle], "WR11 MeasureOfWidth", |it| {
        at(it, CurveWidth, |width| match width.type_name()? {
            T::IfcPositiveLengthMeasure => None,
            T::IfcDescriptiveMeasure => one_of(width, "by layer"),
            other => Some(format!("found {}; expected IfcPositiveLengthMeasure, or the words by layer", other.name())),
        })
    }),
    rule(&APPEARANCE, &[IfcCurveStyle], "IdentifiableCurveStyle", |it| {
        any_set(it, &[CurveFont, CurveWidth, CurveColour])
    }),
    rule(&APPEARANCE, &[IfcCurveStyleFontPattern], "WR01 VisibleLengthGreaterEqualZero", |it| {
        at(it, VisibleSegmentLength, not_negative)
    }),
    rule(&APPEARANCE, &[IfcFillAreaStyle], "WR11 MaxOneColour", |it| at_most_one(it, FillStyles, COLOURS)),
    rule(&APPEARANCE, &[IfcFillAreaStyle], "WR12 MaxOneExtHatchStyle", |it| {
        at_most_one(it, FillStyles, &[IfcExternallyDefinedHatchStyle])
    }),
    rule(&APPEARANCE, &[IfcFillAreaStyle], "WR13 ConsistentHatchStyleDef", consistent_fill),
    rule(&APPEARANCE, &[IfcFillAreaStyleHatching], "WR21", |it| {
        is_not(it, StartOfNextHatchLine, &[IfcTwoDirectionRepeatFactor])
    }),
    rule(&APPEARANCE, &[IfcFillAreaStyleHatching], "WR22 PatternStart2D", |it| dimension_is(it, PatternStart, 2)),
    rule(&APPEARANCE, &[IfcFillAreaStyleHatching], "WR23 RefHatchLine2D", |it| {
        dimension_is(it, PointOfReferenceHatchLine, 2)
    }),
    rule(&APPEARANCE, &[IfcSurfaceStyle], "WR11 MaxOneShading", |it| {
        at_most_one(it, Styles, &[IfcSurfaceStyleShading])
    }),
    rule(&APPEARANCE, &[IfcSurfaceStyle], "WR12 MaxOneLighting", |it| {
        at_most_one(it, Styles, &[IfcSurfaceStyleLighting])
    }),
    rule(&APPEARANCE, &[IfcSurfaceStyle], "WR13 MaxOneRefraction", |it| {
        at_most_one(it, Styles, &[IfcSurfaceStyleRefraction])
    }),
    rule(&APPEARANCE, &[IfcSurfaceStyle], "WR14 MaxOneTextures", |it| {
        at_most_one(it, Styles, &[IfcSurfaceStyleWithTextures])
    }),
    rule(&APPEARANCE, &[IfcSurfaceStyle], "WR15 MaxOneExtDefined", |it| {
        at_most_one(it, Styles, &[IfcExternallyDefinedSurfaceStyle])
    }),
    rule(&APPEARANCE, &[IfcTextLiteralWithExtent], "WR31", |it| is_not(it, Extent, &[IfcPlanarBox])),
    rule(&APPEARANCE, &[IfcTextStyleFontModel], "WR31 MeasureOfFontSize", |it| {
        at(it, FontSize, |size| match is_of_type(it.model().schema, size, T::IfcLengthMeasure) {
            true => positive(size),
            false => Some(format!("found {}; expected a length", type_of(size)?)),
        })
    }),
    rule(&APPEARANCE, &[IfcBlobTexture], "WR11 SupportedRasterFormat", |it| {
        at(it, RasterFormat, |format| one_of(format, "BMP, JPG, GIF, PNG"))
    }),
    rule(&APPEARANCE, &[IfcBlobTexture], "RasterCodeByteStream", |it| at(it, RasterCode, whole_bytes)),
    rule(&APPEARANCE, &[IfcPixelTexture], "WR21 MinPixelInS", |it| at(it, Width, positive)),
    rule(&APPEARANCE, &[IfcPixelTexture], "WR22 MinPixelInT", |it| at(it, Height, positive)),
    rule(&APPEARANCE, &[IfcPixelTexture], "WR23 NumberOfColours", |it| {
        at(it, ColourComponents, |number| within(number, 1.0..=4.0))
    }),
    rule(&APPEARANCE, &[IfcPixelTexture], "WR24 SizeOfPixelList", |it| {
        let (found, expected) =
            (length(it.get(Pixel))?, it.get(Width).integer()?.saturating_mul(it.get(Height).integer()?));
        (found as i64 != expected)
            .then(|| format!("Pixel: found {found} elements; expected {expected}, Width times Height"))
    }),
    rule(&APPEARANCE, &[IfcPixelTexture], "PixelAsByteAndSameLength", |it| {
        let pixels = it.get(Pixel);
        let expected = bits(pixels.item(0))?;
        let other = || pixels.items().filter_map(bits).find(|&found| found != expected);
        let uneven = || other().map(|found| format!("found {found} bits; expected {expected} like the first"));
        about(Pixel, whole_bytes(pixels.item(0)).or_else(uneven))
    }),
    rule(&APPEARANCE, &[IfcTextureMap], "WR11", |it| {
        let faceted = &[IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcFacetedBrep, IfcFacetedBrepWithVoids];
        about(AnnotatedSurface, is(it.inverse(AnnotatedSurface).next()?, Item, faceted))
    }),
    rule(&APPEARANCE, &[IfcDraughtingPreDefinedColour], "WR31 PreDefinedColourNames", |it| {
        named(it, "black, red, green, blue, yellow, magenta, cyan, white, by layer")
    }),
    rule(&APPEARANCE, &[IfcDraughtingPreDefinedCurveFont], "WR31 PreDefinedCurveFontNames", |it| {
        named(it, "continuous, chain, chain double dash, dashed, dotted, by layer")
    }),
    rule(&APPEARANCE, &[IfcDraughtingPreDefinedTextFont], "WR31", |it| {
        named(it, "ISO 3098-1 font A, ISO 3098-1 font B")
    }),
    rule(&APPEARANCE, &[IfcPreDefinedDimensionSymbol], "WR31", |it| {
        let names = "arc length, conical taper, counterbore, countersink, depth, diameter, plus minus, radius, slope, \
                     spherical diameter, spherical radius, square";
        named(it, names)
    }),
    rule(&APPEARANCE, &[IfcPreDefinedPointMarkerSymbol], "WR31", |it| {
        named(it, "asterisk, circle, dot, plus, square, triangle, x")
    }),
    rule(&APPEARANCE, &[IfcPreDefinedTerminatorSymbol], "WR31", |it| {
        let names = "blanked arrow, blanked box, blanked dot, dimension origin, filled arrow, filled box, filled dot, \
                     integral symbol, open arrow, slash, unfilled arrow";
        named(it, names)
    }),
    rule(&APPEARANCE, &[IfcAnnotationCurveOccurrence], "WR31", |it| is(it, Item, &[IfcCurve])),
    rule(&APPEARANCE, &[IfcAnnotationFillAreaOccurrence], "WR31", |it| is(it, Item, &[IfcAnnotationFillArea])),
    rule(&APPEARANCE, &[IfcAnnotationSymbolOccurrence], "WR31", |it| is(it, Item, &[IfcDefinedSymbol])),
    rule(&APPEARANCE, &[IfcAnnotationTextOccurrence], "WR31", |it| is(it, Item, &[IfcTextLiteral])),
    rule(&APPEARANCE, &[IfcAnnotationSurfaceOccurrence], "WR31", |it| {
        is(it, Item, &[IfcSurface, IfcFaceBasedSurfaceModel, IfcShellBasedSurfaceModel, IfcSolidModel])
    }),
    rule(&APPEARANCE, &[IfcAnnotationSurface], "WR01", |it| {
        let surfaces = &[
            IfcSurface,
            IfcFaceBasedSurfaceModel,
            IfcShellBasedSurfaceModel,
            IfcSolidModel,
            IfcBooleanResult,
            IfcCsgPrimitive3D,
        ];
        is(it, Item, surfaces)
    }),
    rule(&APPEARANCE, &[IfcDimensionCalloutRelationship], "WR11", |it| named(it, "primary, secondary")),
    rule(&APPEARANCE, &[IfcDimensionPair], "WR11", |it| named(it, "chained, parallel")),
    rule(&APPEARANCE, &[IfcDimensionCalloutRelationship, IfcDimensionPair], "WR12", |it| {
        is(it, RelatingDraughtingCallout, DIMENSIONS)
    }),
    rule(&APPEARANCE, &[IfcDimensionCalloutRelationship], "WR13", |it| {
        is_not(it, RelatedDraughtingCallout, &[IfcDimensionCurveDirectedCallout])
    }),
    rule(&APPEARANCE, &[IfcDimensionPair], "WR13", |it| is(it, RelatedDraughtingCallout, DIMENSIONS)),
    rule(&APPEARANCE, &[IfcDimensionCurve], "WR51", |it| {
        let mut users = Vec::new();
        it.is_referenced().then(|| it.model().referrers(it.index(), &mut users));
        let used = it.model().among(&users).any(|user| user.is(IfcDraughtingCallout));
        (!used).then(|| "found it in no IfcDraughtingCallout; expected at least one".to_owned())
    }),
    rule(&APPEARANCE, &[IfcDimensionCurve], "WR52", |it| {
        [Symbol::ORIGIN, Symbol::TARGET].into_iter().find_map(|role| {
            let found = it.inverse(AnnotatedBySymbols).filter(|end| end.get(Role).symbol() == Some(role)).count();
            (found > 1).then(|| format!("found {found} terminators with Role .{}.; expected at most 1", role.name()))
        })
    }),
    rule(&APPEARANCE, &[IfcDimensionCurve], "WR53", |it| {
        about(AnnotatedBySymbols, all_are(it.inverse(AnnotatedBySymbols), &[IfcDimensionCurveTerminator]))
    }),
    rule(&APPEARANCE, &[IfcDimensionCurveTerminator], "WR61", |it| is(it, AnnotatedCurve, &[IfcDimensionCurve])),
    rule(&APPEARANCE, &[IfcDimensionCurveDirectedCallout], "WR41", |it| {
        let found = count(it.get(Contents).instances(), &[IfcDimensionCurve]);
        (found != 1).then(|| format!("Contents: found {found} of IfcDimensionCurve; expected 1"))
    }),
    rule(&APPEARANCE, &[IfcDimensionCurveDirectedCallout], "WR42", |it| {
        at(it, Contents, |contents| at_most(2, contents.instances(), &[IfcProjectionCurve]))
    }),
    rule(&APPEARANCE, &[IfcStructuredDimensionCallout], "WR31", |it| {
        let mut texts = it.get(Contents).instances().filter(|content| content.is(IfcAnnotationTextOccurrence));
        let names = "dimension value, tolerance value, unit text, prefix text, suffix text";
        about(Contents, texts.find_map(|text| named(text, names)))
    }),
];

fn named(it: Instance<'_>, names: &str) -> Breach {
    at(it, Name, |name| one_of(name, names))
}

fn consistent_fill(it: Instance<'_>) -> Breach {
    let styles = it.get(FillStyles);
    let of = |entities| count(styles.instances(), entities);
    let message = if of(&[IfcExternallyDefinedHatchStyle]) > 0 && styles.count() > 1 {
        "found an external hatch style beside another style; expected it alone"
    } else if of(COLOURS) > 1 {
        "found several colours; expected at most one"
    } else if of(&[IfcFillAreaStyleHatching]) > 0 && of(&[IfcFillAreaStyleTiles]) > 0 {
        "found both hatching and tiles; expected one or the other"
    } else {
        return None;
    };
    about(FillStyles, Some(message.to_owned()))
}

/// A binary is hexadecimal digits in quotes, after one digit that says how many of their bits are unused.
fn bits(binary: Value<'_>) -> Option<usize> {
    let [_, unused, digits @ .., _] = binary.spelling()? else { return None };
    (4 * digits.len()).checked_sub(usize::from(unused.checked_sub(b'0')?))
}

fn whole_bytes(binary: Value<'_>) -> Breach {
    bits(binary).filter(|bits| !bits.is_multiple_of(8)).map(|bits| format!("found {bits} bits; expected whole bytes"))
}
