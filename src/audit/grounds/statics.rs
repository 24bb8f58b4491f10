//! Writes rules and causes as their places in lists. Only the binary that wrote them reads them back.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::Sort;
use crate::finding::{Kind, Rule, Severity};

static RULES: LazyLock<Vec<&'static Rule>> = LazyLock::new(crate::audit::all_rules);
static PLACES: LazyLock<FxHashMap<&'static Rule, usize>> = LazyLock::new(|| RULES.iter().copied().zip(0..).collect());

pub mod rule {
    use super::*;

    pub fn serialize<S: Serializer>(rule: &&'static Rule, serializer: S) -> Result<S::Ok, S::Error> {
        PLACES.get(rule).ok_or_else(|| ser::Error::custom("an unlisted rule"))?.serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<&'static Rule, D::Error> {
        RULES.get(usize::deserialize(deserializer)?).copied().ok_or_else(|| de::Error::custom("an unlisted rule"))
    }
}

/// Labels and attributes are names from the schemas, so there are only so many.
fn lasting(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).copied().unwrap_or_else(|| {
        let name = &*name.to_owned().leak();
        names.insert(name);
        name
    })
}

#[derive(Serialize, Deserialize)]
struct Written<'a> {
    #[serde(with = "rule")]
    rule: &'static Rule,
    severity: Option<Severity>,
    /// Its place among the rule's causes.
    variant: Option<usize>,
    #[serde(borrow)]
    label: Option<[&'a str; 2]>,
    topic: Option<&'a str>,
    attribute: Option<&'a str>,
}

pub fn serialize<S: Serializer>(Sort { rule, kind }: &Sort, serializer: S) -> Result<S::Ok, S::Error> {
    let &Kind { severity, variant, label, ref topic, attribute } = kind;
    let place = |variant| rule.causes().position(|cause| cause == variant).ok_or("an unlisted cause");
    let variant = variant.map(place).transpose().map_err(ser::Error::custom)?;
    Written { rule, severity, variant, label, topic: topic.as_deref(), attribute }.serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Sort, D::Error> {
    let Written { rule, severity, variant, label, topic, attribute } = Written::deserialize(deserializer)?;
    let variant = variant.map(|place| rule.causes().nth(place).ok_or("an unlisted cause"));
    let kind = Kind {
        severity,
        variant: variant.transpose().map_err(de::Error::custom)?,
        label: label.map(|label| label.map(lasting)),
        topic: topic.map(|topic| Cow::Owned(topic.to_owned())),
        attribute: attribute.map(lasting),
    };
    Ok(Sort { rule, kind })
}
