//! The value of an attribute or of a list's element.

mod span;

use std::borrow::Cow;

use super::cell::{Cell, tag};
use super::{Instance, damage, expected};
use crate::schema::{A, Symbol, T};
use crate::step::{string, token};

/// What a value is, once the type name of a select value is set aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `$`, or an attribute that the entity does not have.
    Unset,
    /// `*`
    Derived,
    /// Has a syntax or structure finding of its own. A required attribute that is `$` is invalid too.
    Invalid,
    Instance,
    /// An enumeration value, boolean or logical.
    Symbol,
    Integer,
    Real,
    Text,
    Binary,
    List,
}

/// Each accessor gives `None`, or nothing to iterate, for a value of another kind. A select value such as
/// `IFCLABEL('x')` reads as what it holds, and [`type_name`](Self::type_name) tells its type.
#[derive(Clone, Copy)]
pub struct Value<'m> {
    owner: Instance<'m>,
    cell: Cell,
}

impl<'m> Value<'m> {
    #[inline(always)]
    pub(super) fn new(owner: Instance<'m>, cell: Cell) -> Self {
        if cell.tag() == tag::INVALID {
            damage::note();
        }
        Self { owner, cell }
    }

    #[inline(always)]
    fn held(self) -> Cell {
        if self.cell.tag() == tag::TYPED { self.owner.cells()[self.cell.payload() + 1] } else { self.cell }
    }

    #[inline(always)]
    fn text_at(self, cell: Cell) -> &'m [u8] {
        &self.owner.text()[cell.payload()..]
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.held().tag() {
            tag::UNSET => Kind::Unset,
            tag::DERIVED => Kind::Derived,
            tag::REFERENCE => Kind::Instance,
            tag::SYMBOL => Kind::Symbol,
            tag::INTEGER => Kind::Integer,
            tag::REAL => Kind::Real,
            tag::STRING => Kind::Text,
            tag::BINARY => Kind::Binary,
            tag::LIST.. => Kind::List,
            _ => Kind::Invalid,
        }
    }

    /// Whether there is a value to read: it is not unset, derived or invalid.
    #[inline]
    pub fn exists(self) -> bool {
        self.cell.tag() > tag::INVALID
    }

    #[inline]
    pub fn is_unset(self) -> bool {
        self.cell == Cell::UNSET
    }

    #[inline]
    pub fn is_invalid(self) -> bool {
        self.cell.tag() == tag::INVALID
    }

    /// Whether the value is invalid only by being `$`.
    pub fn is_missing(self) -> bool {
        self.cell == Cell::MISSING
    }

    /// The type written around a select value.
    #[inline]
    pub fn type_name(self) -> Option<T> {
        (self.cell.tag() == tag::TYPED).then(|| T::ALL[self.owner.cells()[self.cell.payload()].payload()])
    }

    #[inline(always)]
    pub fn instance(self) -> Option<Instance<'m>> {
        crate::deadline::tick();
        self.target()
    }

    #[inline(always)]
    fn target(self) -> Option<Instance<'m>> {
        (self.cell.tag() == tag::REFERENCE).then(|| self.owner.model.at(self.cell.payload() as u32))
    }

    /// An attribute of the instance that this value refers to. Invalid stays invalid, and all else gives unset.
    #[inline(always)]
    pub fn get(self, attribute: A) -> Self {
        match self.target() {
            Some(instance) => instance.get(attribute),
            None if self.is_invalid() => self,
            None => Self { cell: Cell::UNSET, ..self },
        }
    }

    #[inline(always)]
    pub fn symbol(self) -> Option<Symbol> {
        let cell = self.held();
        (cell.tag() == tag::SYMBOL).then(|| Symbol::ALL[cell.payload()])
    }

    /// `None` also for the logical `.U.`.
    #[inline(always)]
    pub fn boolean(self) -> Option<bool> {
        match self.symbol()? {
            Symbol::T => Some(true),
            Symbol::F => Some(false),
            _ => None,
        }
    }

    /// An integer too large for the type reads as the nearest that fits.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        let cell = self.held();
        (cell.tag() == tag::INTEGER).then(|| {
            let text = self.text_at(cell);
            let size = token::digits(&text[usize::from(text[0] < b'0')..])
                .and_then(|(size, _)| i64::try_from(size).ok())
                .unwrap_or(i64::MAX);
            if text[0] == b'-' { -size } else { size }
        })
    }

    /// A real, or an integer as one.
    #[inline]
    pub fn real(self) -> Option<f64> {
        let cell = self.held();
        matches!(cell.tag(), tag::REAL | tag::INTEGER).then(|| real(self.text_at(cell)).0)
    }

    /// A string, decoded.
    #[inline]
    pub fn text(self) -> Option<Cow<'m, str>> {
        let cell = self.held();
        (cell.tag() == tag::STRING).then(|| string::read(self.text_at(cell)))
    }

    /// The [`text`](Self::text) as bytes, which spares checking that those of the file are UTF-8.
    #[inline]
    pub fn text_bytes(self) -> Option<Cow<'m, [u8]>> {
        let cell = self.held();
        (cell.tag() == tag::STRING).then(|| string::read_bytes(self.text_at(cell)))
    }

    #[inline]
    pub fn is_empty_text(self) -> bool {
        let cell = self.held();
        cell.tag() == tag::STRING && self.text_at(cell)[1] == b'\'' && self.spelling() == Some(b"''")
    }

    /// Whether this is a number that is written with a minus. Nothing is parsed.
    #[inline]
    pub fn has_minus(self) -> bool {
        let cell = self.held();
        matches!(cell.tag(), tag::REAL | tag::INTEGER) && self.text_at(cell)[0] == b'-'
    }

    /// A number, string or binary as the file spells it, with its delimiters.
    pub fn spelling(self) -> Option<&'m [u8]> {
        let cell = self.held();
        matches!(cell.tag(), tag::INTEGER..=tag::BINARY).then(|| expected::spelling(self.text_at(cell)))
    }

    /// The elements of a list, set or array.
    #[inline(always)]
    pub fn items(self) -> Items<'m> {
        let cell = self.held();
        let mut items = Items { owner: self.owner, cells: &[], number: Cell::UNSET, numbers: 0 };
        match cell.tag() {
            tag::LIST => {
                let list = &self.owner.cells()[cell.payload()..];
                items.cells = &list[1..=list[0].payload()];
            }
            tuple @ tag::TUPLE.. => {
                let kind = if tuple & tag::TUPLE_OF_REALS == 0 { tag::INTEGER } else { tag::REAL };
                (items.number, items.numbers) =
                    (Cell::new(kind, cell.payload()), 2 + (tuple & tag::TUPLE_OF_THREE) as usize);
            }
            _ => {}
        }
        items
    }

    /// How many elements a list has, and 0 for any other value.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.items().len()
    }

    /// The element at `index`, counted from 0. Invalid stays invalid, and all else gives unset.
    #[inline]
    pub fn item(self, index: usize) -> Self {
        self.items().nth(index).unwrap_or(if self.is_invalid() { self } else { Self { cell: Cell::UNSET, ..self } })
    }

    /// The instances in a list, or the one that this value refers to.
    #[inline]
    pub fn instances(self) -> impl Iterator<Item = Instance<'m>> + Clone {
        self.instance().into_iter().chain(self.items().filter_map(Self::instance))
    }

    /// A list of one to three numbers, filled up with zeros.
    #[inline]
    pub fn xyz(self) -> Option<[f64; 3]> {
        let (items, mut xyz) = (self.items(), [0.0; 3]);
        if items.numbers > 0 {
            let mut text = self.text_at(items.number);
            for coordinate in &mut xyz[..items.numbers] {
                let length;
                (*coordinate, length) = real(text);
                text = &text[token::skip(text, length, is_separator)..];
            }
        } else if (1..=3).contains(&items.len()) {
            for (coordinate, item) in xyz.iter_mut().zip(items) {
                *coordinate = item.real()?;
            }
        } else {
            return None;
        }
        Some(xyz)
    }
}

/// The number that `text` starts with, and its length.
#[inline]
pub(super) fn real(text: &[u8]) -> (f64, usize) {
    match *text {
        // Most directions, and many coordinates.
        [digit @ b'0'..=b'9', b'.', b',' | b')', ..] => ((digit - b'0').into(), 2),
        _ => fast_float2::parse_partial(text).unwrap_or((f64::NAN, 0)),
    }
}

fn is_separator(byte: u8) -> bool {
    byte == b',' || byte <= b' '
}

#[derive(Clone)]
pub struct Items<'m> {
    owner: Instance<'m>,
    cells: &'m [Cell],
    /// The next number of a tuple, and how many are left.
    number: Cell,
    numbers: usize,
}

impl<'m> Iterator for Items<'m> {
    type Item = Value<'m>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'m>> {
        if let Some(&cell) = self.cells.split_off_first() {
            return Some(Value::new(self.owner, cell));
        }
        self.numbers = self.numbers.checked_sub(1)?;
        let cell = self.number;
        if self.numbers > 0 {
            let text = self.owner.text();
            let end = token::skip(text, cell.payload(), |byte| !is_separator(byte));
            self.number = Cell::new(cell.tag(), token::skip(text, end, is_separator));
        }
        Some(Value { owner: self.owner, cell })
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Value<'m>> {
        self.cells = self.cells.get(skipped..).unwrap_or_default();
        for _ in 0..skipped.min(self.numbers) {
            self.next();
        }
        self.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.cells.len() + self.numbers;
        (length, Some(length))
    }
}

impl ExactSizeIterator for Items<'_> {}
