//! A model's GlobalIds: all of them, put aside, and a small sketch by which like models are found.

use anyhow::Result;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::spool::{Spool, Spooled};
use crate::tables::{GlobalIdsRow, ID_LENGTH};

pub type GlobalId = [u8; ID_LENGTH];

/// Two models that share just over half of their GlobalIds agree in no slot once in 3,000 times.
pub const SLOTS: usize = 20;

/// For each of several orders, a hash of the GlobalId that comes first (MinHash). Two models agree in a slot as often
/// as a GlobalId of either is in both.
pub struct Sketch(pub [u64; SLOTS]);

/// Each odd factor puts the hashes in another order.
const FACTORS: [u64; SLOTS] = {
    let (mut factors, mut slot) = ([1u64; SLOTS], 1);
    while slot < SLOTS {
        factors[slot] = factors[slot - 1].wrapping_mul(0xD134_2543_DE82_EF95);
        slot += 1;
    }
    factors
};

/// Where a model's GlobalIds lie in a spool, sorted.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Ids {
    start: u64,
    pub count: u32,
}

impl Ids {
    pub fn put_aside(rows: &[GlobalIdsRow], spool: &mut Spool) -> Result<(Self, Option<Sketch>)> {
        let (mut ids, mut least) = (Self { start: spool.end(), count: 0 }, [u64::MAX; SLOTS]);
        for id in rows.iter().flat_map(GlobalIdsRow::ids) {
            spool.write(id)?;
            ids.count += 1;
            let hash = XxHash3_64::oneshot(id);
            least.iter_mut().zip(FACTORS).for_each(|(least, factor)| *least = hash.wrapping_mul(factor).min(*least));
        }
        Ok((ids, (ids.count > 0).then_some(Sketch(least))))
    }

    /// Reads up to `chunk` at a time.
    pub fn reader(self, chunk: usize) -> Reader {
        Reader { unread: self, chunk, waiting: Vec::new() }
    }

    /// How many of them `other` has too.
    pub fn shared_with(self, other: Self, spool: &mut Spooled) -> Result<u32> {
        let (mut own, mut other, mut shared) = (self.reader(4096), other.reader(4096), 0);
        let mut theirs = other.next(spool)?;
        while let Some(id) = own.next(spool)? {
            while theirs.is_some_and(|theirs| theirs < id) {
                theirs = other.next(spool)?;
            }
            shared += u32::from(theirs == Some(id));
        }
        Ok(shared)
    }
}

pub struct Reader {
    unread: Ids,
    chunk: usize,
    /// The last comes first.
    waiting: Vec<GlobalId>,
}

impl Reader {
    pub fn next(&mut self, spool: &mut Spooled) -> Result<Option<GlobalId>> {
        if self.waiting.is_empty() && self.unread.count > 0 {
            let Ids { start, count } = self.unread;
            let taken = self.chunk.min(count as usize);
            self.waiting.resize(taken, [0; ID_LENGTH]);
            spool.read(start, self.waiting.as_flattened_mut())?;
            self.waiting.reverse();
            self.unread = Ids { start: start + (taken * ID_LENGTH) as u64, count: count - taken as u32 };
        }
        Ok(self.waiting.pop())
    }
}
