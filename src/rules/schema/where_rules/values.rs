//! What rules ask of a single value. Each passes over a value of another kind.

use std::fmt;
use std::ops::RangeInclusive;

use super::clause::Breach;
use crate::finding::quote;
use crate::model::Value;
use crate::schema::Symbol;

/// A number in a message: without a needless fraction, and with an exponent if it is extreme.
pub struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(format!("{:?}", self.0).trim_end_matches(".0"))
    }
}

#[inline]
pub fn number(value: Value<'_>, holds: impl Fn(f64) -> bool, expected: impl fmt::Display) -> Breach {
    let found = value.real()?;
    (!holds(found)).then(|| format!("found {}; expected {expected}", Number(found)))
}

pub fn positive(value: Value<'_>) -> Breach {
    number(value, |found| found > 0.0, "more than 0")
}

pub fn not_negative(value: Value<'_>) -> Breach {
    value.has_minus().then(|| number(value, |found| found >= 0.0, "0 or more"))?
}

pub fn within(value: Value<'_>, range: RangeInclusive<f64>) -> Breach {
    number(value, |found| range.contains(&found), format_args!("{} to {}", range.start(), range.end()))
}

/// `words` has commas between them. Case is ignored, as in buildingSMART's own validation.
pub fn one_of(value: Value<'_>, words: &str) -> Breach {
    let found = value.text()?;
    let known = words.split(", ").any(|word| word.eq_ignore_ascii_case(&found));
    (!known).then(|| format!("found {}; expected one of: {words}", quote(&found)))
}

pub fn symbol(value: Value<'_>, expected: Symbol) -> Breach {
    let found = value.symbol().filter(|&found| found != expected)?;
    Some(format!("found .{}.; expected .{}.", found.name(), expected.name()))
}

pub fn no_symbol(value: Value<'_>, forbidden: &[Symbol]) -> Breach {
    let found = value.symbol().filter(|found| forbidden.contains(found))?;
    Some(format!("found .{}.; expected another value for this entity", found.name()))
}

/// The entity of a reference, or the type of a select value.
pub fn type_of(value: Value<'_>) -> Option<&'static str> {
    value.type_name().map(|name| name.name()).or_else(|| Some(value.instance()?.entity().name()))
}

/// The elements of a list are all of one type.
pub fn one_type(list: Value<'_>) -> Breach {
    let first = type_of(list.item(0))?;
    let other = list.items().filter_map(type_of).find(|&other| other != first)?;
    Some(format!("found both {first} and {other}; expected a single type"))
}
