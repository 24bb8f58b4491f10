//! Counts instances by entity, which needs no schema.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::schema::E;
use crate::step::{self, Index, Limits, Name, Record, Sink, string, token};

/// Applications beyond these say nothing more about the exporter.
const MOST_APPLICATIONS: usize = 64;

pub struct Census {
    known: Vec<u64>,
    unknown: BTreeMap<Vec<u8>, u64>,
    applications: Vec<usize>,
}

impl Default for Census {
    fn default() -> Self {
        Self { known: vec![0; E::ALL.len()], unknown: BTreeMap::new(), applications: Vec::new() }
    }
}

impl Census {
    #[cold]
    fn count_unknown(&mut self, keyword: &[u8]) {
        if !keyword.is_empty() {
            *self.unknown.entry(keyword.to_ascii_uppercase()).or_default() += 1;
        }
    }

    /// Each entity that occurs and how often. A name that no schema has is in capitals.
    pub fn entities(&self) -> impl Iterator<Item = (Cow<'static, str>, u64)> {
        let known = E::ALL
            .iter()
            .zip(&self.known)
            .filter(|&(_, &count)| count > 0)
            .map(|(entity, &count)| (entity.name().into(), count));
        known
            .chain(self.unknown.iter().map(|(name, &count)| (String::from_utf8_lossy(name).into_owned().into(), count)))
    }

    /// The developer, version, full name and identifier of each `IfcApplication`, which every schema lays out alike.
    pub fn applications(&self, text: &[u8], index: &Index, limits: Limits) -> Vec<[String; 4]> {
        let parameter = |start: usize, tokens: &[u32], place: usize| {
            tokens.get(place).and_then(|&token| text.get(start + token as usize..)).unwrap_or_default()
        };
        let text_of =
            |value: &[u8]| if value.starts_with(b"'") { string::read(value).into_owned() } else { String::new() };
        let organization = |reference: &[u8]| {
            let (id, _) = token::digits(reference.strip_prefix(b"#")?)?;
            let start = index.starts.at(index.ids.iter().position(|known| known == id)?);
            Some(text_of(parameter(start, &step::tokens_at(text, start, limits), 1)))
        };
        let read = |&start: &usize| {
            let tokens = step::tokens_at(text, start, limits);
            let [developer, rest @ ..] = [0, 1, 2, 3].map(|place| parameter(start, &tokens, place));
            let [version, name, identifier] = rest.map(text_of);
            [organization(developer).unwrap_or_default(), version, name, identifier]
        };
        self.applications.iter().map(read).collect()
    }
}

impl Sink for Census {
    const TOKENS: bool = false;
    type Kind = Option<E>;

    #[inline(always)]
    fn kind(keyword: Name<'_>) -> Option<E> {
        E::named(keyword)
    }

    #[inline(always)]
    fn record(&mut self, record: Record<'_>, entity: Option<E>) {
        let Some(entity) = entity else { return self.count_unknown(record.keyword) };
        self.known[entity as usize] += 1;
        if entity == E::IfcApplication && self.applications.len() < MOST_APPLICATIONS {
            self.applications.push(record.start);
        }
    }

    fn fork(&self) -> Self {
        Self::default()
    }

    fn absorb(&mut self, later: Self) {
        self.known.iter_mut().zip(later.known).for_each(|(count, more)| *count += more);
        for (name, more) in later.unknown {
            *self.unknown.entry(name).or_default() += more;
        }
        self.applications.extend(later.applications);
        self.applications.truncate(MOST_APPLICATIONS);
    }
}
