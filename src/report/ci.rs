//! Findings in the formats that programs read: JSON and SARIF 2.1.0.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::findings::{described, element};
use crate::tables::column::Cell;
use crate::tables::{FindingRow, IssueRow, ModelRows, Row};

/// A row under the names of its columns.
fn object<R: Row>(row: &R) -> Map<String, Value> {
    let (mut object, mut columns) = (Map::new(), R::COLUMNS.iter());
    row.cells(|cell| {
        let value = match cell {
            Cell::Null => Value::Null,
            Cell::Text(text) => text.into(),
            Cell::Count(count) => count.into(),
            Cell::Real(real) => real.into(),
            Cell::Flag(flag) => flag.into(),
            Cell::Time(time) => time.text().into(),
        };
        object.extend(columns.next().map(|column| (column.name.to_owned(), value)));
    });
    object
}

fn write_value(out: &mut dyn Write, value: &Value) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

pub fn write_json(out: &mut dyn Write, models: &[ModelRows]) -> io::Result<()> {
    fn objects<R: Row>(rows: &[R]) -> Value {
        rows.iter().map(object).collect()
    }
    let file = |model: &ModelRows| {
        let mut file = object(&model.file);
        let keyed = [("path", json!(model.path)), ("member", json!(model.member)), ("model_id", json!(model.id()))];
        let nested = [
            ("findings", objects(&model.findings)),
            ("issues", objects(&model.issues)),
            ("checks", objects(&model.checks)),
            ("requirements", objects(&model.requirements)),
            ("requirement_details", objects(&model.requirement_details)),
        ];
        file.extend(keyed.into_iter().chain(nested).map(|(name, value)| (name.to_owned(), value)));
        file
    };
    write_value(
        out,
        &json!({ "format_version": 1, "tool_version": env!("CARGO_PKG_VERSION"), "files": models.iter().map(file).collect::<Vec<_>>() }),
    )
}

/// A path as a URI reference.
fn uri(path: &str) -> String {
    let is_absolute = std::path::Path::new(path).is_absolute();
    let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || byte == b':' && is_absolute;
    let escaped: String = path
        .bytes()
        .map(|byte| if is_kept(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect();
    match escaped.strip_prefix("//") {
        _ if !is_absolute => escaped,
        Some(share) if cfg!(windows) => format!("file://{share}"),
        _ => format!("file:///{}", escaped.trim_start_matches('/')),
    }
}

fn issue_of<'m>(model: &'m ModelRows, finding: &FindingRow) -> Option<&'m IssueRow> {
    model.issues.iter().find(|issue| Some(&issue.cause) == finding.cause.as_ref())
}

/// Brackets in a message would be read as a link.
fn without_links(text: &str) -> String {
    text.replace('[', "\\[").replace(']', "\\]")
}

fn sarif_result(model: &ModelRows, finding: &FindingRow) -> Value {
    let mut location = json!({ "physicalLocation": { "artifactLocation": { "uri": uri(&model.path) } } });
    let mut text = described(finding);
    match (&model.member, finding.line) {
        // A line of a member is not a line of the archive.
        (Some(member), line) => {
            text = format!("{member}{}: {text}", line.map(|line| format!(":{line}")).unwrap_or_default())
        }
        (None, Some(line)) => {
            location["physicalLocation"]["region"] =
                json!({ "startLine": line, "startColumn": finding.column.unwrap_or(1) })
        }
        (None, None) => {}
    }
    if let Some(element) = element(finding) {
        text += &format!(". Element: {element}");
        let name = finding.element_name.as_ref().or(finding.element.as_ref());
        location["logicalLocations"] = json!([{ "kind": "object", "name": name.map_or("", String::as_str) }]);
    }
    let text = without_links(&text);
    let mut result = json!({ "ruleId": finding.rule, "level": finding.severity, "message": { "text": text }, "locations": [location] });
    if let Some(global_id) = &finding.global_id {
        result["partialFingerprints"]["globalId/v1"] =
            format!("{global_id}:{}", finding.subject.as_deref().unwrap_or_default()).into();
    }
    if let Some((element, cause)) = finding.element.as_ref().zip(finding.cause.as_ref()) {
        result["partialFingerprints"]["element/v1"] = format!("{element}:{cause}").into();
    }
    let added = &FindingRow::COLUMNS[FindingRow::ORIGINAL..];
    let mut facts = object(finding);
    facts.retain(|name, value| !value.is_null() && added.iter().any(|column| column.name == name));
    result["properties"] = facts.into();
    result["properties"]["model_id"] = model.id().into();
    if let Some(issue) = issue_of(model, finding) {
        (result["properties"]["title"], result["properties"]["advice"]) = (json!(issue.title), json!(issue.advice));
    }
    if finding.waived {
        result["suppressions"] =
            json!([{ "kind": "external", "justification": finding.waiver.as_deref().unwrap_or("waived") }]);
    }
    result
}

pub fn write_sarif(out: &mut dyn Write, models: &[ModelRows]) -> io::Result<()> {
    let findings = || models.iter().flat_map(|model| model.findings.iter().map(move |finding| (model, finding)));
    let broken: BTreeSet<&str> = findings().map(|(_, finding)| &*finding.rule).collect();
    let rules = crate::audit::all_rules().into_iter().filter(|rule| broken.contains(rule.id)).map(|rule| {
        json!({
            "id": rule.id,
            "shortDescription": { "text": rule.title },
            "fullDescription": { "text": rule.why },
            "help": { "text": format!("{} Who can fix it: {}. Source: {}.", rule.why, rule.cause.fixer, rule.source) },
            "defaultConfiguration": { "level": rule.severity },
            "properties": { "tags": [rule.class], "impact": rule.worst_impact() },
        })
    });
    let driver =
        json!({ "name": "ifc-audit", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Vec<_>>() });
    let results: Vec<_> = findings().map(|(model, finding)| sarif_result(model, finding)).collect();
    let about = |model: &ModelRows| json!({ "model_id": model.id(), "path": model.path, "member": model.member, "impact": model.file.impact });
    let properties = json!({ "models": models.iter().map(about).collect::<Vec<_>>() });
    let notification = |model: &ModelRows| {
        let text = format!("{} was not checked: {}", model.label(), model.file.not_checked.as_ref()?);
        let location = json!({ "physicalLocation": { "artifactLocation": { "uri": uri(&model.path) } } });
        Some(json!({ "level": "error", "message": { "text": without_links(&text) }, "locations": [location] }))
    };
    let notifications: Vec<_> = models.iter().filter_map(notification).collect();
    let invocation = json!({ "executionSuccessful": true, "toolExecutionNotifications": notifications });
    let run = json!({ "tool": { "driver": driver }, "invocations": [invocation], "columnKind": "unicodeCodePoints", "results": results, "properties": properties });
    write_value(
        out,
        &json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run] }),
    )
}
