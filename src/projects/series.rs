//! Finds the revisions of one model.
//!
//! A model is compared only with the last few before it that agree with it in a slot of their sketches, in their bytes
//! or in their names. The sketch only proposes: the verdict comes from all GlobalIds.

use std::cmp::Reverse;

use anyhow::Result;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::sketch::{Ids, SLOTS};
use super::spool::{Spool, Spooled};
use crate::header;
use crate::tables::{ModelRows, Timestamp, file_name};

/// The keys after those of the sketch.
const CONTENT: usize = SLOTS;
const NAME: usize = SLOTS + 1;
/// Earlier models with the same key that are looked at. Others come between two revisions if they share some elements.
const REACH: usize = 4;
/// Comparisons of all GlobalIds for one model.
const MOST_TRIALS: usize = 8;

/// The export, failing that the modification; and then the modification.
pub type Age = [Option<Timestamp>; 2];

#[derive(Serialize, Deserialize)]
pub struct Revision {
    pub age: Age,
    pub ids: Ids,
    /// A hash of the bytes.
    pub content: Option<u64>,
    /// A hash of the name without its revision.
    name: u32,
    /// Zero for none.
    keys: [u32; SLOTS + 2],
}

/// A file's name without its extension and without marks such as `P01`, `rev B`, `v1.2` or a date.
fn stem(name: &str) -> String {
    let (mut stem, mut is_in_mark) = (String::new(), false);
    for word in header::words(&name.to_lowercase()).filter(|word| !matches!(*word, "ifc" | "ifczip" | "gz")) {
        let (letters, digits) =
            word.split_at(word.find(|character: char| character.is_ascii_digit()).unwrap_or(word.len()));
        let is_word = matches!(letters, "rev" | "revision" | "ver" | "version" | "final" | "draft" | "superseded");
        is_in_mark = digits.bytes().all(|byte| byte.is_ascii_digit())
            && match (letters, digits.len()) {
                ("p" | "c" | "r" | "v", 1..) | ("", 6 | 8) => true,
                ("", 4) if digits.starts_with("20") => true,
                ("", _) => is_in_mark,
                (_, 0) if letters.len() == 1 => is_in_mark,
                _ => is_word || letters.len() == 4 && letters.starts_with("rev"),
            };
        stem.extend((!is_in_mark).then_some([word, " "]).into_iter().flatten());
    }
    stem
}

fn stem_of(path: &str, member: Option<&str>) -> String {
    // The one member of an ifcZIP often has a name that says nothing.
    let own = member.filter(|_| path.to_lowercase().ends_with(".zip")).unwrap_or(path);
    stem(file_name(own))
}

/// Names a series after its oldest revision, unlike those that are `taken` in its project. A file's name without its
/// revision lasts longer than any element does. Topics that were handed over rely on the formula.
pub fn name(project: &str, path: &str, member: Option<&str>, taken: &mut FxHashSet<u64>) -> u64 {
    let (stem, folder) = (stem_of(path, member), path.rsplit(['/', '\\']).nth(1).unwrap_or_default());
    let hash = |parts: &[&str]| XxHash3_64::oneshot(parts.join("\0").as_bytes());
    let short =
        [&[project, &stem][..], &[project, &stem, folder]].into_iter().map(hash).find(|&name| taken.insert(name));
    short.unwrap_or_else(|| hash(&[project, path, member.unwrap_or_default(), ""]))
}

impl Revision {
    pub fn new(model: &ModelRows, spool: &mut Spool) -> Result<Self> {
        let (file, (ids, sketch)) = (&model.file, Ids::put_aside(&model.global_ids, spool)?);
        let content = file.content();
        let (mut keys, mut name) = ([0; SLOTS + 2], 0);
        keys[CONTENT] = content.map_or(0, |content| content as u32 | 1);
        if let Some(sketch) = &sketch {
            keys.iter_mut().zip(sketch.0).for_each(|(key, least)| *key = least as u32 | 1);
            name = XxHash3_64::oneshot(stem_of(&model.path, model.member.as_deref()).as_bytes()) as u32 | 1;
            keys[NAME] = name;
        }
        Ok(Self { age: [file.exported_at.or(file.modified), file.modified], ids, content, name, keys })
    }

    /// Shared GlobalIds must be more than half of so many. A part of a model is no revision of it, so that is the larger
    /// one's number, unless their names say otherwise.
    fn measure(&self, other: &Self) -> u32 {
        let counts = [self.ids.count, other.ids.count];
        if self.name == other.name { counts[0].min(counts[1]) } else { counts[0].max(counts[1]) }
    }

    fn may_be_revision_of(&self, other: &Self) -> bool {
        self.is_copy_of(other) || self.ids.count.min(other.ids.count) > self.measure(other) / 2
    }

    fn is_copy_of(&self, other: &Self) -> bool {
        self.content.is_some() && self.content == other.content
    }

    fn is_revision_of(&self, other: &Self, spool: &mut Spooled) -> Result<bool> {
        Ok(self.is_copy_of(other) || self.ids.shared_with(other.ids, spool)? > self.measure(other) / 2)
    }
}

/// Whether both have GlobalIds, and share too few of them for two revisions.
pub fn are_unrelated(one: &ModelRows, other: &ModelRows) -> Result<bool> {
    let mut spool = Spool::new(&std::env::temp_dir());
    let (one, other) = (Revision::new(one, &mut spool)?, Revision::new(other, &mut spool)?);
    Ok(one.ids.count.min(other.ids.count) > 0 && !one.is_revision_of(&other, &mut spool.close()?)?)
}

/// Puts in the place of each key the last model before that has it too, counted from 1.
fn chain(revisions: &mut [Revision], by_age: &[u32]) {
    let mut holders = Vec::new();
    for slot in 0..SLOTS + 2 {
        holders.clear();
        let keys = by_age.iter().map(|&model| std::mem::take(&mut revisions[model as usize].keys[slot]));
        holders.extend(keys.zip(0u32..).filter(|&(key, _)| key != 0));
        holders.sort_unstable();
        for pair in holders.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let [earlier, later] = [pair[0].1, pair[1].1].map(|rank| by_age[rank as usize]);
            revisions[later as usize].keys[slot] = earlier + 1;
        }
    }
}

/// The first model of a series, in a forest in which each model points to an earlier one of its series.
fn first(forest: &mut [u32], mut model: u32) -> u32 {
    while forest[model as usize] != model {
        forest[model as usize] = forest[forest[model as usize] as usize];
        model = forest[model as usize];
    }
    model
}

/// For each of `revisions`, the place of the first that is in its series. It uses up their keys.
pub fn link(revisions: &mut [Revision], spool: &mut Spooled) -> Result<Vec<u32>> {
    let mut forest: Vec<u32> = (0..revisions.len() as u32).collect();
    let mut by_age = forest.clone();
    by_age.sort_by_key(|&model| revisions[model as usize].age);
    chain(revisions, &by_age);
    let (mut met, mut candidates) = (Vec::new(), Vec::new());
    for model in by_age {
        let own = &revisions[model as usize];
        met.clear();
        for slot in 0..SLOTS + 2 {
            let before = |&model: &u32| revisions[model as usize].keys[slot].checked_sub(1);
            met.extend(std::iter::successors(before(&model), before).take(if slot < SLOTS { REACH } else { 1 }));
        }
        met.sort_unstable();
        candidates.clear();
        candidates.extend(met.chunk_by(|a, b| a == b).map(|times| (Reverse(times.len()), times[0])));
        candidates.retain(|&(_, other)| own.may_be_revision_of(&revisions[other as usize]));
        candidates.sort_unstable();
        let mut trials = 0;
        for &(_, other) in &candidates {
            let firsts = [model, other].map(|model| first(&mut forest, model));
            if firsts[0] != firsts[1] && trials < MOST_TRIALS {
                trials += 1;
                if own.is_revision_of(&revisions[other as usize], spool)? {
                    forest[firsts[0].max(firsts[1]) as usize] = firsts[0].min(firsts[1]);
                }
            }
        }
    }
    Ok((0..forest.len() as u32).map(|model| first(&mut forest, model)).collect())
}

#[cfg(test)]
mod tests {
    use super::stem;

    #[test]
    fn a_stem_drops_revisions_and_dates_and_keeps_other_numbers() {
        for name in [
            "Ducts_P01.ifc",
            "ducts-C02.01.IFC",
            "ducts rev B.ifczip",
            "ducts_revC.ifc",
            "2021-03-04 ducts v1.2.ifc.gz",
        ] {
            assert_eq!(stem(name), "ducts ", "{name}");
        }
        assert_eq!(["level 2.ifc", "block-a.ifc", "M3-0001-P02.ifc"].map(stem), ["level 2 ", "block a ", "m3 0001 "]);
    }
}
