//! Findings as JUnit XML: a suite for each model, and a case for each rule that applied.

use std::io::{self, Write};

use quick_xml::events::{BytesDecl, BytesText, Event};

use super::findings::{described, element};
use super::gate::Gate;
use super::terminal::xml_text;
use crate::finding::Impact;
use crate::source::rules::INCOMPLETE;
use crate::tables::{CheckRow, FindingRow, ModelRows, Outcome};

type Xml<'w> = quick_xml::Writer<&'w mut dyn Write>;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Passed,
    /// With findings that the gate lets through.
    Noted,
    Skipped,
    /// With the failure's type.
    Failed(&'static str),
}

struct Case<'m> {
    name: &'m str,
    verdict: Verdict,
    /// The first is the failure's message.
    lines: Vec<String>,
}

fn line(finding: &FindingRow) -> String {
    let line = finding.line.map(|line| format!("line {line}: ")).unwrap_or_default();
    let element = element(finding).map(|element| format!("; element {element}")).unwrap_or_default();
    format!("{line}{} [impact {}{element}]", described(finding), finding.impact)
}

fn case<'m>(model: &'m ModelRows, check: &'m CheckRow, gate: Gate) -> Case<'m> {
    let issues = || model.issues.iter().filter(|issue| issue.is_of(&check.rule));
    let warnings = check.count - check.waived - check.errors;
    let impacts = issues().filter(|_| check.count > check.waived).map(|issue| issue.impact);
    // A report shows errors as failures even where they do not decide the exit code.
    let gate = if gate == Gate::Never { Gate::Error } else { gate };
    let verdict = if gate.stops(check.errors, warnings, impacts) {
        Verdict::Failed(if check.errors > 0 { "error" } else { "warning" })
    } else if check.outcome == Outcome::NotChecked || check.rule == INCOMPLETE.id {
        Verdict::Skipped
    } else if check.outcome == Outcome::Pass {
        Verdict::Passed
    } else {
        Verdict::Noted
    };
    let findings = model.findings.iter().filter(|finding| finding.rule == check.rule).map(line);
    let advice =
        issues().map(|issue| format!("{} ({}). For {}: {}", issue.title, issue.cause, issue.fixer, issue.advice));
    Case { name: &check.rule, verdict, lines: findings.chain(advice).map(|line| xml_text(&line)).collect() }
}

fn write_case(xml: &mut Xml<'_>, label: &str, Case { name, verdict, lines }: &Case<'_>) -> io::Result<()> {
    let case = xml.create_element("testcase").with_attributes([("classname", label), ("name", name), ("time", "0")]);
    let (tag, attributes) = match *verdict {
        Verdict::Passed => return case.write_empty().map(drop),
        Verdict::Noted => ("system-out", Vec::new()),
        Verdict::Skipped => ("skipped", Vec::new()),
        Verdict::Failed(kind) => {
            ("failure", vec![("type", kind), ("message", lines.first().map_or("", String::as_str))])
        }
    };
    let text = lines.join("\n");
    let body = |xml: &mut Xml<'_>| {
        xml.create_element(tag).with_attributes(attributes).write_text_content(BytesText::new(&text)).map(drop)
    };
    case.write_inner_content(body).map(drop)
}

fn write_suite(xml: &mut Xml<'_>, model: &ModelRows, gate: Gate) -> io::Result<()> {
    let (label, impact) = (xml_text(&model.label()), model.file.impact);
    let mut cases: Vec<_> = model.checks.iter().map(|check| case(model, check, gate)).collect();
    // Otherwise the gate would close on a report in which nothing fails.
    if impact == Impact::Unknown && gate.impact().is_some() {
        let lines = vec!["too little was checked to tell the model's impact".to_owned()];
        cases.push(Case { name: "impact", verdict: Verdict::Failed("unknown"), lines });
    }
    if let Some(reason) = &model.file.not_checked {
        cases.push(Case {
            name: "not-checked",
            verdict: Verdict::Failed("not_checked"),
            lines: vec![xml_text(reason)],
        });
    }
    let count = |test: fn(Verdict) -> bool| cases.iter().filter(|case| test(case.verdict)).count().to_string();
    let attributes = [
        ("name", label.clone()),
        ("tests", count(|_| true)),
        ("failures", count(|verdict| matches!(verdict, Verdict::Failed(_)))),
        ("errors", "0".into()),
        ("skipped", count(|verdict| verdict == Verdict::Skipped)),
        ("time", "0".into()),
    ];
    let properties = |xml: &mut Xml<'_>| {
        [("model_id", &*model.id()), ("impact", impact.as_str())].into_iter().try_for_each(|(name, value)| {
            xml.create_element("property").with_attributes([("name", name), ("value", value)]).write_empty().map(drop)
        })
    };
    let suite =
        xml.create_element("testsuite").with_attributes(attributes.iter().map(|(name, value)| (*name, value.as_str())));
    let content = |xml: &mut Xml<'_>| {
        xml.create_element("properties").write_inner_content(properties)?;
        cases.iter().try_for_each(|case| write_case(xml, &label, case))
    };
    suite.write_inner_content(content).map(drop)
}

/// A case fails if `gate` stops its findings.
pub fn write(out: &mut dyn Write, models: &[ModelRows], gate: Gate) -> io::Result<()> {
    let mut xml = Xml::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let suites = |xml: &mut Xml<'_>| models.iter().try_for_each(|model| write_suite(xml, model, gate));
    xml.create_element("testsuites").with_attribute(("name", "ifc-audit")).write_inner_content(suites)?;
    writeln!(xml.into_inner())
}
