//! Findings that a company has accepted.

use std::sync::Arc;

use globset::GlobMatcher;
use rustc_hash::FxHashMap;

use super::ExporterPattern;
use crate::audit::selection::Selector;
use crate::finding::{Kind, Rule, Watched};
use crate::header::Exporter;

/// Each part that is given must match.
#[derive(Debug)]
pub struct Waiver {
    /// Among the policy's waivers that are in force.
    pub(super) number: u32,
    /// Its file and line.
    pub(super) place: String,
    pub(super) rule: Option<GlobMatcher>,
    pub(super) cause: Option<Selector>,
    /// The path itself, and all below it.
    pub(super) path: Option<[GlobMatcher; 2]>,
    pub(super) exporter: Option<ExporterPattern>,
    pub(super) global_id: Option<String>,
    pub(super) element: Option<String>,
    pub(super) reason: String,
}

/// `None` if no waiver has a `global_id`.
pub(super) fn watched(waivers: &[Waiver]) -> Option<Arc<Watched>> {
    let mut watched = Watched::default();
    let rules = crate::audit::all_rules();
    for (waiver, global_id) in waivers.iter().filter_map(|waiver| Some((waiver, waiver.global_id.as_ref()?))) {
        for &rule in rules.iter().filter(|rule| waiver.rule.as_ref().is_none_or(|pattern| pattern.is_match(rule.id))) {
            watched.entry(rule).or_default().insert(global_id.clone());
        }
    }
    (!watched.is_empty()).then(|| watched.into())
}

impl Waiver {
    pub(super) fn is_of_object(&self) -> bool {
        self.global_id.is_some() || self.element.is_some()
    }

    /// `None` if it has no `path`.
    pub(super) fn covers_path(&self, path: &str) -> Option<bool> {
        self.path.as_ref().map(|patterns| patterns.iter().any(|pattern| pattern.is_match(path)))
    }

    pub(super) fn covers_model(&self, path: &str, member: Option<&str>, exporter: &Exporter) -> bool {
        let covers_member = |member| self.covers_path(&format!("{path}/{member}")) == Some(true);
        (self.covers_path(path) != Some(false) || member.is_some_and(covers_member))
            && self.exporter.as_ref().is_none_or(|pattern| pattern.matches(exporter))
    }

    pub(super) fn covers_kind(&self, rule: &Rule, kind: &Kind) -> bool {
        self.rule.as_ref().is_none_or(|pattern| pattern.is_match(rule.id))
            && self.cause.as_ref().is_none_or(|cause| cause.names_cause(rule, kind).is_some())
    }
}

/// The waivers for one kind of finding in one model, by their `global_id` and `element`.
pub struct Waivers<'p>(FxHashMap<[Option<&'p str>; 2], Vec<&'p Waiver>>);

impl<'p> FromIterator<&'p Waiver> for Waivers<'p> {
    fn from_iter<I: IntoIterator<Item = &'p Waiver>>(waivers: I) -> Self {
        let mut by_ids: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for waiver in waivers {
            by_ids.entry([waiver.global_id.as_deref(), waiver.element.as_deref()]).or_default().push(waiver);
        }
        Self(by_ids)
    }
}

impl<'p> Waivers<'p> {
    /// Why every such finding is waived.
    pub fn of_all(&self) -> Option<&'p str> {
        self.with([None, None]).next().map(|waiver| &*waiver.reason)
    }

    /// Why a finding is waived for an element or, without one, altogether. Only waivers for objects count.
    pub fn of_object(&self, global_id: Option<&str>, element: Option<&str>) -> Option<&'p str> {
        self.of_objects([[global_id, element], [None, element]]).next().map(|waiver| &*waiver.reason)
    }

    fn of_objects<'s, const N: usize>(&'s self, ids: [[Option<&'s str>; 2]; N]) -> impl Iterator<Item = &'p Waiver> {
        ids.into_iter().filter(|&ids| ids != [None, None]).flat_map(|ids| self.with(ids))
    }

    fn with<'s>(&'s self, ids: [Option<&'s str>; 2]) -> impl Iterator<Item = &'p Waiver> {
        let by_ids: &FxHashMap<[Option<&str>; 2], Vec<&'p Waiver>> = &self.0;
        by_ids.get(&ids).into_iter().flatten().copied()
    }

    /// The numbers of those for objects that match a finding, also where another gives the reason.
    pub fn matching<'s>(&'s self, global_id: Option<&'s str>, element: Option<&'s str>) -> impl Iterator<Item = u32> {
        self.of_objects([[global_id, element], [global_id, None], [None, element]]).map(|waiver| waiver.number)
    }

    /// The numbers of the others.
    pub fn matching_all(&self) -> impl Iterator<Item = u32> {
        self.with([None, None]).map(|waiver| waiver.number)
    }

    /// The GlobalIds of the elements on which every such finding is waived.
    pub fn elements(&self) -> impl Iterator<Item = &'p str> {
        self.0.keys().filter_map(|&[global_id, element]| element.filter(|_| global_id.is_none()))
    }

    pub fn has_objects(&self) -> bool {
        self.0.keys().any(|&ids| ids != [None, None])
    }
}
