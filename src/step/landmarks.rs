//! Turns the grammar's masks into lists of places, a few kilobytes at a time.
//!
//! The walk over the records then needs no branch on where a block or a word ends, which cannot be predicted.

use std::collections::VecDeque;

use super::grammar::{Grammar, Nesting};
use super::kernel::{BLOCK, Classifier, Code, Mask, Words, class};
use super::notes::RawStrings;
use super::remarks::Remarks;
use super::string;

/// Bytes in a round. Its text and its lists stay in the first cache.
pub const LONGEST_ROUND: usize = 4096;
const BLOCKS: usize = LONGEST_ROUND / BLOCK;

/// What is known of one block.
#[derive(Default)]
#[repr(align(32))]
struct Masks {
    planes: [Words; 4],
    string: Words,
    inside: Words,
    doubts: Words,
    backslashes: Words,
    record_ends: Words,
    tokens: Words,
    /// For each word, how many tokens come before it.
    ranks: [usize; BLOCK / 64],
}

impl Masks {
    #[inline(always)]
    fn planes<C: Classifier>(&self, classifier: C) -> [C::Mask; 4] {
        let [a, b, c, d] = &self.planes;
        [classifier.mask(a), classifier.mask(b), classifier.mask(c), classifier.mask(d)]
    }
}

/// Where records end and tokens start, in the latest round.
#[derive(Default)]
pub struct Landmarks {
    /// What all places count from.
    origin: usize,
    round: std::ops::Range<usize>,
    record_ends: Places,
    /// With those of a record that began in an earlier round.
    tokens: Places,
    masks: [Masks; BLOCKS],
    /// Backslashes before this belong to escapes that have been checked.
    escaped: usize,
    /// Where the latest round ends that has a token.
    busy: usize,
    /// Whether a string with raw characters is listed in `raw_ends`, rather than a doubt.
    takes_raw: bool,
    /// The place after each such string.
    raw_ends: VecDeque<usize>,
    /// The latest round ends inside one.
    in_raw: bool,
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
        if self.room.len() < self.count + bytes + 64 {
            self.room.resize(self.count + bytes + 64, 0);
        }
    }
}

/// Writes the places of a word's bits to `room`, and returns how many they are.
#[inline(always)]
fn list<const STEP: usize>(room: &mut [u32], mut mask: u64, base: u32) -> usize {
    let count = mask.count_ones() as usize;
    // Several at a time, needed or not, is cheaper than a branch for each.
    for places in room[..64usize.next_multiple_of(STEP)].as_chunks_mut::<STEP>().0 {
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

impl Landmarks {
    /// Begins anew, at the start of a record.
    pub fn start(&mut self, origin: usize, takes_raw: bool) {
        (self.origin, self.round, self.tokens.count, self.escaped) = (origin, origin..origin, 0, origin);
        (self.busy, self.takes_raw, self.in_raw) = (origin, takes_raw, false);
        self.raw_ends.clear();
    }

    /// Frees the room that a very long record has taken.
    pub fn release(&mut self) {
        if self.tokens.room.len() > 1 << 20 {
            self.tokens = Places::default();
        }
    }

    /// Reads the next `length` bytes, or up to the first doubt. Returns whether another round can follow.
    #[inline(always)]
    pub fn find<C: Classifier>(
        &mut self,
        classifier: C,
        grammar: &mut Grammar<<C::Mask as Mask>::Carry>,
        remarks: &mut Remarks,
        text: &[u8],
        length: usize,
        wants_tokens: bool,
    ) -> bool {
        self.round = self.round.end..self.round.end + length;
        // The grammar is one long chain of steps. In two loops, the processor overlaps more of each with the next block.
        let blocks = self.classify(classifier, text);
        if remarks.are_expected(self.round.start) {
            for (block, masks) in self.round.clone().step_by(BLOCK).zip(&mut self.masks[..blocks]) {
                remarks.hide(text, block, &mut masks.planes);
            }
        }
        let [mut rare, mut tokens] = [classifier.mask(&Words::default()); 2];
        for masks in &mut self.masks[..blocks] {
            let Nesting { doubts, record_ends, string, inside } = grammar.nest(masks.planes(classifier));
            (masks.doubts, masks.record_ends) = (doubts.words(), record_ends.words());
            (masks.string, masks.inside) = (string.words(), inside.words());
        }
        for masks in &mut self.masks[..blocks] {
            let nesting = Nesting {
                doubts: classifier.mask(&masks.doubts),
                record_ends: classifier.mask(&masks.record_ends),
                string: classifier.mask(&masks.string),
                inside: classifier.mask(&masks.inside),
            };
            let block = grammar.check(masks.planes(classifier), nesting);
            (rare, tokens) = (rare | block.doubts | block.backslashes, tokens | block.tokens);
            (masks.doubts, masks.backslashes) = (block.doubts.words(), block.backslashes.words());
            if wants_tokens {
                masks.tokens = block.tokens.words();
            }
        }
        if !tokens.is_empty() {
            self.busy = self.round.end;
        }
        let doubt = if rare.is_empty() && !self.in_raw { None } else { self.first_doubt(text, blocks) };
        self.list(doubt.map_or(blocks, |doubt| (doubt - self.round.start) / BLOCK + 1), wants_tokens);
        if let Some(doubt) = doubt {
            let Places { room, count } = &mut self.record_ends;
            *count = room[..*count].partition_point(|&end| self.origin + (end as usize) < doubt);
        }
        doubt.is_none() && self.round.end < text.len()
    }

    /// Returns how many blocks the round has.
    #[inline(always)]
    fn classify(&mut self, classifier: impl Classifier, text: &[u8]) -> usize {
        let (whole, rest) = text[self.round.start..self.round.end.min(text.len())].as_chunks();
        for (bytes, masks) in whole.iter().zip(&mut self.masks) {
            classifier.classify(bytes, &mut masks.planes);
        }
        if !rest.is_empty() {
            let mut padded = [0; BLOCK];
            padded[..rest.len()].copy_from_slice(rest);
            classifier.classify(&padded, &mut self.masks[whole.len()].planes);
        }
        whole.len() + usize::from(!rest.is_empty())
    }

    #[inline(always)]
    fn list(&mut self, blocks: usize, wants_tokens: bool) {
        self.record_ends.count = 0;
        self.record_ends.reserve(blocks * BLOCK);
        self.tokens.reserve(if wants_tokens { blocks * BLOCK } else { 0 });
        let (end_room, token_room) = (&mut self.record_ends.room[..], &mut self.tokens.room[..]);
        let (mut base, mut ends, mut tokens) = ((self.round.start - self.origin) as u32, 0, self.tokens.count);
        for masks in &mut self.masks[..blocks] {
            for (word, rank) in masks.ranks.iter_mut().enumerate() {
                ends += list::<3>(&mut end_room[ends..], masks.record_ends[word], base);
                if wants_tokens {
                    *rank = tokens;
                    tokens += list::<8>(&mut token_room[tokens..], masks.tokens[word], base);
                }
                base += 64;
            }
        }
        (self.record_ends.count, self.tokens.count) = (ends, tokens);
    }

    /// Lists the strings with raw characters, and takes those from the doubts.
    fn take_raw(&mut self, blocks: usize) {
        let mut at = self.round.start;
        for masks in &mut self.masks[..blocks] {
            for (word, (&string, doubts)) in masks.string.iter().zip(&mut masks.doubts).enumerate() {
                let raw = class(masks.planes.each_ref().map(|plane| plane[word]), Code::Special) & string;
                *doubts &= !raw;
                // However many bits are added to a string's run of ones, one carry leaves it.
                let sum;
                (sum, self.in_raw) = string.carrying_add(raw, self.in_raw);
                let mut ends = sum & !string;
                while ends != 0 {
                    self.raw_ends.push_back(at + ends.trailing_zeros() as usize);
                    ends &= ends - 1;
                }
                at += 64;
            }
        }
    }

    /// Reports the strings with raw characters in the round's records, which end before `done`. The first of those
    /// records follows `position` others.
    #[inline(always)]
    pub fn report_raw(&mut self, position: usize, done: usize, raw: &mut RawStrings) {
        let ends = &self.record_ends.room[..self.record_ends.count];
        let mut record = 0;
        while let Some(place) = self.raw_ends.pop_front_if(|place| *place < done) {
            record += ends[record..].iter().take_while(|&&end| self.origin + (end as usize) < place).count();
            raw.add_more(Some((position + record) as u32), 1);
        }
    }

    /// The first place in the round that is a doubt, or an escape that only the careful reader can judge.
    #[inline(never)]
    fn first_doubt(&mut self, text: &[u8], blocks: usize) -> Option<usize> {
        if self.takes_raw {
            self.take_raw(blocks);
        }
        let words = self.masks[..blocks].iter().flat_map(|masks| masks.doubts.into_iter().zip(masks.backslashes));
        for (at, (doubts, backslashes)) in (self.round.start..).step_by(64).zip(words) {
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

    /// Bytes in the latest rounds in which no token starts.
    pub fn idle(&self) -> usize {
        self.round.end - self.busy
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
        let (block, word) = (place / BLOCK % BLOCKS, place % BLOCK / 64);
        let (mask, before) = (self.masks[block].tokens[word], self.masks[block].ranks[word]);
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
