//! Finds, for a file that only the later run has, the revision of it that the earlier run has.

use std::hash::BuildHasher;

use anyhow::Result;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Pair, Predecessor, Runs};
use crate::projects::series::{self, Revision};
use crate::projects::spool::{Spool, Spooled};
use crate::tables::{Extent, ModelRows, shared_folder};

/// Where an earlier revision may be. A new project that began as a copy of another answers for its own faults.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Whereabouts {
    Project(u64),
    /// A project's name changes with the folder that holds all models.
    Folder(u64),
    /// Anywhere, if its file is no longer there.
    Gone,
}

/// An earlier model, or an added one.
struct Entry {
    /// Its place in its run.
    number: usize,
    is_added: bool,
    /// The best first.
    whereabouts: [Option<Whereabouts>; 3],
}

pub struct Reissues {
    /// By the models' places in the later run: places in the earlier one.
    predecessors: FxHashMap<usize, (usize, Predecessor)>,
    /// By the latter, where their rows are.
    offsets: FxHashMap<usize, u64>,
    rows: Spooled,
}

fn predecessors(runs: &Runs<'_>) -> Result<FxHashMap<usize, (usize, Predecessor)>> {
    let (mut ids, mut entries, mut revisions) = (Spool::new(&std::env::temp_dir()), Vec::new(), Vec::new());
    runs.walk(Extent::Outline, |Pair { old, new }| {
        let (is_added, is_alone) = (old.is_none(), old.is_none() || new.is_none());
        let Some((number, model)) = old.or(new) else { return Ok(()) };
        let path = model.path.get(runs.roots[usize::from(is_added)]..).unwrap_or_default();
        let project = model.file.project.as_ref().map(|project| Whereabouts::Project(FxBuildHasher.hash_one(project)));
        let folder = Whereabouts::Folder(FxBuildHasher.hash_one(shared_folder(path, path)));
        entries.push(Entry {
            number,
            is_added,
            whereabouts: [project, Some(folder), is_alone.then_some(Whereabouts::Gone)],
        });
        revisions.push(Revision::new(&model, &mut ids)?);
        Ok(())
    })?;
    if !entries.iter().any(|entry| entry.is_added) {
        return Ok(FxHashMap::default());
    }
    let series = series::link(&mut revisions, &mut ids.close()?)?;
    let (added, mut earlier): (Vec<_>, Vec<_>) = (0..entries.len()).partition(|&at| entries[at].is_added);
    let reissued: FxHashSet<_> = added.iter().map(|&at| series[at]).collect();
    earlier.retain(|&at| reissued.contains(&series[at]));
    earlier.sort_by_key(|&at| revisions[at].age);
    // In each place a file with the same bytes comes first, and then the newest.
    let keys = |at: usize| {
        let (series, content) = (series[at], revisions[at].content);
        entries[at]
            .whereabouts
            .into_iter()
            .flatten()
            .flat_map(move |place| [(series, place, content), (series, place, None)])
    };
    let newest: FxHashMap<_, _> = earlier.into_iter().flat_map(|at| keys(at).map(move |key| (key, at))).collect();
    let find = |at: usize| {
        let Entry { number, whereabouts, .. } = &entries[*keys(at).find_map(|key| newest.get(&key))?];
        let file =
            if whereabouts.contains(&Some(Whereabouts::Gone)) { Predecessor::IsGone } else { Predecessor::Stays };
        Some((entries[at].number, (*number, file)))
    };
    Ok(added.into_iter().filter_map(find).collect())
}

impl Reissues {
    pub fn find(runs: &Runs<'_>) -> Result<Self> {
        let (predecessors, mut rows) = (predecessors(runs)?, Spool::new(&std::env::temp_dir()));
        let mut offsets: FxHashMap<_, _> = predecessors.values().map(|&(number, _)| (number, 0)).collect();
        if !offsets.is_empty() {
            for (number, model) in (runs.models[0])(Extent::Whole)?.enumerate() {
                let model = model?;
                if let Some(offset) = offsets.get_mut(&number) {
                    *offset = rows.push(&model)?;
                }
            }
        }
        Ok(Self { predecessors, offsets, rows: rows.close()? })
    }

    /// Of a model in the later run.
    pub fn predecessor(&mut self, number: usize) -> Result<Option<(ModelRows, Predecessor)>> {
        self.predecessors
            .get(&number)
            .map(|&(earlier, file)| Ok((self.rows.get(self.offsets[&earlier])?, file)))
            .transpose()
    }

    /// Of a model in the earlier run.
    pub fn has_successor(&self, number: usize) -> bool {
        self.offsets.contains_key(&number)
    }
}
