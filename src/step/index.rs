//! The number and the offset of every instance, in the order written. Each takes four bytes, as nearly all fit.

#[derive(Debug, Default)]
pub struct Index {
    pub ids: Ids,
    pub starts: Starts,
}

impl Index {
    #[inline]
    pub(super) fn push(&mut self, id: u64, start: usize) {
        let position = self.ids.short.len();
        let short = u32::try_from(id).unwrap_or(LONG);
        if short == LONG {
            self.ids.long.push((position, id));
        }
        while (start as u64 >> 32) as usize > self.starts.wraps.len() {
            self.starts.wraps.push(position);
        }
        self.ids.short.push(short);
        self.starts.low.push(start as u32);
    }

    /// As [`push`](Self::push) for each, and quicker.
    #[inline(always)]
    pub(super) fn extend(&mut self, instances: impl Iterator<Item = (u64, usize)> + Clone) {
        let wraps = self.starts.wraps.len() as u64;
        if instances.clone().all(|(id, start)| id < LONG.into() && start as u64 >> 32 == wraps) {
            self.ids.short.extend(instances.clone().map(|(id, _)| id as u32));
            self.starts.low.extend(instances.map(|(_, start)| start as u32));
        } else {
            instances.for_each(|(id, start)| self.push(id, start));
        }
    }

    pub(super) fn reserve(&mut self, instances: usize) {
        self.ids.short.reserve(instances);
        self.starts.low.reserve(instances);
    }

    pub(super) fn absorb(&mut self, later: Self) {
        let (shift, known) = (self.starts.count(), self.starts.wraps.len());
        self.ids.short.extend(later.ids.short);
        self.ids.long.extend(later.ids.long.into_iter().map(|(position, id)| (position + shift, id)));
        self.starts.low.extend(later.starts.low);
        self.starts.wraps.extend(later.starts.wraps.into_iter().skip(known).map(|position| position + shift));
    }
}

/// Stands for a number from here on.
const LONG: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct Ids {
    short: Vec<u32>,
    /// With their positions.
    long: Vec<(usize, u64)>,
}

impl Ids {
    #[inline]
    pub fn at(&self, position: usize) -> u64 {
        match self.short[position] {
            LONG => self.long[self.long.partition_point(|&(known, _)| known < position)].1,
            short => short.into(),
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
        let whole = |(position, &short): (usize, &u32)| if short == LONG { self.at(position) } else { short.into() };
        self.short.iter().enumerate().map(whole)
    }
}

#[derive(Debug, Default)]
pub struct Starts {
    low: Vec<u32>,
    /// For each multiple of 2^32, the first position whose offset has reached it.
    wraps: Vec<usize>,
}

impl Starts {
    pub fn count(&self) -> usize {
        self.low.len()
    }

    #[inline(always)]
    pub fn at(&self, position: usize) -> usize {
        let low = self.low[position];
        if self.wraps.is_empty() { low as usize } else { self.far(position, low) }
    }

    #[inline(never)]
    fn far(&self, position: usize, low: u32) -> usize {
        ((self.wraps.partition_point(|&first| first <= position) as u64) << 32 | u64::from(low)) as usize
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
#[test]
fn large_numbers_and_offsets_survive_any_split() {
    let instances =
        [(1, 5), (u32::MAX.into(), 9), (7, 1 << 32), (u64::MAX, (1 << 32) + 3), (1 << 40, 7 << 32), (2, 8 << 32)];
    for split in 0..=instances.len() {
        let [mut index, later] = [&instances[..split], &instances[split..]].map(|part| {
            let mut index = Index::default();
            index.extend(part.iter().copied());
            index
        });
        index.absorb(later);
        assert!(index.ids.iter().zip((0..index.starts.count()).map(|at| index.starts.at(at))).eq(instances));
    }
}
