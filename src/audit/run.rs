//! Audits many inputs in parallel, taking over what an earlier run has done.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};
use twox_hash::XxHash3_128;

use super::journal::{self, Key};
use super::progress::Progress;
use super::{Audited, Auditor};
use crate::source::{self, Input, Inputs, Problem};
use crate::tables::{Depth, ModelRows};

const NOT_DONE: u64 = u64::MAX;

pub struct Run<'a> {
    auditor: &'a Auditor,
    inputs: Inputs,
    journal: PathBuf,
    setup: u64,
    /// Where each input's entry is in the journal.
    offsets: Vec<u64>,
    /// Entries in the journal, of use or not.
    entries: usize,
    /// Inputs whose rows an earlier run gave.
    pub reused: usize,
    /// Inputs that this run audited itself.
    pub audited: usize,
    /// Some result had a passing cause, so the next run has work even if nothing changes.
    pub has_passing: bool,
}

/// Stands for the rules, which can change without the version number.
fn program_identity() -> String {
    let metadata = std::env::current_exe().and_then(std::fs::metadata).ok();
    format!("{} {:?}", env!("CARGO_PKG_VERSION"), metadata.map(|metadata| (metadata.len(), metadata.modified().ok())))
}

/// Runs one loop on each thread, rather than one task for each file: a thread that waits for the parts of a large
/// model must not start on another file meanwhile. A thread whose loop has ended helps with those parts.
fn on_each_thread<R: Send>(work: impl Fn() -> R + Sync) -> Vec<R> {
    rayon::broadcast(|_| work())
}

impl Auditor {
    /// Audits some of `inputs` in parallel, and returns their models in order.
    pub fn audit_files(&self, inputs: &Inputs, range: Range<usize>) -> Vec<Audited> {
        let next = AtomicUsize::new(range.start);
        let take = || Some(next.fetch_add(1, Relaxed)).filter(|index| range.contains(index));
        let work =
            || std::iter::from_fn(take).flat_map(|index| self.audit_file(&inputs.get(index))).collect::<Vec<_>>();
        let mut results: Vec<_> = on_each_thread(work).into_iter().flatten().collect();
        results.sort_by(|a, b| a.rows.key().cmp(&b.rows.key()));
        results
    }
}

impl<'a> Run<'a> {
    /// `inputs` are sorted.
    pub fn new(auditor: &'a Auditor, inputs: Inputs, journal: PathBuf) -> Self {
        let setup =
            twox_hash::XxHash3_64::oneshot(format!("{} {:?}", program_identity(), auditor.settings()).as_bytes());
        Self {
            auditor,
            reused: inputs.len(),
            inputs,
            journal,
            setup,
            offsets: Vec::new(),
            entries: 0,
            audited: 0,
            has_passing: false,
        }
    }

    /// Equal for two runs that are asked for the same of the same files.
    pub fn digest(&self) -> u128 {
        let mut hasher = XxHash3_128::new();
        hasher.write(&self.setup.to_le_bytes());
        self.inputs.digest(&mut hasher);
        hasher.finish_128()
    }

    /// Finds the entries that still hold, and returns where the journal's whole entries end.
    fn take_over(&mut self, unlisted: &[(String, String)]) -> std::io::Result<u64> {
        let mut reader = journal::Reader::open(&self.journal)?;
        if !unlisted.is_empty() {
            // The files of a folder that cannot be listed are not known to be gone, so they stay as they were.
            let mut last_seen = std::collections::BTreeMap::new();
            reader.survey(|key, _| {
                let is_below = |folder: &str| std::path::Path::new(key.path).starts_with(folder) && key.path != folder;
                if unlisted.iter().any(|(folder, _)| is_below(folder)) && self.inputs.position(key.path).is_none() {
                    let (text, size, modified, touched) = (key.path.to_owned(), key.size, key.modified, key.touched);
                    last_seen.insert(text.clone(), Input { path: text.clone().into(), text, size, modified, touched });
                }
            })?;
            last_seen.into_values().for_each(|input| self.inputs.push(input));
            unlisted.iter().for_each(|(folder, _)| self.inputs.push(Input::new(folder.into(), None)));
            self.inputs.sort();
        }
        self.offsets = vec![NOT_DONE; self.inputs.len()];
        let end;
        (self.entries, end) = reader.survey(|key, offset| {
            if let Some(index) = self
                .inputs
                .position(key.path)
                .filter(|&index| key == Key::new(self.setup, &self.inputs.get(index), false))
            {
                self.offsets[index] = offset;
            }
        })?;
        Ok(end)
    }

    /// Audits what is not done yet. With `fresh` that is everything.
    pub fn audit(&mut self, fresh: bool) -> Result<()> {
        let path = self.journal.clone();
        let unwritable = || format!("cannot write {}", path.display());
        if fresh {
            journal::Writer::open(&path, 0).with_context(unwritable)?;
        }
        let unlisted = self.inputs.problems.iter().filter_map(Problem::unlisted);
        let unlisted: Vec<_> = unlisted.map(|(folder, reason)| (folder.to_owned(), reason.to_owned())).collect();
        let end = self.take_over(&unlisted).with_context(|| format!("cannot read {}", path.display()))?;
        let mut waiting: Vec<u32> =
            (0..).zip(&self.offsets).filter(|&(_, &offset)| offset == NOT_DONE).map(|(index, _)| index).collect();
        let size = |&index: &u32| self.inputs.size(index as usize);
        let by_bytes = self.auditor.options.depth > Depth::Header;
        if by_bytes {
            // A large file that starts last would keep one thread busy while the others idle.
            waiting.sort_by_key(|index| std::cmp::Reverse(size(index)));
        }
        let progress = Progress::new(waiting.len() as u64, waiting.iter().map(size).sum(), by_bytes);
        let shared = Mutex::new((
            journal::Writer::open(&path, end).with_context(unwritable)?,
            std::mem::take(&mut self.offsets),
        ));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let (next, has_passing) = (AtomicUsize::new(0), AtomicBool::new(false));
        let work = || -> std::io::Result<()> {
            let mut entry = Vec::new();
            while let Some(&index) = waiting.get(next.fetch_add(1, Relaxed)) {
                let input = self.inputs.get(index as usize);
                let results = match unlisted.iter().find(|(folder, _)| *folder == input.text) {
                    Some((_, reason)) => vec![self.auditor.refused(
                        &input,
                        None,
                        0,
                        &source::rules::UNREADABLE,
                        format!("cannot list the folder: {reason}"),
                    )],
                    None => self.auditor.audit_file(&input),
                };
                let passing = results.iter().any(|audited| audited.passing);
                if passing {
                    has_passing.store(true, Relaxed);
                }
                entry = journal::encode(
                    &Key::new(self.setup, &input, passing),
                    &results.iter().map(|audited| &audited.rows).collect::<Vec<_>>(),
                    entry,
                )?;
                let (writer, offsets) = &mut *lock();
                offsets[index as usize] = writer.append(&entry)?;
                progress.add(input.size);
            }
            Ok(())
        };
        let results = std::thread::scope(|scope| {
            let (_running, finished) = mpsc::channel::<()>();
            let (progress, lock) = (&progress, &lock);
            scope.spawn(move || {
                while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                    progress.show();
                    // What cannot be written stays in the buffer, and fails a worker in turn.
                    _ = lock().0.flush();
                }
            });
            on_each_thread(|| work().inspect_err(|_| next.store(usize::MAX / 2, Relaxed)))
        });
        let (mut writer, offsets) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.into_iter().collect::<std::io::Result<()>>().and_then(|()| writer.flush()).with_context(unwritable)?;
        (self.offsets, self.audited, self.has_passing) = (offsets, waiting.len(), has_passing.into_inner());
        self.entries += waiting.len();
        self.reused = self.offsets.len() - waiting.len();
        // The journal holds the paths now, and writing the tables can use the room.
        self.inputs = Inputs::default();
        Ok(())
    }

    /// The rows of every model, in the order of the tables.
    pub fn models(&self) -> Result<impl Iterator<Item = Result<ModelRows>> + Send> {
        let unreadable = || format!("cannot read {}", self.journal.display());
        let mut reader = journal::Reader::open(&self.journal).with_context(unreadable)?;
        Ok(self.offsets.iter().flat_map(move |&offset| {
            let (models, error) = reader
                .models(offset)
                .with_context(unreadable)
                .map_or_else(|error| (Vec::new(), Some(error)), |models| (models, None));
            models.into_iter().map(Ok).chain(error.map(Err))
        }))
    }

    /// Drops the journal's outdated entries once they are a third of it, or at once if they may hold what this run
    /// redacts.
    pub fn tidy(self) {
        let tolerated = if self.auditor.options.redact { 0 } else { self.offsets.len() / 2 };
        if self.entries > self.offsets.len() + tolerated {
            // The journal is as good without this, only larger.
            _ = journal::compact(&self.journal, self.offsets.into_iter());
        }
    }
}
