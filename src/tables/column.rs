//! Columns: one declaration gives a row's type, its CSV, its Parquet and its documentation.

use std::borrow::Cow;
use std::sync::Arc;

use arrow_schema::{DataType, TimeUnit};
use serde::{Deserialize, Serialize};

use crate::finding::Spelled;

/// Microseconds since 1970, UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timestamp(pub i64);

impl Timestamp {
    pub fn of(moment: time::OffsetDateTime) -> Self {
        Self((moment.unix_timestamp_nanos() / 1000) as i64)
    }

    pub fn moment(self) -> time::OffsetDateTime {
        time::OffsetDateTime::from_unix_timestamp_nanos(i128::from(self.0) * 1000)
            .unwrap_or(time::OffsetDateTime::UNIX_EPOCH)
    }

    /// RFC 3339.
    pub fn text(self) -> String {
        self.moment().format(&time::format_description::well_known::Rfc3339).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Null,
    Text(&'a str),
    Count(u64),
    Real(f64),
    Flag(bool),
    Time(Timestamp),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// Stored signed, which every tool reads.
    Count,
    /// An instance number, which may need all 64 bits.
    Id,
    Real,
    Flag,
    Time,
}

impl Kind {
    pub fn data_type(self) -> DataType {
        match self {
            Self::Text => DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into()),
            Self::Count => DataType::Int64,
            Self::Id => DataType::UInt64,
            Self::Real => DataType::Float64,
            Self::Flag => DataType::Boolean,
            Self::Time => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
    #[cfg(test)]
    pub meaning: &'static str,
}

/// A type that a column can have.
pub trait Field: Sized {
    const KIND: Kind;

    fn cell(&self) -> Cell<'_>;
    /// `None` if the cell holds something else.
    fn from_cell(cell: Cell<'_>) -> Option<Self>;
}

/// An instance number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Id(pub u64);

macro_rules! field {
    ($($type:ty: $kind:ident, $variant:ident, |$this:ident| $out:expr, |$held:ident| $back:expr;)+) => {$(
        impl Field for $type {
            const KIND: Kind = Kind::$kind;

            fn cell(&self) -> Cell<'_> {
                let $this = self;
                Cell::$variant($out)
            }

            fn from_cell(cell: Cell<'_>) -> Option<Self> {
                if let Cell::$variant($held) = cell { Some($back) } else { None }
            }
        }
    )+};
}

field! {
    String: Text, Text, |text| text, |text| text.to_owned();
    Cow<'static, str>: Text, Text, |text| text, |text| text.to_owned().into();
    Arc<str>: Text, Text, |text| text, |text| text.into();
    u64: Count, Count, |count| *count, |count| count;
    Id: Id, Count, |id| id.0, |id| Id(id);
    f64: Real, Real, |real| *real, |real| real;
    bool: Flag, Flag, |flag| *flag, |flag| flag;
    Timestamp: Time, Time, |time| *time, |time| time;
}

impl<S: Spelled> Field for S {
    const KIND: Kind = Kind::Text;

    fn cell(&self) -> Cell<'_> {
        Cell::Text(self.spelling())
    }

    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        if let Cell::Text(text) = cell { Self::from_spelling(text) } else { None }
    }
}

impl<F: Field> Field for Option<F> {
    const KIND: Kind = F::KIND;

    /// CSV cannot tell empty text from none, so Parquet does not either.
    fn cell(&self) -> Cell<'_> {
        self.as_ref().map(F::cell).filter(|cell| !matches!(cell, Cell::Text(""))).unwrap_or(Cell::Null)
    }

    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        if matches!(cell, Cell::Null) { Some(None) } else { F::from_cell(cell).map(Some) }
    }
}

/// A row of a table, declared with [`table!`].
pub trait Row: Sized {
    const TABLE: &str;
    #[cfg(test)]
    const MEANING: &str;
    const COLUMNS: &[Column];
    /// How many of the columns the first release had. A stored run may lack the others, and `model_id` stands
    /// between the two, so that no column ever moves.
    const ORIGINAL: usize;

    /// The name of its Parquet file.
    fn parquet() -> String {
        format!("{}.parquet", Self::TABLE)
    }

    fn cells<'a>(&'a self, put: impl FnMut(Cell<'a>));
    /// Takes the cells in the order of the columns. The error is the name of a column that does not fit.
    fn from_cells<'a>(next: impl FnMut() -> Cell<'a>) -> Result<Self, &'static str>;
}

/// The columns in `added { … }` are those of later releases. For a run that lacks one it is empty, or has the
/// value that follows its `=`.
macro_rules! table {
    ($(#[doc = $meaning:literal])+ $(#[derive($more:ident)])? $table:literal => $row:ident { $($(#[doc = $doc:literal])+ $column:ident: $type:ty,)* }
        $(added { $($(#[doc = $added_doc:literal])+ $added:ident: $added_type:ty $(= $absent:expr)?,)+ })?) => {
        $(#[doc = $meaning])+
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize $(, $more)?)]
        pub struct $row { $($(#[doc = $doc])+ pub $column: $type,)* $($($(#[doc = $added_doc])+ pub $added: $added_type,)+)? }

        const _: () = {
            use $crate::tables::column::{Cell, Column, Field};

            impl $crate::tables::Row for $row {
                const TABLE: &str = $table;
                #[cfg(test)]
                const MEANING: &str = concat!($($meaning),+);
                const COLUMNS: &[Column] = &[
                    $(Column { name: stringify!($column), kind: <$type>::KIND, #[cfg(test)] meaning: concat!($($doc),+) },)*
                    $($(Column { name: stringify!($added), kind: <$added_type>::KIND, #[cfg(test)] meaning: concat!($($added_doc),+) },)+)?
                ];
                const ORIGINAL: usize = <[&str]>::len(&[$(stringify!($column)),*]);

                #[inline]
                fn cells<'a>(&'a self, mut put: impl FnMut(Cell<'a>)) {
                    $(put(self.$column.cell());)*
                    $($(put(self.$added.cell());)+)?
                }

                fn from_cells<'a>(mut next: impl FnMut() -> Cell<'a>) -> Result<Self, &'static str> {
                    Ok(Self {
                        $($column: Field::from_cell(next()).ok_or(stringify!($column))?,)*
                        $($($added: match next() {
                            $(Cell::Null => $absent,)?
                            cell => Field::from_cell(cell).ok_or(stringify!($added))?,
                        },)+)?
                    })
                }
            }
        };
    };
}
pub(crate) use table;
