//! Takes people, organizations and the model's own text out of its rows.

use twox_hash::XxHash3_64;

use super::{FileRow, FindingRow, ModelRows, comparable, epsg_codes};
use crate::header::{self, CATALOGUE};
use crate::schema::{E, Version};

fn blank_quoted(text: &mut String) {
    if text.contains('"') {
        let parts = text.split('"').enumerate().map(|(index, part)| if index % 2 == 0 { part } else { "…" });
        *text = parts.collect::<Vec<_>>().join("\"");
    }
}

fn words(text: &str) -> impl Iterator<Item = String> {
    header::words(text).map(str::to_lowercase)
}

/// Puts a short digest in the place of a name, so that models can still be compared by it.
fn disguise(name: &mut String) {
    if !(name.starts_with('…') && name.len() == "…".len() + 6) {
        *name = format!("…{:06x}", XxHash3_64::oneshot(comparable(name).as_bytes()) >> 40);
    }
}

/// Whom a header names, to find them again in any other field.
struct Names {
    /// Each name without its separators, so that `jane.roe` and `JaneRoe` are `Jane Roe`.
    whole: Vec<String>,
    /// The words in them that could name someone.
    parts: Vec<String>,
}

impl Names {
    fn of(file: &FileRow) -> Self {
        let fields = [&file.author, &file.organization, &file.authorization].into_iter().flatten();
        let names: Vec<_> =
            fields.flat_map(|list| list.split(';')).filter(|name| header::is_meaningful(name)).collect();
        let whole = names.iter().map(|name| words(name).collect::<String>());
        let parts = names
            .iter()
            .flat_map(|name| words(name))
            .filter(|word| header::is_meaningful(word) && !word.starts_with("ifc"));
        // A few letters turn up inside any text.
        Self { whole: whole.filter(|name| name.len() > 4).collect(), parts: parts.collect() }
    }

    fn are_in(&self, text: &str) -> bool {
        let letters: String = words(text).collect();
        self.whole.iter().any(|name| letters.contains(name)) || words(text).any(|word| self.parts.contains(&word))
    }

    fn take_from(&self, field: &mut Option<impl AsRef<str>>, is_ours: impl FnOnce(&str) -> bool) -> Option<String> {
        let taken = field.take_if(|text| self.are_in(text.as_ref()) && !is_ours(text.as_ref()));
        taken.map(|text| text.as_ref().to_owned())
    }

    fn take_from_list(&self, field: &mut Option<String>, is_ours: fn(&str) -> bool) {
        let Some(list) = field else { return };
        let kept: Vec<_> = list.split("; ").filter(|item| is_ours(item) || !self.are_in(item)).collect();
        *field = Some(kept.join("; ")).filter(|list| !list.is_empty());
    }
}

fn is_entity(name: &str) -> bool {
    E::find(name.to_ascii_uppercase().as_bytes()).is_some()
}

impl FileRow {
    /// Returns the texts that it took out and that a message may repeat without quotes.
    fn redact(&mut self, names: &Names) -> Vec<String> {
        (self.name, self.author, self.organization, self.authorization, self.options) = Default::default();
        // An exporter that the catalogue lacks is named in the file's own words, and its maker is often its user.
        let is_catalogued = self.application.as_deref().is_some_and(|name| CATALOGUE.has_application(name));
        let mut taken = vec![
            names.take_from(&mut self.vendor, |vendor| CATALOGUE.vendor(vendor).is_some()),
            names.take_from(&mut self.application, |_| is_catalogued),
            names.take_from(&mut self.version, |version| !version.contains(char::is_alphabetic)),
            names.take_from(&mut self.schema, |schema| Version::find(schema).is_some()),
        ];
        // People write themselves into these two as well, so each stays only if it names the software that was found.
        for field in [&mut self.preprocessor_version, &mut self.originating_system] {
            let mut software = [&self.application, &self.toolkit].into_iter().flatten().map(|name| name.to_lowercase());
            field.take_if(|text| text.contains('@') || !software.any(|name| text.to_lowercase().contains(&name)));
            taken.push(names.take_from(field, |_| false));
        }
        // Text that is no date could be anything.
        self.time_stamp.take_if(|text| self.exported_at.is_none() || names.are_in(text) && text.contains(' '));
        names.take_from_list(&mut self.views, header::is_official_view);
        names.take_from_list(&mut self.exchange_requirements, |_| false);
        if let Some(name) = &mut self.crs {
            match &epsg_codes(name)[..] {
                [] => disguise(name),
                codes => *name = format!("EPSG:{}", codes.join(",EPSG:")),
            }
        }
        taken.into_iter().flatten().collect()
    }
}

impl ModelRows {
    /// Leaves out people, organizations, the header's free text, the names of elements, model text quoted in
    /// messages, and the notes of an IDS.
    pub fn redact(&mut self) {
        let names = Names::of(&self.file);
        let taken = self.file.redact(&names);
        for row in self.entities.iter_mut().filter(|row| !is_entity(&row.entity) && names.are_in(&row.entity)) {
            row.entity = "…".into();
        }
        let clean = |message: &mut String| {
            blank_quoted(message);
            // Keywords and enumeration values stand in a message without quotes, and in capitals.
            let is_keyword = |word: &&str| word.len() > 2 && !word.contains(char::is_lowercase) && !is_entity(word);
            let keywords = message.split(|character: char| !character.is_alphanumeric()).filter(is_keyword);
            let keywords: Vec<_> = keywords.filter(|word| names.are_in(word)).map(str::to_owned).collect();
            for text in taken.iter().chain(&keywords) {
                *message = message.replace(text, "…");
            }
        };
        self.file.reason.iter_mut().chain(&mut self.file.not_checked).for_each(clean);
        // Exporters put any text where a GlobalId belongs.
        let is_telling_id = |id: &str| (id.len() != 22 || id.contains(' ')) && names.are_in(id);
        for finding in &mut self.findings {
            clean(&mut finding.message);
            let FindingRow { waiver, element_name, element_tag, element_type, storey, .. } = finding;
            (*waiver, *element_name, *element_tag, *element_type, *storey) = Default::default();
            for entity in [&mut finding.entity, &mut finding.element_entity] {
                entity.take_if(|name| !is_entity(name) && names.are_in(name));
            }
            for id in [&mut finding.global_id, &mut finding.element] {
                id.take_if(|id| is_telling_id(id));
            }
        }
        for storey in &mut self.storeys {
            storey.name.iter_mut().chain(&mut storey.building).for_each(disguise);
            storey.global_id.take_if(|id| is_telling_id(id));
        }
        self.issues
            .iter_mut()
            .filter(|issue| issue.advice.contains('"'))
            .for_each(|issue| blank_quoted(issue.advice.to_mut()));
        self.requirement_details.iter_mut().for_each(|row| (row.description, row.instructions) = (None, None));
    }
}
