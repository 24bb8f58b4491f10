//! A company's policy: what is allowed, how serious each rule is and how much it matters, and what is waived.

mod file;
#[cfg(test)]
mod tests;
mod waiver;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

pub use waiver::Waivers;

use self::waiver::Waiver;
use super::grounds::short_digest;
use super::selection::Selector;
use crate::finding::{
    Cause, Class, Effect, Fault, Findings, Fixer, Impact, Inline, Kind, Rule, Severity, Watched, quote,
};
use crate::header::{Exporter, Header, release_numbers};
use crate::tables::Grouping;

static SCHEMA: Rule<Inline> = Rule {
    id: "requirement.schema-not-allowed",
    class: Class::Requirement,
    severity: Severity::Error,
    title: "The schema is one that the company policy allows",
    why: "A policy lists the schemas that the company's tools and contracts can take.",
    source: "The file given to --policy",
    cause: &Cause {
        shared: None,
        title: "The model is in an IFC version that the policy does not allow",
        effect: Effect::Always(Impact::Form),
        reason: "That alone harms no receiver. The policy can give it another impact.",
        fixer: Fixer::ExportSettings,
        advice: "Choose an allowed IFC version in the export settings.",
    },
    variants: &[],
    code: Inline,
};

static VIEW: Rule<Inline> = Rule {
    id: "requirement.view-not-allowed",
    class: Class::Requirement,
    severity: Severity::Error,
    title: "The file declares views, and only those that the company policy allows",
    why: "The view decides what geometry and data a receiver gets.",
    source: "The file given to --policy",
    cause: &Cause {
        shared: None,
        title: "The model declares a view that the policy does not allow",
        effect: Effect::Always(Impact::Form),
        reason: "That alone harms no receiver. The policy can give it another impact.",
        fixer: Fixer::ExportSettings,
        advice: "Choose an allowed model view in the export settings.",
    },
    variants: &[],
    code: Inline,
};

static EXPORTER: Rule<Inline> = Rule {
    id: "requirement.exporter-not-allowed",
    class: Class::Requirement,
    severity: Severity::Error,
    title: "The exporter and its release are ones that the company policy allows",
    why: "A policy lists the releases that the company has approved. An exporter that cannot be identified is not \
          among them.",
    source: "The file given to --policy",
    cause: &Cause {
        shared: None,
        title: "The model comes from an exporter that the policy does not allow",
        effect: Effect::Always(Impact::Form),
        reason: "That alone harms no receiver. The policy can give it another impact.",
        fixer: Fixer::Modeller,
        advice: "Export again with an approved application and release.",
    },
    variants: &[],
    code: Inline,
};

pub static RULES: &[&Rule] = &[&SCHEMA, &VIEW, &EXPORTER];

/// Each part that is given must match.
#[derive(Debug, Default)]
struct ExporterPattern {
    vendor: Option<String>,
    application: Option<String>,
    /// `12` also matches `12.1`.
    versions: Vec<String>,
    min_version: Option<Vec<u64>>,
}

impl ExporterPattern {
    fn matches(&self, exporter: &Exporter) -> bool {
        let same = |wanted: &Option<String>, found: &Option<String>| {
            wanted.as_ref().is_none_or(|wanted| found.as_ref().is_some_and(|found| found.eq_ignore_ascii_case(wanted)))
        };
        let version = exporter.version.as_deref().unwrap_or_default();
        let is_release = |listed: &String| {
            version.strip_prefix(listed).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', ' ']))
        };
        same(&self.vendor, &exporter.vendor)
            && same(&self.application, &exporter.application)
            && (self.versions.is_empty() || self.versions.iter().any(is_release))
            && self.min_version.as_ref().is_none_or(|least| release_numbers(version) >= *least)
    }
}

#[derive(Debug, Default)]
pub struct Policy {
    schemas: Option<Vec<String>>,
    views: Option<Vec<String>>,
    exporters: Option<Vec<ExporterPattern>>,
    /// `None` switches a rule off.
    severities: HashMap<&'static str, Option<Severity>>,
    /// Rules that one line switches off and another on again.
    revived: Vec<&'static str>,
    /// In the order of the file.
    impacts: Vec<(Selector, Impact)>,
    /// The same, as they are written.
    impact_lines: Vec<String>,
    /// Those that have not expired.
    waivers: Vec<Waiver>,
    watched: Option<Arc<Watched>>,
    pub projects: Grouping,
    pub notices: Vec<String>,
    fingerprint: u64,
}

impl Policy {
    /// Changes with the content, and when a waiver expires.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The parts that bear on an audit while the model is at hand. It is the same as for no policy if there are none.
    pub fn basis(&self) -> String {
        format!("{:?}", (&self.schemas, &self.views, &self.exporters, &self.impact_lines))
    }

    /// A [`short_digest`] of each GlobalId for which a waiver could change the rows of this model.
    pub fn objects_named(&self, path: &str, member: Option<&str>, exporter: &Exporter) -> Vec<[u8; 4]> {
        let of_objects = self.waivers.iter().filter(|waiver| waiver.is_of_object());
        // Findings are watched in every model.
        let in_force = of_objects.filter(|it| it.global_id.is_some() || it.covers_model(path, member, exporter));
        in_force.flat_map(|it| [&it.global_id, &it.element]).flatten().map(|id| short_digest(id.as_bytes())).collect()
    }

    /// The GlobalIds that waivers name, by the rules that they could be waived for.
    pub fn watched(&self) -> Option<Arc<Watched>> {
        self.watched.clone()
    }

    pub fn restricts(&self) -> bool {
        self.schemas.is_some() || self.views.is_some() || self.exporters.is_some()
    }

    pub fn is_off(&self, rule: &Rule) -> bool {
        self.severities.get(rule.id) == Some(&None)
    }

    /// Whether the policy asks for a rule by name: it makes it an error, or keeps it when it switches others off.
    pub fn insists_on(&self, rule: &Rule) -> bool {
        self.severities.get(rule.id) == Some(&Some(Severity::Error)) || self.revived.contains(&rule.id)
    }

    pub fn idle_waivers(&self, matched: &BTreeSet<u32>) -> impl Iterator<Item = &str> {
        self.waivers.iter().filter(|waiver| !matched.contains(&waiver.number)).map(|waiver| &*waiver.place)
    }

    /// Checks what is allowed.
    pub fn check(&self, header: &Header, exporter: &Exporter, findings: &mut Findings) {
        let mut listed = |rule, allowed: &Option<Vec<String>>, found: &[String], what: &str, subject: &'static str| {
            let Some(allowed) = allowed else { return };
            findings.applied(rule);
            let refused = found.iter().filter(|name| !allowed.iter().any(|allowed| allowed.eq_ignore_ascii_case(name)));
            for name in refused
                .map(|name| format!("the {what} {}", quote(name)))
                .chain(found.is_empty().then(|| format!("no {what}")))
            {
                findings.add(rule, || {
                    Fault::new(format!("the file declares {name}; the policy allows {}", allowed.join(", ")))
                        .subject(subject)
                });
            }
        };
        listed(&SCHEMA, &self.schemas, header.schema.as_slice(), "schema", "schema_identifiers");
        listed(&VIEW, &self.views, &header.views, "view", "description");
        if let Some(allowed) = &self.exporters {
            findings.applied(&EXPORTER);
            if !allowed.iter().any(|pattern| pattern.matches(exporter)) {
                let name: Vec<_> = [&exporter.vendor, &exporter.application, &exporter.version]
                    .into_iter()
                    .flatten()
                    .map(String::as_str)
                    .collect();
                let name = if name.is_empty() { "unknown".to_owned() } else { name.join(" ") };
                findings.add(&EXPORTER, || {
                    Fault::new(format!("the exporter is {name}; expected one that the policy allows"))
                        .subject("originating_system")
                });
            }
        }
    }

    /// For each waiver with a `path`, whether that covers this file.
    pub fn covers_of_path<'a>(&'a self, path: &'a str) -> impl Iterator<Item = bool> + 'a {
        self.waivers.iter().filter_map(move |waiver| waiver.covers_path(path))
    }

    /// The policy as it holds for one model.
    pub fn for_model(&self, path: &str, member: Option<&str>, exporter: &Exporter) -> ModelPolicy<'_> {
        let waivers = self.waivers.iter().filter(|waiver| waiver.covers_model(path, member, exporter));
        ModelPolicy { policy: self, waivers: waivers.collect() }
    }
}

pub struct ModelPolicy<'p> {
    policy: &'p Policy,
    waivers: Vec<&'p Waiver>,
}

impl<'p> ModelPolicy<'p> {
    pub fn is_off(&self, rule: &Rule) -> bool {
        self.policy.is_off(rule)
    }

    pub fn severity(&self, rule: &Rule) -> Option<Severity> {
        self.policy.severities.get(rule.id).copied().flatten()
    }

    /// The most precise line decides, and of equal ones the last.
    pub fn impact(&self, rule: &Rule, kind: &Kind) -> Option<Impact> {
        let lines = self.policy.impacts.iter();
        let matching = lines.filter_map(|(selector, impact)| Some((selector.names(rule, Some(kind))?, *impact)));
        matching.max_by_key(|&(precision, _)| precision).map(|(_, impact)| impact)
    }

    /// The number of a waiver that names this model's path, and covers every such finding in it.
    pub fn waiver_of_file(&self, rule: &Rule, kind: &Kind) -> Option<u32> {
        let is_of_file = |waiver: &Waiver| waiver.path.is_some() && !waiver.is_of_object();
        self.waivers.iter().find(|waiver| is_of_file(waiver) && waiver.covers_kind(rule, kind)).map(|it| it.number)
    }

    pub fn waivers(&self, rule: &Rule, kind: &Kind) -> Waivers<'p> {
        self.waivers.iter().copied().filter(|waiver| waiver.covers_kind(rule, kind)).collect()
    }
}
