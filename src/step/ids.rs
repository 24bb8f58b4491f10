//! From instance numbers to positions in the file's order.

use rustc_hash::FxHashSet;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    At(u32),
    Missing,
    /// Defined more than once.
    Ambiguous,
}

/// A bit for each number in the densely used range, with running counts, so that a number's rank is one
/// population count. Its size follows the count of instances, never the largest number.
pub struct IdMap {
    /// For each 64 numbers: which are used, and how many smaller ones are.
    blocks: Vec<(u64, u32)>,
    /// The position for each rank. Empty when numbers rise throughout, so that the two are the same.
    positions: Vec<u32>,
    /// Numbers beyond the blocks.
    outliers: HashMap<u64, u32>,
    ambiguous: FxHashSet<u64>,
    repeats: Vec<u32>,
}

impl IdMap {
    pub fn new(ids: &[u64]) -> Self {
        let reach = (ids.len() as u64 + 1024) * 64;
        let rises = ids.is_sorted_by(|a, b| a < b);
        let (rising, rest) = ids.split_at(if rises { ids.partition_point(|&id| id < reach) } else { 0 });
        let largest = rest.iter().chain(rising.last()).copied().filter(|&id| id < reach).max().unwrap_or(0);
        let (positions, outliers, ambiguous, repeats) = Default::default();
        let mut map = Self { blocks: vec![(0, 0); largest as usize / 64 + 1], positions, outliers, ambiguous, repeats };
        // Rising numbers need no look at what is there.
        let (mut block, mut used) = (0, 0);
        for &id in rising {
            used = if std::mem::replace(&mut block, id / 64) == id / 64 { used } else { 0 } | 1 << (id % 64);
            map.blocks[block as usize].0 = used;
        }
        for (position, &id) in (rising.len() as u32..).zip(rest) {
            let repeated = if id < reach {
                let used = &mut map.blocks[id as usize / 64].0;
                std::mem::replace(used, *used | 1 << (id % 64)) >> (id % 64) & 1 == 1
            } else {
                map.outliers.insert(id, position).is_some()
            };
            if repeated {
                map.ambiguous.insert(id);
                map.repeats.push(position);
            }
        }
        let mut count = 0;
        for (used, before) in &mut map.blocks {
            *before = count;
            count += used.count_ones();
        }
        if !rises {
            let mut positions = vec![0; count as usize];
            for (position, &id) in (0u32..).zip(ids) {
                if let Some(rank) = map.rank(id) {
                    positions[rank as usize] = position;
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

    #[inline]
    pub fn find(&self, id: u64) -> Lookup {
        if !self.repeats.is_empty() && self.ambiguous.contains(&id) {
            return Lookup::Ambiguous;
        }
        match self.rank(id) {
            Some(rank) => Lookup::At(self.positions.get(rank as usize).copied().unwrap_or(rank)),
            None => self.outliers.get(&id).map_or(Lookup::Missing, |&position| Lookup::At(position)),
        }
    }

    /// The positions of instances whose number was already used.
    pub fn repeats(&self) -> impl Iterator<Item = usize> {
        self.repeats.iter().map(|&position| position as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_rising_shuffled_huge_and_repeated_numbers() {
        let rising = IdMap::new(&[1, 64, 700, u64::MAX]);
        assert_eq!(
            [1, 700, u64::MAX, 2].map(|id| rising.find(id)),
            [Lookup::At(0), Lookup::At(2), Lookup::At(3), Lookup::Missing]
        );
        assert!(rising.blocks.len() < 20);
        let shuffled = IdMap::new(&[1 << 40, 9, 3, 9, 200]);
        assert_eq!(
            [3, 200, 1 << 40, 9].map(|id| shuffled.find(id)),
            [Lookup::At(2), Lookup::At(4), Lookup::At(0), Lookup::Ambiguous]
        );
        assert_eq!(shuffled.repeats().collect::<Vec<_>>(), [3]);
    }
}
