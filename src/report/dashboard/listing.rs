//! The page's list of files and their findings, kept within a size that a browser opens at once.

use std::io::{self, Write};

use super::breakdown::Numbering;
use super::scope::Counted;
use crate::finding::{Class, Impact, Severity, Spelled};
use crate::tables::{CheckRow, FindingRow, ModelRows, Status};

/// Bytes of JSON for the files, and for their findings.
const FILES_BUDGET: usize = 15 << 20;
const FINDINGS_BUDGET: usize = 5 << 20;
/// Findings of one model, while there is room.
const MOST_FINDINGS: usize = 64;

/// A model as JSON, written as it comes, since that is smaller than any other form.
struct Entry {
    file: Box<[u8]>,
    findings: Vec<Box<[u8]>>,
}

impl Entry {
    fn findings_size(&self) -> usize {
        self.findings.iter().map(|finding| finding.len() + 1).sum()
    }
}

pub struct Listing {
    /// By impact, and then by status. When the room runs out, the best files make way for the worst.
    entries: [Vec<Entry>; Impact::ALL.len() * Status::ALL.len()],
    files_size: usize,
    findings_size: usize,
    /// Findings that a model may have. It is halved whenever the room runs out, so all models fare alike.
    allowance: usize,
    folders: Numbering,
}

impl Default for Listing {
    fn default() -> Self {
        Self {
            entries: Default::default(),
            files_size: 0,
            findings_size: 0,
            allowance: MOST_FINDINGS,
            folders: Numbering::default(),
        }
    }
}

fn encoded(value: &impl serde::Serialize) -> Box<[u8]> {
    serde_json::to_vec(value).unwrap_or_default().into()
}

fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(400)]
}

/// The first finding of each rule, then the second of each, and so on; errors before warnings.
fn representative(findings: &[FindingRow], most: usize) -> impl Iterator<Item = &FindingRow> {
    let mut seen: Vec<(&str, usize)> = Vec::new();
    let mut ranked = Vec::new();
    for finding in findings.iter().take(if most == 0 { 0 } else { usize::MAX }) {
        let place = seen.iter().position(|(rule, _)| *rule == finding.rule).unwrap_or_else(|| {
            seen.push((&finding.rule, 0));
            seen.len() - 1
        });
        seen[place].1 += 1;
        if seen[place].1 <= most {
            ranked.push((
                (seen[place].1, finding.waived, finding.severity != Severity::Error, finding.class == Class::Header),
                finding,
            ));
        }
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().take(most).map(|(_, finding)| finding)
}

impl Listing {
    /// `broken` holds the rules' numbers.
    pub fn add(&mut self, model: &ModelRows, counted: &Counted, broken: &[(usize, &CheckRow)], rules: &mut Numbering) {
        let (file, status) = (&model.file, model.file.status as usize);
        let rank = file.impact as usize * Status::ALL.len() + status;
        if self.files_size >= FILES_BUDGET && self.entries[..rank].iter().all(Vec::is_empty) {
            return;
        }
        let (folder, name) = model.path.split_at(model.path.rfind(['/', '\\']).map_or(0, |slash| slash + 1));
        let known_folders = self.folders.names().len();
        let folder_number = self.folders.of(folder);
        let classes = Class::ALL.iter().rev().fold(0, |packed, &class| packed * 4 + file.class_status(class) as u32);
        // For each broken rule: its number times three, plus 1 for warnings only or 2 if waived; then its count.
        let grade = |check: &CheckRow| usize::from(check.errors == 0) + usize::from(check.count == check.waived);
        let broken: Vec<u64> =
            broken.iter().flat_map(|&(number, check)| [(number * 3 + grade(check)) as u64, check.count]).collect();
        let member = model.member.as_deref().map_or("", shortened);
        let finding = |finding: &FindingRow| {
            let FindingRow { line, instance, global_id, entity, subject, message, .. } = finding;
            let [global_id, entity, subject] =
                [global_id.as_deref(), entity.as_deref(), subject.as_deref()].map(|text| text.map_or("", shortened));
            let grade = if finding.waived { 2 } else { u8::from(finding.severity == Severity::Warning) };
            encoded(&(
                rules.of(&finding.rule),
                grade,
                line.unwrap_or(0),
                instance.map(|id| id.0.to_string()).unwrap_or_default(),
                global_id,
                entity,
                subject,
                shortened(message),
            ))
        };
        let has_room = self.allowance > 1 || self.findings_size < FINDINGS_BUDGET;
        let entry = Entry {
            file: encoded(&(
                folder_number,
                name,
                member,
                status + 5 * model.status_apart_from_header() as usize,
                classes,
                counted.facets,
                file.size,
                file.errors,
                file.warnings,
                counted.content.unwrap_or(0),
                broken,
                file.impact as usize,
                // With its project, this much tells a series from the others.
                file.series.as_deref().and_then(|series| series.get(1..9)),
                u8::from(file.latest != Some(false)),
            )),
            findings: representative(&model.findings, if has_room { self.allowance } else { 0 }).map(finding).collect(),
        };
        self.files_size += entry.file.len() + 6 + if folder_number == known_folders { folder.len() + 3 } else { 0 };
        self.findings_size += entry.findings_size();
        self.entries[rank].push(entry);
        self.make_room(rank);
    }

    fn make_room(&mut self, rank: usize) {
        while self.files_size > FILES_BUDGET
            && let Some(dropped) = self.entries[..rank].iter_mut().find_map(Vec::pop)
        {
            self.files_size -= dropped.file.len() + 6;
            self.findings_size -= dropped.findings_size();
        }
        while self.findings_size > FINDINGS_BUDGET && self.allowance > 1 {
            self.allowance /= 2;
            self.entries.iter_mut().flatten().for_each(|entry| entry.findings.truncate(self.allowance));
            self.findings_size = self.entries.iter().flatten().map(Entry::findings_size).sum();
        }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"{\"folders\":")?;
        out.write_all(&encoded(&self.folders.names()))?;
        out.write_all(b",\"files\":[")?;
        let mut line = Vec::new();
        for (index, entry) in self.entries.iter().rev().flatten().enumerate() {
            line.clear();
            line.extend(if index == 0 { &b"["[..] } else { b",\n[" });
            line.extend(&entry.file);
            for finding in &entry.findings {
                line.push(b',');
                line.extend(finding);
            }
            line.push(b']');
            out.write_all(&line)?;
        }
        out.write_all(b"]}")
    }
}
