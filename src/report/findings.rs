//! The findings of a model as text, with the source marked.

use std::io::{self, Write};

use super::terminal::{counted, plain};
use crate::audit::Audited;
use crate::tables::FindingRow;

/// The instance and subject of a finding, such as `IfcWall #12 (GlobalId 0abc…), Name`.
fn whereabouts(finding: &FindingRow) -> String {
    let instance = finding.instance.map(|id| format!("#{}", id.0));
    let global_id = finding.global_id.as_ref().map(|id| format!("(GlobalId {id})"));
    let instance = [finding.entity.as_deref(), instance.as_deref(), global_id.as_deref()]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ");
    [Some(&*instance).filter(|text| !text.is_empty()), finding.subject.as_deref()]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", ")
}

/// The message behind what it is about.
pub fn described(finding: &FindingRow) -> String {
    let place = whereabouts(finding);
    // A message on a header field starts with the field's name.
    if place.is_empty() || finding.message.starts_with(&format!("{place} ")) {
        finding.message.clone()
    } else {
        format!("{place}: {}", finding.message)
    }
}

pub fn write(out: &mut dyn Write, audited: &Audited) -> io::Result<()> {
    let rows = &audited.rows;
    let label = rows.label();
    let label = plain(&label);
    for (finding, excerpt) in rows.findings.iter().zip(&audited.excerpts) {
        let waived = if finding.waived { "waived " } else { "" };
        writeln!(out, "{waived}{}[{}]: {}", finding.severity, finding.rule, plain(&finding.message))?;
        let place =
            finding.line.zip(finding.column).map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
        writeln!(out, "{}", format!("  --> {label}{place}  {}", plain(&whereabouts(finding))).trim_end())?;
        if let Some((excerpt, line)) = excerpt.as_ref().zip(finding.line) {
            let (line, before) = (line.to_string(), plain(&excerpt.before));
            writeln!(out, "  {line} | {before}{}", plain(&excerpt.after))?;
            writeln!(out, "  {:gutter$} | {:indent$}^", "", "", gutter = line.len(), indent = before.chars().count())?;
        }
        if let Some(reason) = &finding.waiver {
            writeln!(out, "  waiver: {}", plain(reason))?;
        }
        writeln!(out)?;
    }
    for check in &rows.checks {
        let shown = rows.findings.iter().filter(|finding| finding.rule == check.rule).count() as u64;
        if check.count > shown {
            writeln!(
                out,
                "{} of {} not shown; --max-findings 0 shows all",
                counted(check.count - shown, "finding"),
                check.rule
            )?;
        }
    }
    let file = &rows.file;
    let exporter = file
        .application
        .as_ref()
        .map(|_| super::exporter_name(file.vendor.as_deref(), file.application.as_deref(), file.version.as_deref()));
    let facts = [
        Some(counted(file.errors, "error")),
        Some(counted(file.warnings, "warning")),
        (file.waived > 0).then(|| format!("{} waived", file.waived)),
        file.schema.clone(),
        exporter,
    ];
    writeln!(out, "{label}: {} ({})", file.status, plain(&facts.into_iter().flatten().collect::<Vec<_>>().join(", ")))?;
    match (&file.reason, file.depth) {
        (Some(reason), Some(depth)) => writeln!(out, "  checked to {depth} depth: {}", plain(reason)),
        _ => Ok(()),
    }
}
