//! Model view definitions and their configurations, and whether a model keeps to them.

mod about;
mod agreements;
pub mod built_in;
mod concepts;
pub mod configuration;
mod definition;
mod library;
mod mvdxml;
mod outliers;
mod outline;
pub mod path;
pub mod scope;
mod survey;
#[cfg(test)]
mod tests;
pub mod tree;

use std::sync::Arc;

pub use concepts::ConceptUse;
pub use library::Library;
pub use mvdxml::UNCHECKED;

use self::about::About;
use self::configuration::{Configuration, Switch};
use self::definition::Definition;
use self::outliers::Limits;
use super::Timings;
use crate::finding::{Cause, Class, Effect, Fault, Findings, Fixer, Impact, Inline, Rule, Severity, quote};
use crate::header::Header;
use crate::model::{Instance, Model, damage};
use crate::schema::{A, E};

pub static WRONG_SCHEMA: Rule<Inline> = Rule {
    id: "view.wrong-schema",
    class: Class::View,
    severity: Severity::Error,
    title: "The model has the schema of each view that --view names",
    why: "A view is a part of one schema, so a model in another cannot keep to it. Where only the header names such a \
          view, that is a header finding and the view is not checked.",
    source: "IFC Model View Definition Format 1.0, Overview",
    cause: &Cause {
        shared: None,
        title: "The model is in another IFC version than the view asks for",
        effect: Effect::Always(Impact::Data),
        reason: "The receiver gets other entities and property sets than it asked for.",
        fixer: Fixer::ExportSettings,
        advice: "Export again in the IFC version that the message names.",
    },
    variants: &[],
    code: Inline,
};

pub fn rules() -> impl Iterator<Item = &'static Rule> {
    use {concepts::*, outliers::*};
    let rules: [&Rule; _] = [
        &WRONG_SCHEMA,
        &MISSING,
        &UNSUPPORTED,
        &UNREQUESTED,
        &ENTITY,
        &GEOMETRY,
        &PLACEMENT,
        &DISCOURAGED,
        &FITS_WIDER_VIEW,
    ];
    rules.into_iter().chain(mvdxml::RULES).chain(agreements::all().map(|rule| rule as &Rule))
}

/// A definition, by itself or as a configuration narrows it.
#[derive(Clone)]
pub struct View {
    pub definition: Arc<Definition>,
    pub configuration: Option<Arc<Configuration>>,
}

impl From<Arc<Definition>> for View {
    fn from(definition: Arc<Definition>) -> Self {
        Self { definition, configuration: None }
    }
}

impl View {
    pub fn about(&self) -> &About {
        self.configuration.as_ref().map_or(&self.definition.about, |configuration| &configuration.about)
    }

    pub fn switch(&self, place: usize) -> Switch {
        self.configuration.as_ref().map_or(Switch::On, |configuration| configuration.switches[place])
    }

    pub fn is_mandatory(&self, place: usize) -> bool {
        self.configuration.as_ref().map_or(self.definition.tree.0[place].mandatory, |narrow| narrow.mandatory[place])
    }

    /// A configuration's comment on a concept, as the end of a sentence.
    pub fn comment(&self, place: usize) -> String {
        let comment = self.configuration.as_ref().and_then(|configuration| configuration.comments.get(&place));
        comment.map(|comment| format!(" ({})", comment.replace('"', "'"))).unwrap_or_default()
    }
}

/// The built-in views, and those that the user asks for.
#[derive(Default)]
pub struct Views {
    requested: Vec<View>,
    library: Library,
}

pub struct ViewOutcome {
    pub concepts: Vec<ConceptUse>,
    /// Some view was checked, and the header names none that could not be.
    pub complete: bool,
}

impl Views {
    /// Each argument is the name of a view, or a file.
    pub fn load(arguments: &[String]) -> anyhow::Result<Self> {
        let mut views = Self::default();
        for argument in arguments {
            let view = views.library.find(argument)?;
            if !views.requested.iter().any(|known| std::ptr::eq(known.about(), view.about())) {
                views.requested.push(view);
            }
        }
        Ok(views)
    }

    /// Differs when what was loaded differs.
    pub fn fingerprint(&self) -> u64 {
        self.library.fingerprint
    }

    pub fn notices(&self) -> &[String] {
        &self.library.notices
    }

    fn declared_as(&self, name: &str) -> Option<Arc<Definition>> {
        let claims = |view: &&Arc<Definition>| view.declared_as.iter().any(|known| known.eq_ignore_ascii_case(name));
        self.library.definitions().find(claims).cloned().or_else(|| built_in::declared_as(name))
    }

    /// Counts the model's concepts, and checks it against the views that it declares and those asked for.
    pub fn check(&self, model: &Model<'_>, header: &Header, findings: &mut Findings, timings: &Timings) -> ViewOutcome {
        let suits = |definition: &Arc<Definition>| definition.schemas.contains(&model.version());
        let known: Vec<_> = header.views.iter().filter_map(|name| self.declared_as(name).filter(suits)).collect();
        // An add-on by itself does not say which view it adds to.
        let is_known = |base: &Arc<Definition>| {
            let asked = self.requested.iter().flat_map(|view| view.definition.with_bases());
            known.iter().chain(asked).any(|view| Arc::ptr_eq(view, base))
        };
        let declared: Vec<_> = known.iter().filter(|view| view.add_on_to.iter().all(is_known)).cloned().collect();
        let all_known = declared.len() == header.views.len();
        let (requested, unsuited): (Vec<_>, Vec<_>) = self.requested.iter().partition(|view| suits(&view.definition));
        if !self.requested.is_empty() {
            findings.applied(&WRONG_SCHEMA);
        }
        for view in unsuited {
            let (found, name, expected) = (model.version().name(), &view.about().name, view.definition.schema_names());
            findings.add(&WRONG_SCHEMA, || Fault::new(format!("the schema is {found}; {name} expects {expected}")));
        }

        let mut active: Vec<&Arc<Definition>> = Vec::new();
        for definition in declared.iter().chain(requested.iter().map(|view| &view.definition)) {
            definition.with_bases().for_each(|definition| add(&mut active, definition));
        }
        timings.measure("view scope", || {
            let mut scopes: Vec<Vec<&Arc<Definition>>> = Vec::new();
            // The views of a header hold together, so one that is not known might admit any entity.
            if all_known && !declared.is_empty() {
                scopes.push(with_add_ons(declared.iter(), &active));
            }
            for view in &requested {
                let own = with_add_ons([&view.definition].into_iter(), &active);
                // A scope of these views and no other has the same findings.
                if !scopes.iter().any(|scope| scope.iter().all(|&other| is_among(&own, other))) {
                    scopes.push(own);
                }
            }
            for limits in scopes.iter().filter_map(|together| limits(together)) {
                damage::watch(|| outliers::check(&limits, model, findings));
            }
        });
        agreements::check(&active, model, findings, timings);
        let concepts = timings.measure("view concepts", || {
            let count = || {
                active.iter().for_each(|definition| definition.binding.check(definition, header, model, findings));
                for view in requested.iter().filter(|view| view.configuration.is_some()) {
                    concepts::check(view, model, findings);
                }
                let all = built_in::all_concepts();
                let own = self.library.definitions().filter(|definition| suits(definition));
                concepts::count([&all].into_iter().chain(own).map(|definition| &**definition), model)
            };
            damage::watch(count).0
        });
        ViewOutcome { concepts, complete: all_known && !active.is_empty() }
    }
}

fn is_among(definitions: &[&Arc<Definition>], definition: &Arc<Definition>) -> bool {
    definitions.iter().any(|&known| Arc::ptr_eq(known, definition))
}

fn add<'d>(definitions: &mut Vec<&'d Arc<Definition>>, definition: &'d Arc<Definition>) {
    if !is_among(definitions, definition) {
        definitions.push(definition);
    }
}

/// `definitions`, the views that they are add-ons to, and those of `active` that are add-ons to any of these.
fn with_add_ons<'d>(
    definitions: impl Iterator<Item = &'d Arc<Definition>>,
    active: &[&'d Arc<Definition>],
) -> Vec<&'d Arc<Definition>> {
    let mut together = Vec::new();
    definitions.flat_map(Definition::with_bases).for_each(|definition| add(&mut together, definition));
    for &other in active {
        if other.with_bases().any(|base| is_among(&together, base)) {
            add(&mut together, other);
        }
    }
    together
}

/// `None` if one of the views admits every entity.
fn limits<'d>(together: &[&'d Arc<Definition>]) -> Option<Limits<'d>> {
    let (first, others) = together.split_first()?;
    let mut scope = first.scope.clone()?;
    for other in others {
        scope.widen(other.scope.as_ref()?);
    }
    Some(Limits {
        name: together.iter().map(|view| view.about.name.as_str()).collect::<Vec<_>>().join(" + "),
        scope,
        severity: together.iter().map(|view| view.outside).min()?,
        wider: first.subset_of.as_deref(),
    })
}

/// An instance as a modeller knows it: `IfcWall #12 "North wall"`.
fn named(instance: Instance<'_>) -> String {
    let name = damage::watch(|| instance.get(A::Name).text()).0;
    match name.filter(|name| instance.is(E::IfcRoot) && !name.trim().is_empty()) {
        Some(name) => format!("{instance} {}", quote(&name)),
        None => instance.to_string(),
    }
}

/// Follows the first of `count` things that share a finding.
fn and_more(count: usize) -> String {
    if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() }
}

/// Whether some instance is of no known entity, and so could be the one that seems to be missing.
fn has_unknown_instances(model: &Model<'_>) -> bool {
    model.populations().map(|(_, instances)| instances.len()).sum::<usize>() < model.len()
}
