//! A value in four bytes.
//!
//! An instance's cells are its attributes in order, followed by the contents of its lists and typed values. Text and
//! numbers stay in the file and are decoded when read.

/// The payload says where, counted from the instance's own start in the text or in the cells.
pub mod tag {
    pub const UNSET: u32 = 0;
    pub const DERIVED: u32 = 1;
    pub const INVALID: u32 = 2;
    /// Holds the target's index; before linking, its instance number.
    pub const REFERENCE: u32 = 3;
    /// Before linking only: points at the text of an instance number too large for a cell.
    pub const FAR_REFERENCE: u32 = 4;
    /// Holds the symbol.
    pub const SYMBOL: u32 = 5;
    // These point into the text.
    pub const INTEGER: u32 = 6;
    pub const REAL: u32 = 7;
    pub const STRING: u32 = 8;
    pub const BINARY: u32 = 9;
    /// Points at a cell that holds the type, followed by the value.
    pub const TYPED: u32 = 10;
    /// Points at a cell that holds the length, followed by the elements.
    pub const LIST: u32 = 11;
    /// This and the tags above it are lists of two or three numbers, and point at the first in the text. Points and
    /// triangles are most of a large model, and so take one cell each.
    pub const TUPLE: u32 = 12;
    pub const TUPLE_OF_THREE: u32 = 1;
    pub const TUPLE_OF_REALS: u32 = 2;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(u32);

impl Cell {
    /// One more than the largest payload.
    pub const RANGE: usize = 1 << 28;
    pub const UNSET: Self = Self::new(tag::UNSET, 0);
    pub const INVALID: Self = Self::new(tag::INVALID, 0);
    /// The invalid value that is `$` where a value is required.
    pub const MISSING: Self = Self::new(tag::INVALID, 1);

    #[inline]
    pub const fn new(tag: u32, payload: usize) -> Self {
        Self((payload as u32) << 4 | tag)
    }

    /// A length or type that stands before the contents of a list or typed value.
    #[inline]
    pub const fn prefix(payload: usize) -> Self {
        Self::new(tag::UNSET, payload)
    }

    /// Two or `three` integers or `reals`, of which the first is at `offset`.
    #[inline(always)]
    pub fn tuple(reals: bool, three: bool, offset: usize) -> Self {
        let kind = (u32::from(reals) * tag::TUPLE_OF_REALS) | (u32::from(three) * tag::TUPLE_OF_THREE);
        Self::new(tag::TUPLE | kind, offset)
    }

    /// The one cell that stands for these elements, if they are two or three numbers of a kind. Only blanks and commas
    /// may stand between them.
    pub fn tuple_of(elements: &[Self]) -> Option<Self> {
        let (first, last) = match *elements {
            [first, last] => (first, last),
            [first, second, last] if second.tag() == first.tag() => (first, last),
            _ => return None,
        };
        (matches!(first.tag(), tag::REAL | tag::INTEGER) && last.tag() == first.tag())
            .then(|| Self::tuple(first.tag() == tag::REAL, elements.len() == 3, first.payload()))
    }

    /// Whether `elements` are references that all differ. `sorted` is room to work in.
    #[inline]
    pub fn are_distinct_references(elements: &[Self], sorted: &mut Vec<usize>) -> bool {
        if elements.iter().any(|cell| cell.tag() != tag::REFERENCE) {
            return false;
        }
        if elements.len() <= 16 {
            return (1..elements.len()).all(|index| !elements[..index].contains(&elements[index]));
        }
        sorted.clear();
        sorted.extend(elements.iter().map(|cell| cell.payload()));
        sorted.sort_unstable();
        sorted.is_sorted_by(|a, b| a < b)
    }

    #[inline]
    pub const fn tag(self) -> u32 {
        self.0 & 15
    }

    #[inline]
    pub const fn payload(self) -> usize {
        (self.0 >> 4) as usize
    }
}
