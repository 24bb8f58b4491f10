//! What became of the files of the last run: which are gone, and which are only out of reach and keep their rows.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::Auditor;
use crate::source::rules::UNREADABLE;
use crate::source::{Input, Inputs};
use crate::tables::{Extent, Manifest, ModelRows, RunReader, Settings};

/// A folder's path, however it was typed.
fn plain(path: &str) -> &str {
    path.trim_start_matches("./").trim_end_matches('/')
}

/// The folders above a path, from the top down.
fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.trim_end_matches('/')
        .match_indices('/')
        .map(|(slash, _)| &path[..slash])
        .filter(|folder| !plain(folder).is_empty())
}

/// Whether a path passes `test`, with or without a leading `./`.
fn either_way(path: &str, test: impl Fn(&str) -> bool) -> bool {
    test(path) || path.strip_prefix("./").map_or_else(|| test(&format!("./{path}")), &test)
}

#[derive(Default)]
pub struct LastRun {
    /// Files that it lacks.
    pub added: u64,
    /// Its files that this run lacks, and the first of them.
    pub gone: u64,
    pub first_gone: Option<String>,
    /// Folders that have lost all their files, with how many.
    pub emptied: BTreeMap<String, u64>,
    /// Folders that are out of reach, with the models that keep their rows.
    pub unreached: BTreeMap<String, u64>,
    /// For each of its models, whether it does.
    is_kept: Vec<bool>,
    /// Its options, if it has rows that are kept.
    options: Option<Settings>,
}

impl LastRun {
    /// Compares the run in `folder` with `inputs`, and adds a row to those for each vacancy that hides models.
    /// `None` if there is no run. With `is_fresh` no rows are kept.
    pub fn compare(folder: &Path, inputs: &mut Inputs, is_fresh: bool) -> Option<Result<Self>> {
        let started = std::time::SystemTime::from(Manifest::read(folder).ok()?.started);
        // Taking the last file out of a folder changes its time, so one that has not changed is another folder.
        let vacancies = std::mem::take(&mut inputs.vacancies);
        let doubtful = || vacancies.iter().filter(|vacancy| vacancy.modified.is_none_or(|modified| modified < started));
        let places = inputs.obstacles().chain(doubtful().map(|vacancy| &*vacancy.text)).filter(|_| !is_fresh);
        let mut last =
            Self { unreached: places.map(|place| (plain(place).to_owned(), 0)).collect(), ..Self::default() };
        let (mut previous, mut staying) = (String::new(), 0);
        let compared = RunReader::each_path(folder, |path| {
            let is_next = path != previous;
            path.clone_into(&mut previous);
            let is_there = either_way(path, |path| inputs.position(path).is_some());
            staying += u64::from(is_there && is_next);
            let is_kept = !is_there && last.keep(path);
            last.is_kept.push(is_kept);
            // A folder has a row while it is out of reach.
            let is_folder = || last.unreached.contains_key(plain(path)) || inputs.has_below(path);
            if is_next && !is_there && !is_kept && !is_folder() {
                last.lose(path, inputs);
            }
        });
        last.added = (inputs.len() as u64).saturating_sub(staying);
        last.unreached.retain(|_, models| *models > 0);
        for vacancy in doubtful().filter(|vacancy| last.unreached.contains_key(plain(&vacancy.text))) {
            inputs.push_unlisted(vacancy.text.as_ref(), &vacancy.reason);
        }
        inputs.sort();
        let reader = compared.and_then(|()| (!last.unreached.is_empty()).then(|| RunReader::open(folder)).transpose());
        Some(reader.map(|reader| Self { options: reader.map(|reader| reader.manifest.options), ..last }))
    }

    fn keep(&mut self, path: &str) -> bool {
        folders_above(path).any(|folder| self.unreached.get_mut(plain(folder)).map(|models| *models += 1).is_some())
    }

    fn lose(&mut self, path: &str, inputs: &Inputs) {
        self.gone += 1;
        self.first_gone.get_or_insert_with(|| path.to_owned());
        if let Some(folder) = folders_above(path).find(|folder| !either_way(folder, |folder| inputs.has_below(folder)))
        {
            *self.emptied.entry(folder.to_owned()).or_default() += 1;
        }
    }

    /// Whether `path` lies in a folder that is out of reach.
    pub fn is_unreached(&self, path: &str) -> bool {
        !self.unreached.is_empty() && folders_above(path).any(|folder| self.unreached.contains_key(plain(folder)))
    }

    /// Whether the kept rows still hold under these options. Redacting can be caught up on.
    pub fn holds_for(&self, now: &Settings) -> bool {
        self.options.as_ref().is_none_or(|then| Settings { redact: then.redact || now.redact, ..then.clone() } == *now)
    }

    /// The rows of the models that are out of reach, in order. The run is still in `folder`.
    pub fn kept<'a>(
        &'a self,
        folder: &Path,
        auditor: &'a Auditor,
        extent: Extent,
    ) -> Result<impl Iterator<Item = Result<ModelRows>> + Send + use<'a>> {
        let (holds, redact) = (self.holds_for(&auditor.settings()), auditor.options.redact);
        let reader = self.options.as_ref().map(|_| RunReader::open(folder)).transpose()?;
        let models = reader.map(|reader| reader.to(extent)).into_iter().flatten().zip(&self.is_kept);
        let carry = move |mut model: ModelRows| {
            if !holds {
                let message = "its folder is out of reach, and its last rows were made with other options".to_owned();
                let input = Input::new(model.path.into());
                return auditor.refused(&input, model.member, model.file.size, &UNREADABLE, message).rows;
            }
            if redact {
                model.redact();
            }
            model
        };
        Ok(models.filter(|(model, is_kept)| **is_kept || model.is_err()).map(move |(model, _)| model.map(carry)))
    }
}
