//! Turns the grammar's masks into lists of places, a few kilobytes at a time.
//!
//! The walk over the records then needs no branch on where a block or a word ends, which cannot be predicted.

use super::grammar::Grammar;
use super::kernel::{Classifier, Mask};
use super::string;

/// Bytes in a round. Its text and its lists stay in the first cache.
pub const LONGEST_ROUND: usize = 4096;
const WORDS: usize = LONGEST_ROUND / 64;

/// Where records end and tokens start, in the latest round.
pub struct Landmarks {
    /// What all places count from.
    origin: usize,
    round: std::ops::Range<usize>,
    record_ends: Places,
    /// With those of a record that began in an earlier round.
    tokens: Places,
    /// For each word of the round: its tokens, and how many come before them.
    ranks: [(u64, usize); WORDS],
    /// Backslashes before this belong to escapes that have been checked.
    escaped: usize,
}

impl Default for Landmarks {
    fn default() -> Self {
        let (record_ends, tokens) = Default::default();
        Self { origin: 0, round: 0..0, record_ends, tokens, ranks: [(0, 0); WORDS], escaped: 0 }
    }
}

/// A list with room beyond its end.
#[derive(Default)]
struct Places {
    room: Vec<u32>,
    count: usize,
}

impl Places {
    /// Makes room for a place at each of `bytes`.
    #[inline(always)]
    fn reserve(&mut self, bytes: usize) {
        if self.room.len() < self.count + bytes {
            self.room.resize(self.count + bytes, 0);
        }
    }
}

/// Writes the places of a word's bits to `room`, and returns how many they are.
#[inline(always)]
fn list<const STEP: usize>(room: &mut [u32], mut mask: u64, base: u32) -> usize {
    let count = mask.count_ones() as usize;
    // Several at a time, needed or not, is cheaper than a branch for each.
    for places in room[..64].as_chunks_mut::<STEP>().0 {
        for place in places {
            *place = base + mask.trailing_zeros();
            mask &= mask.wrapping_sub(1);
        }
        if mask == 0 {
            break;
        }
    }
    count
}

#[inline(always)]
fn planes<C: Classifier>(classifier: C, text: &[u8], at: usize) -> [C::Mask; 4] {
    let mut padded;
    let bytes = if let Some(bytes) = text.get(at..at + C::WIDTH) {
        bytes
    } else {
        let rest = text.get(at..).unwrap_or_default();
        padded = [0; 256];
        padded[..rest.len()].copy_from_slice(rest);
        &padded
    };
    classifier.planes(bytes)
}

impl Landmarks {
    /// Begins anew, at the start of a record.
    pub fn start(&mut self, origin: usize) {
        (self.origin, self.round, self.tokens.count, self.escaped) = (origin, origin..origin, 0, origin);
    }

    /// Reads the next `length` bytes, or up to the first doubt. Returns whether another round can follow.
    #[inline(always)]
    pub fn find<C: Classifier>(
        &mut self,
        classifier: C,
        grammar: &mut Grammar<<C::Mask as Mask>::Carry>,
        text: &[u8],
        length: usize,
        wants_tokens: bool,
    ) -> bool {
        self.round = self.round.end..self.round.end + length;
        self.record_ends.count = 0;
        self.record_ends.reserve(length);
        self.tokens.reserve(if wants_tokens { length } else { 0 });
        let (mut at, mut ends, mut tokens, mut doubt) = (self.round.start, 0, self.tokens.count, None);
        while at < self.round.end && doubt.is_none() {
            let block = grammar.step(planes(classifier, text, at));
            if !(block.doubts | block.backslashes).is_empty() {
                doubt = self.first_doubt(text, at, block.doubts.words().as_ref(), block.backslashes.words().as_ref());
            }
            for (&record_ends, &starts) in block.record_ends.words().as_ref().iter().zip(block.tokens.words().as_ref()) {
                let base = (at - self.origin) as u32;
                ends += list::<4>(&mut self.record_ends.room[ends..], record_ends, base);
                if wants_tokens {
                    self.ranks[(at - self.round.start) / 64 % WORDS] = (starts, tokens);
                    tokens += list::<8>(&mut self.tokens.room[tokens..], starts, base);
                }
                at += 64;
            }
        }
        if let Some(doubt) = doubt {
            ends = self.record_ends.room[..ends].partition_point(|&end| self.origin + (end as usize) < doubt);
        }
        (self.record_ends.count, self.tokens.count) = (ends, tokens);
        doubt.is_none() && at < text.len()
    }

    /// The first place in a block that is a doubt, or an escape that only the careful reader can judge.
    #[cold]
    fn first_doubt(&mut self, text: &[u8], at: usize, doubts: &[u64], backslashes: &[u64]) -> Option<usize> {
        for (at, (&doubts, &backslashes)) in (at..).step_by(64).zip(doubts.iter().zip(backslashes)) {
            let mut marks = doubts | backslashes;
            while marks != 0 {
                let place = at + marks.trailing_zeros() as usize;
                if doubts >> marks.trailing_zeros() & 1 == 1 {
                    return Some(place);
                }
                if place >= self.escaped {
                    let Some(length) = string::plain_escape(&text[place..]) else { return Some(place) };
                    self.escaped = place + length;
                }
                marks &= marks - 1;
            }
        }
        None
    }

    /// Where the round ends in the text.
    pub fn end(&self) -> usize {
        self.round.end
    }

    /// The offsets of the closing brackets of the round's records.
    #[inline(always)]
    pub fn record_ends(&self) -> impl Iterator<Item = usize> {
        let origin = self.origin;
        self.record_ends.room[..self.record_ends.count].iter().map(move |&end| origin + end as usize)
    }

    /// The tokens from the `first` on, up to and with the one at the offset `last` of this round.
    #[inline(always)]
    pub fn tokens(&self, first: usize, last: usize) -> &[u32] {
        let place = last - self.round.start;
        let (mask, before) = self.ranks[place / 64 % WORDS];
        &self.tokens.room[first..before + (mask << (63 - place % 64)).count_ones() as usize]
    }

    /// Forgets the first `count` tokens.
    #[inline(always)]
    pub fn drop_tokens(&mut self, count: usize) {
        if count > 0 {
            self.tokens.room.copy_within(count..self.tokens.count, 0);
            self.tokens.count -= count;
        }
    }
}
