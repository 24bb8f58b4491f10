//! A company's policy: what is allowed, how serious each rule is, and what is waived.

mod file;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use globset::GlobMatcher;

use crate::finding::{Class, Fault, Finding, Findings, Fixer, Rule, Severity, Tally, quote};
use crate::header::{Exporter, Header};

const POLICY: Rule = Rule {
    id: "",
    class: Class::Requirement,
    severity: Severity::Error,
    title: "",
    why: "",
    fixer: Fixer::ExportSettings,
    source: "The file given to --policy",
};

static SCHEMA: Rule = Rule {
    id: "requirement.schema-not-allowed",
    title: "The schema is one that the company policy allows",
    why: "A policy lists the schemas that the company's tools and contracts can take.",
    ..POLICY
};

static VIEW: Rule = Rule {
    id: "requirement.view-not-allowed",
    title: "The file declares views, and only those that the company policy allows",
    why: "The view decides what geometry and data a receiver gets.",
    ..POLICY
};

static EXPORTER: Rule = Rule {
    id: "requirement.exporter-not-allowed",
    title: "The exporter and its release are ones that the company policy allows",
    why: "A policy lists the releases that the company has approved. An exporter that cannot be identified is not \
          among them.",
    fixer: Fixer::Modeller,
    ..POLICY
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

fn numbers(version: &str) -> Vec<u64> {
    version.split(|character: char| !character.is_ascii_digit()).filter_map(|number| number.parse().ok()).collect()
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
            && self.min_version.as_ref().is_none_or(|least| numbers(version) >= *least)
    }
}

/// Each part that is given must match.
#[derive(Debug)]
struct Waiver {
    rule: Option<GlobMatcher>,
    /// The path itself, and all below it.
    path: Option<[GlobMatcher; 2]>,
    exporter: Option<ExporterPattern>,
    global_id: Option<String>,
    reason: String,
}

impl Waiver {
    fn covers_rule(&self, rule: &Rule) -> bool {
        self.rule.as_ref().is_none_or(|pattern| pattern.is_match(rule.id))
    }
}

#[derive(Debug, Default)]
pub struct Policy {
    schemas: Option<Vec<String>>,
    views: Option<Vec<String>>,
    exporters: Option<Vec<ExporterPattern>>,
    /// `None` switches a rule off.
    severities: HashMap<&'static str, Option<Severity>>,
    /// Those that have not expired.
    waivers: Vec<Waiver>,
    pub notices: Vec<String>,
    fingerprint: u64,
}

/// Findings after the policy has had its say.
pub struct Judged<'p> {
    /// Each without its waived findings, and with their number.
    pub tallies: Vec<(Tally, u64)>,
    /// Each with the reason that it is waived.
    pub findings: Vec<(Finding, Option<&'p str>)>,
}

impl Policy {
    /// Changes with the content, and when a waiver expires.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    pub fn waives_objects(&self) -> bool {
        self.waivers.iter().any(|waiver| waiver.global_id.is_some())
    }

    /// Checks what is allowed, and returns whether the policy restricts anything.
    pub fn check(&self, header: &Header, exporter: &Exporter, findings: &mut Findings) -> bool {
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
        self.schemas.is_some() || self.views.is_some() || self.exporters.is_some()
    }

    /// Applies severities and waivers, and then keeps at most `cap` findings for each rule, the waived ones last.
    pub fn judge(
        &self,
        findings: Findings,
        path: &str,
        member: Option<&str>,
        exporter: &Exporter,
        cap: u64,
    ) -> Judged<'_> {
        let mut judged = Judged {
            tallies: findings.tallies.into_iter().map(|tally| (tally, 0)).collect(),
            findings: findings.kept.into_iter().map(|finding| (finding, None)).collect(),
        };
        if !self.severities.is_empty() {
            self.set_severities(&mut judged);
        }
        if self.waivers.is_empty() {
            return judged;
        }
        let paths = [Some(path.to_owned()), member.map(|member| format!("{path}/{member}"))];
        let covers_path = |pattern: &GlobMatcher| paths.iter().flatten().any(|path| pattern.is_match(path));
        let covers_model = |waiver: &&Waiver| {
            waiver.path.as_ref().is_none_or(|patterns| patterns.iter().any(covers_path))
                && waiver.exporter.as_ref().is_none_or(|pattern| pattern.matches(exporter))
        };
        let waivers: Vec<_> = self.waivers.iter().filter(covers_model).collect();
        let mut findings = Vec::new();
        for (tally, waived) in &mut judged.tallies {
            let rule = tally.rule;
            let waivers: Vec<_> = waivers.iter().filter(|waiver| waiver.covers_rule(rule)).collect();
            let mut own: Vec<_> =
                judged.findings.extract_if(.., |(finding, _)| std::ptr::eq(finding.rule, rule)).collect();
            for (finding, reason) in &mut own {
                let waiver = waivers
                    .iter()
                    .find(|waiver| waiver.global_id.is_none() || waiver.global_id == finding.fault.global_id);
                *reason = waiver.map(|waiver| waiver.reason.as_str());
                if waiver.is_some() {
                    *waived += 1;
                    *(if finding.severity == Severity::Error { &mut tally.errors } else { &mut tally.warnings }) -= 1;
                }
            }
            if waivers.iter().any(|waiver| waiver.global_id.is_none()) {
                *waived += std::mem::take(&mut tally.errors) + std::mem::take(&mut tally.warnings);
            }
            own.sort_by_key(|(_, reason)| reason.is_some());
            findings.extend(own.into_iter().take(if cap == 0 { usize::MAX } else { cap as usize }));
        }
        Judged { findings, ..judged }
    }

    fn set_severities(&self, judged: &mut Judged<'_>) {
        judged.tallies.retain_mut(|(tally, _)| {
            let count = tally.errors + tally.warnings;
            (tally.errors, tally.warnings) = match self.severities.get(tally.rule.id) {
                None => return true,
                Some(None) => return false,
                Some(Some(Severity::Error)) => (count, 0),
                Some(Some(Severity::Warning)) => (0, count),
            };
            true
        });
        judged.findings.retain_mut(|(finding, _)| {
            let severity = self.severities.get(finding.rule.id).copied().unwrap_or(Some(finding.severity));
            severity.inspect(|&severity| finding.severity = severity).is_some()
        });
    }
}
