//! A facet's parameter: a simple value or an XML Schema restriction.

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;

use regex::Regex;
use time::format_description::well_known::Iso8601;
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time};

use super::datum::{Base, Datum};
use crate::rules::wording::some_of;
use crate::rules::xml::cite;

/// Relative and absolute, for reals.
const TOLERANCE: f64 = 1e-6;

/// A value in an IDS, with each reading that it has.
#[derive(Debug)]
pub struct Literal {
    pub text: String,
    boolean: Option<bool>,
    integer: Option<i64>,
    real: Option<f64>,
}

impl Literal {
    pub fn new(text: &str) -> Self {
        let token = text.trim();
        let boolean = match token {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        };
        let real = token.parse().ok().filter(|real: &f64| real.is_finite() || token.ends_with("INF"));
        Self { text: text.to_owned(), boolean, integer: token.parse().ok(), real }
    }

    fn equals(&self, datum: &Datum<'_>) -> bool {
        match *datum {
            Datum::Text(ref text) => *text == self.text,
            Datum::Boolean(boolean) => self.boolean == Some(boolean),
            Datum::Integer(integer) => self.integer == Some(integer),
            Datum::Real(real) => self.real.is_some_and(|wanted| compare(real, wanted) == Some(Ordering::Equal)),
            Datum::Null | Datum::Invalid | Datum::Empty | Datum::Opaque(_) => false,
        }
    }
}

/// Orders reals, with those within the tolerance of `wanted` equal to it.
fn compare(found: f64, wanted: f64) -> Option<Ordering> {
    // The standard's examples lie exactly on the limit in decimal, and so a rounding error beside it in binary.
    let limit = (wanted.abs() + 1.0) * TOLERANCE + 4.0 * f64::EPSILON * wanted.abs().max(TOLERANCE);
    if wanted.is_finite() && (found - wanted).abs() <= limit {
        Some(Ordering::Equal)
    } else {
        found.partial_cmp(&wanted)
    }
}

/// A date, a time or both, as seconds on one scale. Without a zone it is taken for UTC.
fn moment(text: &str) -> Option<i64> {
    let format = &Iso8601::PARSING;
    let zoned = OffsetDateTime::parse(text, format);
    let dated = || Date::parse(text.get(..10)?, format).ok().map(Date::midnight);
    let local = || PrimitiveDateTime::parse(text, format).ok().or_else(dated);
    let timed = || Time::parse(text, format).ok().filter(|_| text.contains(':')).map(|time| Date::MIN.with_time(time));
    Some(zoned.ok().or_else(|| Some(local().or_else(timed)?.assume_utc()))?.unix_timestamp())
}

#[derive(Debug)]
enum Limit {
    Number(f64),
    Moment(i64),
}

#[derive(Debug)]
pub struct Bound {
    text: String,
    limit: Limit,
    /// The side of the limit on which values must lie.
    side: Ordering,
    inclusive: bool,
}

impl Bound {
    /// `None` unless `text` is a number, date or time.
    pub fn new(text: &str, side: Ordering, inclusive: bool) -> Option<Self> {
        let text = text.trim();
        let limit = Literal::new(text).real.map(Limit::Number).or_else(|| moment(text).map(Limit::Moment))?;
        Some(Self { text: text.to_owned(), limit, side, inclusive })
    }

    fn admits(&self, datum: &Datum<'_>) -> bool {
        let order = match (datum, &self.limit) {
            (&Datum::Real(real), &Limit::Number(limit)) => compare(real, limit),
            (&Datum::Integer(integer), Limit::Number(limit)) => (integer as f64).partial_cmp(limit),
            (Datum::Text(text), Limit::Moment(limit)) => moment(text).map(|moment| moment.cmp(limit)),
            _ => None,
        };
        order == Some(self.side) || (self.inclusive && order == Some(Ordering::Equal))
    }

    /// Whether no value lies within both this lower bound and `upper`.
    fn excludes(&self, upper: &Self) -> bool {
        let order = match (&self.limit, &upper.limit) {
            (Limit::Number(low), Limit::Number(high)) => low.partial_cmp(high),
            (Limit::Moment(low), Limit::Moment(high)) => Some(low.cmp(high)),
            _ => None,
        };
        let is_open =
            order == Some(Ordering::Less) || (order == Some(Ordering::Equal) && self.inclusive && upper.inclusive);
        self.side == Ordering::Greater && upper.side == Ordering::Less && !is_open
    }
}

/// A value must be one of the literals, match one of the patterns, and lie within all bounds. A part that is left
/// empty admits everything.
#[derive(Debug, Default)]
pub struct Constraint {
    /// Equal constraints are one, and share their results on a model under this number.
    pub id: usize,
    pub literals: Vec<Literal>,
    pub patterns: Vec<(String, Regex)>,
    pub bounds: Vec<Bound>,
    pub lengths: Option<RangeInclusive<usize>>,
}

impl Constraint {
    pub fn admits(&self, datum: &Datum<'_>) -> bool {
        let has_form = match datum {
            Datum::Null | Datum::Invalid | Datum::Empty | Datum::Opaque(_) => false,
            Datum::Text(text) => {
                (self.patterns.is_empty() || self.patterns.iter().any(|(_, regex)| regex.is_match(text)))
                    && self.lengths.as_ref().is_none_or(|lengths| lengths.contains(&text.chars().count()))
            }
            _ => !self.is_for_text(),
        };
        has_form
            && (self.literals.is_empty() || self.literals.iter().any(|literal| literal.equals(datum)))
            && self.bounds.iter().all(|bound| bound.admits(datum))
    }

    pub fn admits_text(&self, text: &str) -> bool {
        self.admits(&Datum::Text(text.into()))
    }

    fn is_for_text(&self) -> bool {
        !self.patterns.is_empty() || self.lengths.is_some()
    }

    /// Whether some value of this kind could be admitted.
    pub fn suits(&self, base: Base) -> bool {
        if !self.literals.is_empty() {
            return self.literals.iter().any(|literal| {
                let datum = match base {
                    // An empty string in a model is no value, and so equals nothing.
                    Base::Text if literal.text.is_empty() => None,
                    Base::Text => Some(Datum::Text(literal.text.as_str().into())),
                    Base::Boolean => literal.boolean.map(Datum::Boolean),
                    Base::Integer => literal.integer.map(Datum::Integer),
                    Base::Real => literal.real.map(Datum::Real),
                    Base::Opaque => None,
                };
                datum.is_some_and(|datum| self.admits(&datum))
            });
        }
        let has_room = self.lengths.as_ref().is_none_or(|lengths| !lengths.is_empty())
            && !self.bounds.iter().any(|lower| self.bounds.iter().any(|upper| lower.excludes(upper)));
        let numeric = self.bounds.iter().filter(|bound| matches!(bound.limit, Limit::Number(_))).count();
        has_room
            && match base {
                Base::Text => numeric == 0,
                Base::Boolean => !self.is_for_text() && self.bounds.is_empty(),
                Base::Integer | Base::Real => !self.is_for_text() && numeric == self.bounds.len(),
                Base::Opaque => false,
            }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = vec![
            some_of(self.literals.iter().map(|literal| cite(&literal.text)), " or "),
            some_of(self.patterns.iter().map(|(pattern, _)| format!("like {}", cite(pattern))), " or "),
        ];
        parts.extend(self.bounds.iter().map(|bound| {
            let relation = match (bound.side, bound.inclusive) {
                (Ordering::Greater, true) => "at least",
                (Ordering::Greater, false) => "more than",
                (_, true) => "at most",
                (_, false) => "less than",
            };
            format!("{relation} {}", bound.text)
        }));
        parts.extend(self.lengths.as_ref().map(|lengths| match (*lengths.start(), *lengths.end()) {
            (least, usize::MAX) => format!("at least {least} characters long"),
            (least, most) if least == most => format!("{most} characters long"),
            (least, most) => format!("{least} to {most} characters long"),
        }));
        parts.retain(|part| !part.is_empty());
        formatter.write_str(&if parts.is_empty() { "anything".to_owned() } else { parts.join(" and ") })
    }
}
