//! Findings in the formats that programs read: JSON, SARIF 2.1.0 and JUnit XML.

use std::collections::BTreeSet;
use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::{Map, Value, json};

use super::findings::described;
use super::terminal::plain;
use crate::finding::Severity;
use crate::tables::column::Cell;
use crate::tables::{CheckRow, FindingRow, ModelRows, Outcome, Row};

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
        let keyed = [("path", json!(model.path)), ("member", json!(model.member))];
        let nested = [
            ("findings", objects(&model.findings)),
            ("checks", objects(&model.checks)),
            ("requirements", objects(&model.requirements)),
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
    let slashed = path.replace(std::path::MAIN_SEPARATOR, "/");
    let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || byte == b':' && is_absolute;
    let escaped: String = slashed
        .bytes()
        .map(|byte| if is_kept(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect();
    if is_absolute { format!("file:///{}", escaped.trim_start_matches('/')) } else { escaped }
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
    // Brackets would be read as a link.
    let text = text.replace('[', "\\[").replace(']', "\\]");
    let mut result = json!({ "ruleId": finding.rule, "level": finding.severity, "message": { "text": text }, "locations": [location] });
    if let Some(global_id) = &finding.global_id {
        result["partialFingerprints"] =
            json!({ "globalId/v1": format!("{global_id}:{}", finding.subject.as_deref().unwrap_or_default()) });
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
            "help": { "text": format!("{} Who can fix it: {}. Source: {}.", rule.why, rule.fixer, rule.source) },
            "defaultConfiguration": { "level": rule.severity },
            "properties": { "tags": [rule.class] },
        })
    });
    let driver =
        json!({ "name": "ifc-audit", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Vec<_>>() });
    let results: Vec<_> = findings().map(|(model, finding)| sarif_result(model, finding)).collect();
    let run = json!({ "tool": { "driver": driver }, "columnKind": "unicodeCodePoints", "results": results });
    write_value(
        out,
        &json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run] }),
    )
}

/// Text that XML 1.0 can hold.
fn xml_text(text: &str) -> String {
    plain(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

/// A suite for each model and a case for each rule that applied. A case fails at the `failing` severity or worse.
pub fn write_junit(out: &mut dyn Write, models: &[ModelRows], failing: Severity) -> io::Result<()> {
    let fails = |check: &CheckRow| check.errors > 0 || failing == Severity::Warning && check.count > check.waived;
    let is_skipped = |check: &CheckRow| {
        !fails(check) && (check.outcome == Outcome::NotChecked || check.rule == crate::source::rules::INCOMPLETE.id)
    };
    let case = |xml: &mut Writer<&mut dyn Write>, model: &ModelRows, check: &CheckRow| {
        let findings = model.findings.iter().filter(|finding| finding.rule == check.rule);
        let line = |finding: &FindingRow| {
            xml_text(&format!(
                "{}{}",
                finding.line.map(|line| format!("line {line}: ")).unwrap_or_default(),
                described(finding)
            ))
        };
        let lines: Vec<_> = findings.map(line).collect();
        let element = xml.create_element("testcase").with_attributes([
            ("classname", &*xml_text(&model.label())),
            ("name", &*check.rule),
            ("time", "0"),
        ]);
        if check.outcome == Outcome::Pass {
            return element.write_empty().map(drop);
        }
        let body = |xml: &mut Writer<&mut dyn Write>| {
            let text = lines.join("\n");
            if fails(check) {
                let kind = if check.errors > 0 { "error" } else { "warning" };
                let attributes = [("type", kind), ("message", lines.first().map_or("", String::as_str))];
                xml.create_element("failure")
                    .with_attributes(attributes)
                    .write_text_content(BytesText::new(&text))
                    .map(drop)
            } else {
                xml.create_element(if is_skipped(check) { "skipped" } else { "system-out" })
                    .write_text_content(BytesText::new(&text))
                    .map(drop)
            }
        };
        element.write_inner_content(body).map(drop)
    };
    let mut xml = Writer::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").with_attribute(("name", "ifc-audit")).write_inner_content(|xml| {
        for model in models {
            let count =
                |test: &dyn Fn(&CheckRow) -> bool| model.checks.iter().filter(|check| test(check)).count().to_string();
            let attributes = [
                ("name", xml_text(&model.label())),
                ("tests", count(&|_| true)),
                ("failures", count(&fails)),
                ("errors", "0".into()),
                ("skipped", count(&is_skipped)),
                ("time", "0".into()),
            ];
            let suite = xml
                .create_element("testsuite")
                .with_attributes(attributes.iter().map(|(name, value)| (*name, value.as_str())));
            suite.write_inner_content(|xml| model.checks.iter().try_for_each(|check| case(xml, model, check)))?;
        }
        Ok(())
    })?;
    writeln!(xml.into_inner())
}
