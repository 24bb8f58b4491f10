//! The phrases that rules on entities are made of. `it` is the instance that is checked.

use super::clause::Breach;
use super::values::{self, Number};
use crate::model::{Instance, Value};
use crate::rules::either;
use crate::schema::{A, E, Position, Symbol};

/// Names the attribute that a breach is about.
#[inline]
pub fn about(attribute: A, breach: Breach) -> Breach {
    breach.map(|message| format!("{}: {message}", attribute.name()))
}

#[inline]
pub fn at<'m>(it: Instance<'m>, attribute: A, test: impl FnOnce(Value<'m>) -> Breach) -> Breach {
    about(attribute, test(it.get(attribute)))
}

pub fn has(it: Instance<'_>, attribute: A) -> bool {
    !it.get(attribute).is_unset()
}

pub fn real(it: Instance<'_>, attribute: A) -> Option<f64> {
    it.get(attribute).real()
}

/// Those of `attributes` that this schema has.
fn attribute_names(it: Instance<'_>, attributes: &[A]) -> String {
    let known = attributes.iter().filter(|&&name| it.model().schema.position(it.entity(), name) != Position::Absent);
    either(known.map(|name| name.name()))
}

/// Those of `entities` that this schema has.
pub fn entity_names(it: Instance<'_>, entities: &[E]) -> String {
    either(entities.iter().filter(|&&name| it.model().schema.entity(name).is_some()).map(|name| name.name()))
}

pub fn any_set(it: Instance<'_>, attributes: &[A]) -> Breach {
    let found = attributes.iter().any(|&attribute| has(it, attribute));
    (!found).then(|| format!("found no {}; expected a value", attribute_names(it, attributes)))
}

/// If `given` is set, so is one of `needed`.
pub fn needs(it: Instance<'_>, given: A, needed: &[A]) -> Breach {
    let broken = has(it, given) && !needed.iter().any(|&attribute| has(it, attribute));
    broken.then(|| format!("found {} without {}; expected both", given.name(), attribute_names(it, needed)))
}

pub fn both_or_neither(it: Instance<'_>, first: A, second: A) -> Breach {
    let breach = needs(it, first, &[second]).or_else(|| needs(it, second, &[first]))?;
    Some(breach + " or neither")
}

/// If `choice` is USERDEFINED, one of `names` says what is meant.
pub fn user_defined(it: Instance<'_>, choice: A, names: &[A]) -> Breach {
    let broken = it.get(choice).symbol()? == Symbol::USERDEFINED && !names.iter().any(|&name| has(it, name));
    let message =
        || format!("found .USERDEFINED. without {}; expected it to name the kind", attribute_names(it, names));
    about(choice, broken.then(message))
}

pub fn symbol_is(it: Instance<'_>, attribute: A, expected: Symbol) -> Breach {
    at(it, attribute, |value| values::symbol(value, expected))
}

/// The instance at `attribute` has `expected` as its own attribute `kind`.
pub fn kind_is(it: Instance<'_>, attribute: A, kind: A, expected: Symbol) -> Breach {
    let target = it.get(attribute).instance()?;
    let message = values::symbol(target.get(kind), expected)?;
    Some(format!("{}: {} of {target}: {message}", attribute.name(), kind.name()))
}

/// The instances in a list have the same `kind`.
pub fn same_kind(it: Instance<'_>, attribute: A, kind: A) -> Breach {
    let mut kinds = it.get(attribute).instances().filter_map(|member| Some((member, member.get(kind).symbol()?)));
    let (first, expected) = kinds.next()?;
    let (other, found) = kinds.find(|&(_, found)| found != expected)?;
    let (found, expected) = (found.name(), expected.name());
    about(attribute, Some(format!("found {other} with {} .{found}.; expected .{expected}. like {first}", kind.name())))
}

pub fn expected_instead(found: Instance<'_>, entities: &[E]) -> String {
    format!("found {found}; expected {}", entity_names(found, entities))
}

pub fn all_are<'m>(mut instances: impl Iterator<Item = Instance<'m>>, entities: &[E]) -> Breach {
    instances.find(|found| !found.is_any(entities)).map(|found| expected_instead(found, entities))
}

/// The instance at `attribute`, or each in its list, is one of `entities`.
pub fn is(it: Instance<'_>, attribute: A, entities: &[E]) -> Breach {
    at(it, attribute, |value| all_are(value.instances(), entities))
}

pub fn is_not(it: Instance<'_>, attribute: A, entities: &[E]) -> Breach {
    let found = it.get(attribute).instances().find(|found| found.is_any(entities))?;
    about(attribute, Some(format!("found {found}; expected anything but {}", entity_names(it, entities))))
}

#[inline]
pub fn count<'m>(instances: impl Iterator<Item = Instance<'m>>, entities: &[E]) -> usize {
    instances.filter(|found| found.is_any(entities)).count()
}

#[inline]
pub fn at_most<'m>(most: usize, instances: impl Iterator<Item = Instance<'m>>, entities: &[E]) -> Breach {
    let found = count(instances, entities);
    (found > most)
        .then(|| format!("found {found} of {}; expected at most {most}", either(entities.iter().map(|e| e.name()))))
}

pub fn at_most_one(it: Instance<'_>, attribute: A, entities: &[E]) -> Breach {
    let list = it.get(attribute);
    (list.count() > 1).then(|| about(attribute, at_most(1, list.instances(), entities)))?
}

/// Nothing refers to this instance through `inverse`.
pub fn none(it: Instance<'_>, inverse: A) -> Breach {
    about(inverse, it.inverse(inverse).next().map(|found| format!("found {found}; expected none")))
}

/// An odd number of `inverses` have exactly one member, which is what the schema's chained XOR comes to.
pub fn one_use(it: Instance<'_>, inverses: [A; 3]) -> Breach {
    let counts = inverses.map(|inverse| it.inverse(inverse).len());
    counts.iter().filter(|&&count| count == 1).count().is_multiple_of(2).then(|| {
        let uses: Vec<_> =
            counts.iter().zip(inverses).map(|(count, name)| format!("{count} as {}", name.name())).collect();
        format!("found these uses: {}; expected exactly one", uses.join(", "))
    })
}

/// `target` is not at `attribute`, nor in its list.
pub fn excludes(it: Instance<'_>, attribute: A, target: Instance<'_>) -> Breach {
    let found = it.get(attribute).instances().any(|found| found == target);
    about(attribute, found.then(|| format!("found {target} related to itself; expected another instance")))
}

/// The instance at one end of a relationship is not at the other.
pub fn distinct(it: Instance<'_>, relating: A, related: A) -> Breach {
    excludes(it, related, it.get(relating).instance()?)
}

/// The length of a list. `None` if it is not there, or is empty and so has a finding on its bounds.
pub fn length(list: Value<'_>) -> Option<usize> {
    Some(list.count()).filter(|&count| count > 0)
}

pub fn same_length(it: Instance<'_>, attribute: A, like: A) -> Breach {
    let (found, expected) = (length(it.get(attribute))?, length(it.get(like))?);
    about(
        attribute,
        (found != expected).then(|| format!("found {found} elements; expected {expected} like {}", like.name())),
    )
}

pub fn length_is(it: Instance<'_>, attribute: A, expected: usize) -> Breach {
    let found = length(it.get(attribute)).filter(|&found| found != expected)?;
    about(attribute, Some(format!("found {found} elements; expected {expected}")))
}

/// `what` says in words where the limit comes from.
pub fn below(it: Instance<'_>, attribute: A, limit: f64, what: &str) -> Breach {
    let expected = format_args!("less than {} ({what})", Number(limit));
    about(attribute, values::number(it.get(attribute), |found| found < limit, expected))
}

pub fn not_above(it: Instance<'_>, attribute: A, limit: f64, what: &str) -> Breach {
    let expected = format_args!("at most {} ({what})", Number(limit));
    about(attribute, values::number(it.get(attribute), |found| found <= limit, expected))
}

pub fn less_than(it: Instance<'_>, attribute: A, limit: A) -> Breach {
    below(it, attribute, real(it, limit)?, limit.name())
}
