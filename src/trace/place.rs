//! Where in a model a fault lies, and how much a fault there can matter.

use crate::finding::Impact;
use crate::schema::A;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Place {
    Unused,
    Bookkeeping,
    Appearance,
    Objects,
    Relationships,
    Types,
    Contexts,
    Units,
    Outlines,
    Materials,
    Properties,
    Scale,
    Elements,
    Placements,
    Shapes,
}

impl Place {
    /// The worst that a fault here can do.
    pub fn weight(self) -> Impact {
        if self >= Self::Scale {
            Impact::Element
        } else if self >= Self::Objects {
            Impact::Data
        } else {
            Impact::Form
        }
    }

    /// As it follows "in".
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Unused => "leftovers that nothing uses",
            Self::Bookkeeping => "data that importers do not need",
            Self::Appearance => "colours or layers",
            Self::Objects => "the attributes of objects",
            Self::Relationships => "the links between objects",
            Self::Types => "types",
            Self::Contexts => "the coordinate systems",
            Self::Units => "the units",
            Self::Outlines => "axes, footprints or other secondary shapes",
            Self::Materials => "materials",
            Self::Properties => "properties or quantities",
            Self::Scale => "the units of length or angle",
            Self::Elements => "the elements themselves",
            Self::Placements => "the positions of elements",
            Self::Shapes => "the shapes of elements",
        }
    }

    /// What a modeller can do about a malformed record here, before the exporter is mended.
    pub fn first_step(self) -> Option<&'static str> {
        match self {
            Self::Shapes | Self::Elements => Some(
                "Look for these elements in the receiver's tool, and redraw or simplify those that are missing or wrong.",
            ),
            Self::Placements => {
                Some("Check where these elements stand in the receiver's tool, and place again those that are off.")
            }
            Self::Scale => Some("Measure a known length and angle in the receiver's tool."),
            Self::Properties => {
                Some("Fill in or remove the values that the messages name, since empty or odd ones often set this off.")
            }
            _ => None,
        }
    }

    /// Where a fault lies that is in this place, and reaches an element only by way of `further`.
    pub(super) fn before(self, further: Self) -> Self {
        if further.weight() < self.weight() { further } else { self }
    }

    /// Where a fault in one attribute of a record in this place lies.
    pub(super) fn narrowed(self, attribute: A) -> Self {
        match (self, attribute) {
            _ if INCIDENTAL.contains(&attribute) => Self::Bookkeeping.before(self),
            (Self::Elements, A::ObjectPlacement) => Self::Placements,
            (Self::Elements, A::Representation | A::UAxes | A::VAxes | A::WAxes) => Self::Shapes,
            (Self::Elements, A::RelatingBuildingElement | A::RelatedOpeningElement) => Self::Shapes,
            (Self::Elements, _) | (Self::Scale, A::GlobalId | A::Name | A::RepresentationContexts) => Self::Objects,
            _ => self,
        }
    }
}

/// Attributes that only describe what others define, or that importers have no use for.
const INCIDENTAL: &[A] = &[
    A::AssemblyPlace,
    A::CompositionType,
    A::Description,
    A::Dimensions,
    A::Discrimination,
    A::InteriorOrExteriorSpace,
    A::KnotSpec,
    A::OwnerHistory,
    A::ProfileName,
    A::SelfIntersect,
    A::SurfaceForm,
    A::Transition,
    A::UClosed,
    A::VClosed,
];
