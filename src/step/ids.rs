//! From instance numbers to positions in the file's order.

use std::collections::HashMap;

use super::index::Ids;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    At(u32),
    Missing,
    /// Defined more than once, first at this position.
    Ambiguous(u32),
}

/// The instance numbers of a file: a bit for each in the densely used range. Its size follows the count of
/// instances, never the largest number.
#[derive(Debug)]
pub struct IdSet {
    /// For each 64 numbers: which are used and, in a map, how many smaller ones are.
    blocks: Vec<(u64, u32)>,
    /// Numbers beyond the blocks, with their first positions.
    outliers: HashMap<u64, u32>,
    /// The positions of instances whose number was already used.
    pub repeats: Vec<u32>,
}

impl IdSet {
    pub fn new(ids: impl ExactSizeIterator<Item = u64>) -> Self {
        let reach = (ids.len() as u64 + 1024) * 64;
        let (mut blocks, mut outliers, mut repeats) = (vec![(0, 0)], HashMap::new(), Vec::new());
        // Neighbours mostly share a block, which then stays in a register.
        let (mut block, mut used) = (0, 0u64);
        for (position, id) in (0u32..).zip(ids) {
            if id / 64 != block as u64 {
                if id >= reach {
                    repeats.extend((*outliers.entry(id).or_insert(position) != position).then_some(position));
                    continue;
                }
                blocks[block].0 = used;
                block = (id / 64) as usize;
                if block >= blocks.len() {
                    blocks.resize(block + 1, (0, 0));
                }
                used = blocks[block].0;
            }
            if used >> (id % 64) & 1 == 1 {
                repeats.push(position);
            }
            used |= 1 << (id % 64);
        }
        blocks[block].0 = used;
        Self { blocks, outliers, repeats }
    }
}

/// An [`IdSet`] with running counts, so that a number's rank is one population count.
pub struct IdMap {
    blocks: Vec<(u64, u32)>,
    /// The first position for each rank. Empty when numbers rise throughout, so that the two are the same.
    positions: Vec<u32>,
    outliers: HashMap<u64, u32>,
    /// Sorted.
    ambiguous: Vec<u64>,
}

impl IdMap {
    /// `set` is that of `ids`.
    pub fn new(ids: &Ids, set: IdSet) -> Self {
        let IdSet { mut blocks, outliers, repeats } = set;
        let mut count = 0;
        for (used, before) in &mut blocks {
            *before = count;
            count += used.count_ones();
        }
        let mut ambiguous: Vec<_> = repeats.into_iter().map(|position| ids.at(position as usize)).collect();
        ambiguous.sort_unstable();
        ambiguous.dedup();
        let mut map = Self { blocks, positions: Vec::new(), outliers, ambiguous };
        if !ids.iter().is_sorted_by(|a, b| a < b) {
            let mut positions = vec![0; count as usize];
            for (position, id) in ids.iter().enumerate().rev() {
                if let Some(rank) = map.rank(id) {
                    positions[rank as usize] = position as u32;
                }
            }
            map.positions = positions;
        }
        map
    }

    #[inline]
    fn rank(&self, id: u64) -> Option<u32> {
        let &(used, before) = self.blocks.get(usize::try_from(id / 64).ok()?)?;
        let bit = 1 << (id % 64);
        (used & bit != 0).then(|| before + (used & (bit - 1)).count_ones())
    }

    #[inline(always)]
    pub fn find(&self, id: u64) -> Lookup {
        let ranked = self.rank(id).map(|rank| self.positions.get(rank as usize).copied().unwrap_or(rank));
        match ranked {
            Some(position) if self.ambiguous.is_empty() => Lookup::At(position),
            _ => self.find_rare(id, ranked),
        }
    }

    #[inline(never)]
    fn find_rare(&self, id: u64, ranked: Option<u32>) -> Lookup {
        match ranked.or_else(|| self.outliers.get(&id).copied()) {
            Some(position) if self.ambiguous.binary_search(&id).is_ok() => Lookup::Ambiguous(position),
            Some(position) => Lookup::At(position),
            None => Lookup::Missing,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_rising_shuffled_huge_and_repeated_numbers() {
        let map = |ids: &[u64]| {
            let mut index = crate::step::Index::default();
            ids.iter().for_each(|&id| index.push(id, 0));
            IdMap::new(&index.ids, IdSet::new(index.ids.iter()))
        };
        let rising = map(&[1, 64, 700, u64::MAX]);
        assert_eq!(
            [1, 700, u64::MAX, 2].map(|id| rising.find(id)),
            [Lookup::At(0), Lookup::At(2), Lookup::At(3), Lookup::Missing]
        );
        assert!(rising.blocks.len() < 20);
        let ids = [1 << 40, 9, 3, 1 << 41, 200, 9, 1 << 41];
        let shuffled = map(&ids);
        assert_eq!(
            [3, 200, 1 << 40, 9, 1 << 41].map(|id| shuffled.find(id)),
            [Lookup::At(2), Lookup::At(4), Lookup::At(0), Lookup::Ambiguous(1), Lookup::Ambiguous(3)]
        );
        assert_eq!(IdSet::new(ids.into_iter()).repeats, [5, 6]);
    }
}
