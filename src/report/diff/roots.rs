//! Finds the folders below which two runs hold the same files.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::path::Path;

use anyhow::Result;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::tables::{RunReader, shared_folder};

/// Paths of a run that take part in the choice.
const SAMPLE: usize = 5000;

/// Some paths of a run, and the folder that all of them are in.
#[derive(Default)]
struct Sample {
    root: String,
    /// Those whose file names have the least hashes, so that two runs give the same files.
    paths: BTreeSet<(u64, String)>,
}

impl Sample {
    fn read(folder: &Path) -> Result<Self> {
        let mut sample = Self::default();
        RunReader::each_path(folder, |path| sample.add(path))?;
        Ok(sample)
    }

    fn add(&mut self, path: &str) {
        self.root = shared_folder(path, if self.paths.is_empty() { path } else { &self.root }).to_owned();
        self.paths.insert((FxBuildHasher.hash_one(path.rsplit(['/', '\\']).next()), path.to_owned()));
        if self.paths.len() > SAMPLE {
            self.paths.pop_last();
        }
    }

    /// The root and each folder above it, deepest first, with the paths below it.
    fn candidates(&self) -> Vec<(&str, FxHashSet<&str>)> {
        let ends = self.root.rmatch_indices(['/', '\\']).map(|(slash, _)| slash + 1).chain([0]);
        ends.map(|end| (&self.root[..end], self.paths.iter().map(|(_, path)| &path[end..]).collect())).collect()
    }
}

/// The two folders below which most paths are equal. Both are empty if whole paths do as well.
pub fn roots(old: &Path, new: &Path) -> Result<[String; 2]> {
    Ok(choose(&Sample::read(old)?, &Sample::read(new)?))
}

fn choose(old: &Sample, new: &Sample) -> [String; 2] {
    let (olds, news) = (old.candidates(), new.candidates());
    let pairs = olds.iter().flat_map(|old| news.iter().map(move |new| (old, new)));
    // Of equals the last wins, which is the pair that leaves out least.
    let best = pairs.max_by_key(|((_, old), (_, new))| old.intersection(new).count());
    best.map(|((old, _), (new, _))| [(*old).to_owned(), (*new).to_owned()]).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(root: &str, paths: &[impl AsRef<str>]) -> Sample {
        let mut sample = Sample::default();
        paths.iter().for_each(|path| sample.add(&format!("{root}{}", path.as_ref())));
        sample
    }

    #[test]
    fn many_files_of_one_name_still_match() {
        let paths: Vec<_> = (0..2 * SAMPLE).map(|project| format!("{project}/model.ifc")).collect();
        assert_eq!(choose(&sample("v1/", &paths), &sample("v2/", &paths)), ["v1/", "v2/"]);
    }

    #[test]
    fn the_folders_are_those_that_match_most_files() {
        let whole = sample("in/v1/", &["p1/a.ifc", "p2/a.ifc", "p1/b.ifc"]);
        assert_eq!(choose(&whole, &sample("in/v2/p1/", &["a.ifc", "b.ifc"])), ["in/v1/", "in/v2/"]);
        assert_eq!(choose(&whole, &sample("./", &["p1/a.ifc", "p2/a.ifc"])), ["in/v1/", "./"]);
        assert_eq!(choose(&whole, &sample("in/v1/p1/", &["a.ifc"])), ["", ""]);
        assert_eq!(choose(&whole, &sample("other/", &["c.ifc"])), ["", ""]);
    }
}
