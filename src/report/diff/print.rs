//! A difference as text or CSV.

use std::io::Write;

use anyhow::Result;

use super::{Change, FileChange, FindingChange, Totals};
use crate::finding::{Impact, Spelled};
use crate::report::findings::{described, element};
use crate::report::terminal::{coloured, counted, grouped, plain};
use crate::tables::{FileRow, csv_text};

/// New and fixed findings that the text lists for one model.
const LISTED: usize = 20;

pub enum Printer<'a> {
    Text(&'a mut dyn Write),
    Csv(Box<csv::Writer<&'a mut dyn Write>>),
}

impl<'a> Printer<'a> {
    pub fn csv(out: &'a mut dyn Write) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record([
            "path",
            "member",
            "change",
            "rule",
            "severity",
            "line",
            "instance",
            "global_id",
            "entity",
            "subject",
            "message",
            "model_id",
            "impact",
            "cause",
            "element",
            "element_name",
            "earlier_path",
            "earlier_member",
        ])?;
        Ok(Self::Csv(Box::new(writer)))
    }

    pub fn change(&mut self, change: &Change<'_>) -> Result<()> {
        let Some(model) = change.new.or(change.old) else { return Ok(()) };
        match self {
            Self::Text(out) => write_text(*out, change, &model.label()),
            Self::Csv(writer) => {
                let id = model.id();
                let earlier = change.old.filter(|_| change.has_new_name);
                let earlier = earlier.map_or([""; 2], |old| [&old.path, old.member.as_deref().unwrap_or_default()]);
                let mut write = |kind: &str, rest: [&str; 8], added: [&str; 4]| {
                    let fields =
                        [&model.path, model.member.as_deref().unwrap_or_default(), kind].into_iter().chain(rest);
                    writer.write_record(
                        fields.chain([&*id]).chain(added).chain(earlier).map(|field| csv_text(field).into_owned()),
                    )
                };
                if change.file != FileChange::Unchanged {
                    write(&format!("file {}", change.file), [""; 8], [model.file.impact.as_str(), "", "", ""])?;
                }
                for (kind, finding) in &change.findings {
                    let [line, instance] = [finding.line, finding.instance.map(|id| id.0)]
                        .map(|number| number.map(|number| number.to_string()).unwrap_or_default());
                    let [global_id, entity, subject] =
                        [finding.global_id.as_deref(), finding.entity.as_deref(), finding.subject.as_deref()]
                            .map(Option::unwrap_or_default);
                    write(
                        kind.as_str(),
                        [
                            &finding.rule,
                            finding.severity.as_str(),
                            &line,
                            &instance,
                            global_id,
                            entity,
                            subject,
                            &finding.message,
                        ],
                        [
                            Some(finding.impact.as_str()),
                            finding.cause.as_deref(),
                            finding.element.as_deref(),
                            finding.element_name.as_deref(),
                        ]
                        .map(Option::unwrap_or_default),
                    )?;
                }
                for (rule, before, after) in &change.capped {
                    write(
                        "capped",
                        [rule, "", "", "", "", "", "", &format!("{before} findings before, {after} now")],
                        [""; 4],
                    )?;
                }
                Ok(())
            }
        }
    }

    pub fn finish(self, totals: &Totals) -> Result<()> {
        fn listed<S: Spelled>(counts: &[u64]) -> String {
            counts
                .iter()
                .zip(S::ALL)
                .enumerate()
                // The usual four are always named.
                .filter(|&(place, (&count, _))| place < 4 || count > 0)
                .map(|(_, pair)| pair)
                .map(|(&count, kind)| format!("{} {}", grouped(count), kind.spelling()))
                .collect::<Vec<_>>()
                .join(", ")
        }
        match self {
            Self::Text(out) => {
                writeln!(out, "Files:    {}", listed::<FileChange>(&totals.files))?;
                writeln!(out, "Findings: {}", listed::<FindingChange>(&totals.findings))?;
                let new = |impact: Impact| {
                    Some(format!("{} {}", grouped(*totals.new_impacts.get(&impact)?), coloured(impact)))
                };
                let by_impact: Vec<_> = Impact::OF_MODELS.into_iter().filter_map(new).collect();
                if !by_impact.is_empty() {
                    writeln!(out, "New by impact: {}", by_impact.join(", "))?;
                }
                if totals.regraded > 0 {
                    writeln!(out, "Severity changed for {}.", counted(totals.regraded, "remaining finding"))?;
                }
                if totals.newly_unknown > 0 {
                    writeln!(out, "The impact is newly unknown for {}.", counted(totals.newly_unknown, "model"))?;
                }
                writeln!(out, "{}.", counted(totals.new_errors, "new error"))?;
                Ok(crate::report::summary::write_not_checked(out, &totals.not_checked)?)
            }
            Self::Csv(mut writer) => Ok(writer.flush()?),
        }
    }
}

fn write_text(out: &mut dyn Write, change: &Change<'_>, label: &str) -> Result<()> {
    let listed: Vec<_> =
        change.findings.iter().filter(|(kind, _)| matches!(kind, FindingChange::New | FindingChange::Fixed)).collect();
    let recounted: Vec<_> =
        change.capped.iter().filter(|(_, before, after)| before != after && change.new.is_some()).collect();
    let course = |of: fn(&FileRow) -> &'static str| {
        let mut values: Vec<_> = [change.old, change.new].into_iter().flatten().map(|model| of(&model.file)).collect();
        values.dedup();
        values
    };
    let (statuses, impacts) = (course(|file| file.status.as_str()), course(|file| file.impact.as_str()));
    // A run of the first release has no impacts to compare.
    let is_as_bad = impacts.len() == 1 || change.old.is_some_and(|old| old.file.impact == Impact::Unknown);
    if change.file == FileChange::Unchanged
        && listed.is_empty()
        && recounted.is_empty()
        && statuses.len() == 1
        && is_as_bad
    {
        return Ok(());
    }
    writeln!(out, "{} {} ({}), impact {}", change.file, plain(label), statuses.join(" -> "), impacts.join(" -> "))?;
    if let Some(old) = change.old.filter(|_| change.has_new_name) {
        writeln!(out, "  compared with {}", plain(&old.label()))?;
    }
    for (kind, finding) in listed.iter().take(LISTED) {
        let line = finding.line.map(|line| format!(" line {line}")).unwrap_or_default();
        let waived = if finding.waived { "waived " } else { "" };
        writeln!(
            out,
            "  {kind:5} {waived}{}[{}]{line}: {}",
            finding.severity,
            plain(&finding.rule),
            plain(&described(finding))
        )?;
        if finding.impact != Impact::Unknown {
            let element = element(finding).map(|element| format!(": {element}")).unwrap_or_default();
            writeln!(out, "        impact {}{}", coloured(finding.impact), plain(&element))?;
        }
    }
    if listed.len() > LISTED {
        writeln!(out, "  and {} more; --format csv lists all", grouped((listed.len() - LISTED) as u64))?;
    }
    for (rule, before, after) in recounted {
        writeln!(out, "  {}: {} before, {} now", plain(rule), counted(*before, "finding"), grouped(*after))?;
    }
    Ok(writeln!(out)?)
}
