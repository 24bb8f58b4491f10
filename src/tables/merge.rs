//! Joins runs over different files.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{Extent, ModelRows, RunReader};

/// The models of several runs, in order. A model that is in several must be the same in each, and comes once.
pub struct Merged {
    /// Each run that has not ended, with its next model.
    parts: Vec<(PathBuf, RunReader, ModelRows)>,
}

/// Without what depends on the other models of its run.
fn next_of(reader: &mut RunReader) -> Result<Option<ModelRows>> {
    let mut model = reader.next().transpose()?;
    model.iter_mut().for_each(|ModelRows { file, .. }| (file.project, file.series, file.latest) = Default::default());
    Ok(model)
}

impl Merged {
    pub fn new(folders: &[PathBuf], extent: Extent) -> Result<Self> {
        let mut parts = Vec::new();
        for folder in folders {
            let mut reader = RunReader::open(folder)?.to(extent);
            parts.extend(next_of(&mut reader)?.map(|first| (folder.clone(), reader, first)));
        }
        Ok(Self { parts })
    }

    fn take(&mut self, index: usize) -> Result<ModelRows> {
        let (folder, reader, current) = &mut self.parts[index];
        let Some(next) = next_of(reader)? else { return Ok(self.parts.remove(index).2) };
        ensure!(
            next.key() > current.key(),
            "the tables of {} are damaged: they are not sorted by path",
            folder.display()
        );
        Ok(std::mem::replace(current, next))
    }

    fn read(&mut self) -> Result<Option<ModelRows>> {
        let Some(first) = (0..self.parts.len()).min_by_key(|&index| self.parts[index].2.key()) else { return Ok(None) };
        for index in (first + 1..self.parts.len()).rev() {
            let [(one, _, model), (other, _, twin)] = [&self.parts[first], &self.parts[index]];
            if twin.key() == model.key() {
                ensure!(
                    twin == model,
                    "{} and {} have conflicting rows for {}",
                    one.display(),
                    other.display(),
                    model.label()
                );
                self.take(index)?;
            }
        }
        self.take(first).map(Some)
    }
}

impl Iterator for Merged {
    type Item = Result<ModelRows>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
