//! Reads a policy from TOML.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow};
use globset::{GlobBuilder, GlobMatcher};
use serde::Deserialize;
use time::{Date, OffsetDateTime};
use toml::{Spanned, Value};

use super::{ExporterPattern, Policy, Waiver};
use crate::audit::selection::Selector;
use crate::finding::{Impact, Severity};
use crate::header::release_numbers;
use crate::suggestion::did_you_mean;
use crate::tables::Grouping;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PolicyFile {
    #[serde(default)]
    allow: Allow,
    #[serde(default)]
    severity: BTreeMap<Spanned<String>, Value>,
    #[serde(default)]
    impact: BTreeMap<Spanned<String>, Value>,
    #[serde(default)]
    waiver: Vec<Spanned<WaiverEntry>>,
    #[serde(default)]
    project: ProjectEntry,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct ProjectEntry {
    depth: Option<usize>,
    pattern: Option<Spanned<String>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Allow {
    schemas: Option<Vec<String>>,
    views: Option<Vec<String>>,
    exporters: Option<Vec<Spanned<ExporterEntry>>>,
}

/// A release, which people write with or without quotes.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a release in quotes, such as \"12.1\"")]
enum Release {
    Text(String),
    Whole(u64),
}

impl Release {
    fn text(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Whole(number) => number.to_string(),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { application = 'Revit' }")]
struct ExporterEntry {
    vendor: Option<String>,
    application: Option<String>,
    #[serde(default)]
    versions: Vec<Release>,
    min_version: Option<Release>,
}

impl ExporterEntry {
    /// Refuses what would match every exporter, or every release.
    fn into_pattern(self, span: Range<usize>) -> Result<ExporterPattern, Refusal> {
        let Self { vendor, application, versions, min_version } = self;
        if vendor.is_none() && application.is_none() && versions.is_empty() && min_version.is_none() {
            return Err((span, "an exporter needs one of vendor, application, versions and min_version".to_owned()));
        }
        let mut min_version = min_version.map(|least| release_numbers(&least.text()));
        if let Some(least) = &mut min_version {
            if least.is_empty() {
                return Err((span, "min_version holds no number; expected a release such as \"12.1\"".to_owned()));
            }
            // Release 12 is not below 12.0.
            while least.len() > 1 && least.ends_with(&[0]) {
                least.pop();
            }
        }
        let versions = versions.into_iter().map(Release::text).collect();
        Ok(ExporterPattern { vendor, application, versions, min_version })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WaiverEntry {
    rule: Option<Spanned<String>>,
    cause: Option<Spanned<String>>,
    path: Option<Spanned<String>>,
    exporter: Option<ExporterEntry>,
    global_id: Option<String>,
    element: Option<String>,
    reason: String,
    expires: Option<Spanned<Value>>,
}

/// A fault in the file, and where.
type Refusal = (Range<usize>, String);

fn glob(pattern: &Spanned<String>, text: &str) -> Result<GlobMatcher, Refusal> {
    let glob = GlobBuilder::new(text).case_insensitive(true).backslash_escape(false).build();
    glob.map(|glob| glob.compile_matcher()).map_err(|error| (pattern.span(), error.to_string()))
}

/// The ids that `pattern` matches, of which there must be one.
fn rules(pattern: &Spanned<String>) -> Result<(GlobMatcher, Vec<&'static str>), Refusal> {
    let matcher = glob(pattern, pattern.get_ref())?;
    let all: Vec<_> = crate::audit::all_rules().iter().map(|rule| rule.id).collect();
    let matched: Vec<_> = all.iter().copied().filter(|id| matcher.is_match(id)).collect();
    if matched.is_empty() {
        return Err((
            pattern.span(),
            format!("unknown rule `{}`{}", pattern.get_ref(), did_you_mean(pattern.get_ref(), all)),
        ));
    }
    Ok((matcher, matched))
}

fn selector(name: &Spanned<String>) -> Result<Selector, Refusal> {
    Selector::new(name.get_ref()).map_err(|reason| (name.span(), reason))
}

fn one_cause(name: &Spanned<String>) -> Result<Selector, Refusal> {
    match selector(name)? {
        Selector::All | Selector::Class(_) => {
            Err((name.span(), format!("`{}` is no cause; expected one from the table issues", name.get_ref())))
        }
        selector => Ok(selector),
    }
}

/// The lines of a table, in the order of the file. Without quotes, TOML reads `header.missing-view` as a key in the
/// table `header`.
fn flattened(table: BTreeMap<Spanned<String>, Value>) -> Vec<(Spanned<String>, Value)> {
    let mut lines = Vec::new();
    for (key, value) in table {
        let joined = |rest| Spanned::new(key.span(), format!("{}.{rest}", key.get_ref()));
        match value {
            Value::Table(table) => lines.extend(table.into_iter().map(|(rest, value)| (joined(rest), value))),
            value => lines.push((key, value)),
        }
    }
    lines.sort_by_key(|(key, _)| key.span().start);
    lines
}

/// Puts serde's message in the words of a policy, with its list of the expected keys as a suggestion.
fn explain(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next().filter(|_| message.starts_with("unknown field")) {
        Some(key) => {
            let known: Vec<_> = quoted.collect();
            format!(
                "unknown key `{key}`{}; the keys here are {}",
                did_you_mean(key, known.iter().copied()),
                known.join(", ")
            )
        }
        None if message.contains("escape") || message.contains("unicode") => {
            format!("{}; put a Windows path in single quotes", message.trim())
        }
        None if message.contains("map, expected a sequence") => {
            "expected a list; write [[waiver]] with double brackets, and exporters = [{ ... }]".to_owned()
        }
        None => message.trim().replace("a sequence", "a list in [brackets]").replace("missing field", "missing key"),
    }
}

/// A line of TOML up to its comment. A comment with a quote in it may stay, since its `#` could be in a string.
fn without_comment(line: &str) -> &str {
    match line.rsplit_once('#') {
        _ if line.trim_start().starts_with('#') => "",
        Some((code, comment)) if !comment.contains(['"', '\'']) => code,
        _ => line,
    }
}

impl Policy {
    pub fn load(path: &Path) -> Result<Self> {
        let file = crate::source::TextFile::read(path)?;
        let mut policy = Self::parse(&file.text, &path.display().to_string(), OffsetDateTime::now_utc().date())?;
        policy.notices.extend(file.doubt(path, without_comment));
        Ok(policy)
    }

    pub(super) fn parse(text: &str, name: &str, today: Date) -> Result<Self> {
        let place = |span: Range<usize>| {
            format!(
                "{name}, line {}",
                text.as_bytes()[..span.start.min(text.len())].split(|&byte| byte == b'\n').count()
            )
        };
        let file = toml::from_str(text).map_err(|error| (error.span().unwrap_or_default(), explain(error.message())));
        let mut policy = file
            .and_then(|file| Self::from_file(file, today, &place))
            .map_err(|(span, message)| anyhow!("{}: {message}", place(span)))?;
        policy.fingerprint = twox_hash::XxHash3_64::oneshot_with_seed(policy.waivers.len() as u64, text.as_bytes());
        Ok(policy)
    }

    fn from_file(file: PolicyFile, today: Date, place: &dyn Fn(Range<usize>) -> String) -> Result<Self, Refusal> {
        let allowed = |entry: Spanned<ExporterEntry>| {
            let span = entry.span();
            entry.into_inner().into_pattern(span)
        };
        let exporters = file
            .allow
            .exporters
            .map(|entries| entries.into_iter().map(allowed).collect::<Result<Vec<_>, _>>())
            .transpose()?;
        let mut policy = Self { schemas: file.allow.schemas, views: file.allow.views, exporters, ..Self::default() };
        if let Some(pattern) = &file.project.pattern {
            Grouping::compile(pattern.get_ref()).map_err(|reason| (pattern.span(), reason))?;
        }
        policy.projects =
            Grouping { depth: file.project.depth, pattern: file.project.pattern.map(Spanned::into_inner) };
        let mut levels = flattened(file.severity);
        // A rule's own line wins over a pattern.
        levels.sort_by_key(|(key, _)| (!key.get_ref().contains(['*', '?', '[', '{']), key.span().start));
        for (key, level) in levels {
            let severity = match level.as_str() {
                Some("error") => Some(Severity::Error),
                Some("warning") => Some(Severity::Warning),
                Some("off") => None,
                other => {
                    let hint = did_you_mean(other.unwrap_or_default(), ["error", "warning", "off"]);
                    return Err((
                        key.span(),
                        format!("unknown severity {level}{hint}; expected \"error\", \"warning\" or \"off\""),
                    ));
                }
            };
            for id in rules(&key)?.1 {
                if policy.severities.insert(id, severity) == Some(None) && severity.is_some() {
                    policy.revived.push(id);
                }
            }
        }
        for (key, level) in flattened(file.impact) {
            let names = Impact::OF_FINDINGS.map(Impact::as_str);
            let Some(&impact) = Impact::OF_FINDINGS.iter().find(|impact| level.as_str() == Some(impact.as_str()))
            else {
                let hint = did_you_mean(level.as_str().unwrap_or_default(), names);
                return Err((
                    key.span(),
                    format!("unknown impact {level}{hint}; expected one of {}", names.join(", ")),
                ));
            };
            policy.impacts.push((selector(&key)?, impact));
            policy.impact_lines.push(format!("{} = {impact}", key.get_ref()));
        }
        for entry in file.waiver {
            let span = entry.span();
            let WaiverEntry { rule, cause, path, exporter, global_id, element, reason, expires } = entry.into_inner();
            let is_narrow = rule.is_some() || cause.is_some() || path.is_some() || exporter.is_some();
            if reason.trim().is_empty() || !is_narrow && global_id.is_none() && element.is_none() {
                return Err((
                    span,
                    "a waiver needs a reason, and at least one of rule, path, exporter, global_id, cause and element"
                        .to_owned(),
                ));
            }
            let rule = rule.map(|rule| rules(&rule)).transpose()?.map(|(matcher, _)| matcher);
            // The pattern may start at any folder, and a folder stands for all below it.
            let anywhere = |path: &Spanned<String>| {
                let pattern = crate::source::with_slashes(path.get_ref());
                let pattern = pattern.trim_start_matches("./").trim_end_matches('/');
                if pattern.is_empty() {
                    return Err((path.span(), "the path names no file or folder; `*` covers all".to_owned()));
                }
                let pattern = if pattern.starts_with('/') { pattern.to_owned() } else { format!("**/{pattern}") };
                Ok::<_, Refusal>([glob(path, &pattern)?, glob(path, &format!("{pattern}/**"))?])
            };
            let waiver = Waiver {
                number: policy.waivers.len() as u32,
                place: place(span.clone()),
                rule,
                cause: cause.as_ref().map(one_cause).transpose()?,
                path: path.as_ref().map(anywhere).transpose()?,
                exporter: exporter.map(|entry| entry.into_pattern(span.clone())).transpose()?,
                global_id,
                element,
                reason,
            };
            match expires.as_ref().map(date).transpose()? {
                Some(last_day) if last_day < today => policy
                    .notices
                    .push(format!("{}: the waiver expired on {last_day}, and is not applied", place(span))),
                _ => policy.waivers.push(waiver),
            }
        }
        policy.watched = super::waiver::watched(&policy.waivers);
        Ok(policy)
    }
}

fn date(value: &Spanned<Value>) -> Result<Date, Refusal> {
    let text = match value.get_ref() {
        Value::String(text) => text.clone(),
        Value::Datetime(moment) => moment.date.map(|date| date.to_string()).unwrap_or_default(),
        _ => String::new(),
    };
    Date::parse(&text, time::macros::format_description!("[year]-[month]-[day]"))
        .map_err(|_| (value.span(), format!("{} is not a date; expected one such as 2030-12-31", value.get_ref())))
}
