//! Finds the folders below which two runs hold the same files.

use std::hash::BuildHasher;
use std::path::Path;

use anyhow::Result;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::tables::{RunReader, shared_folder};

/// About so many paths of a run take part in the choice.
const SAMPLE: u64 = 5000;

/// Some paths of a run, and the folder that all of them are in.
struct Sample {
    root: String,
    paths: Vec<String>,
}

impl Sample {
    /// Takes one in `rate`, and goes by the file's name so that two runs give the same files.
    fn read(folder: &Path, rate: u64) -> Result<Self> {
        let (mut root, mut paths) = (None::<String>, Vec::new());
        RunReader::each_path(folder, |path| {
            root = Some(shared_folder(path, root.as_deref().unwrap_or(path)).to_owned());
            if FxBuildHasher.hash_one(path.rsplit(['/', '\\']).next()).is_multiple_of(rate) {
                paths.push(path.to_owned());
            }
        })?;
        Ok(Self { root: root.unwrap_or_default(), paths })
    }

    /// The root and each folder above it, deepest first, with the paths below it.
    fn candidates(&self) -> Vec<(&str, FxHashSet<&str>)> {
        let ends = self.root.rmatch_indices(['/', '\\']).map(|(slash, _)| slash + 1).chain([0]);
        ends.map(|end| (&self.root[..end], self.paths.iter().map(|path| &path[end..]).collect())).collect()
    }
}

/// The two folders below which most paths are equal. Both are empty if whole paths do as well. `models` is how many
/// the larger run has.
pub fn roots(runs: [&Path; 2], models: u64) -> Result<[String; 2]> {
    let rate = models / SAMPLE + 1;
    Ok(choose(&Sample::read(runs[0], rate)?, &Sample::read(runs[1], rate)?))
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

    #[test]
    fn the_folders_are_those_that_match_most_files() {
        let sample = |root: &str, paths: &[&str]| Sample {
            root: root.to_owned(),
            paths: paths.iter().map(|path| format!("{root}{path}")).collect(),
        };
        let whole = sample("in/v1/", &["p1/a.ifc", "p2/a.ifc", "p1/b.ifc"]);
        assert_eq!(choose(&whole, &sample("in/v2/p1/", &["a.ifc", "b.ifc"])), ["in/v1/", "in/v2/"]);
        assert_eq!(choose(&whole, &sample("./", &["p1/a.ifc", "p2/a.ifc"])), ["in/v1/", "./"]);
        assert_eq!(choose(&whole, &sample("in/v1/p1/", &["a.ifc"])), ["", ""]);
        assert_eq!(choose(&whole, &sample("other/", &["c.ifc"])), ["", ""]);
    }
}
