//! From the spelling in a file to the shared names.

use std::sync::LazyLock;

use super::{A, E, Symbol, T};
use crate::step::Name;

const SLOT_BITS: u32 = 14;

/// A hash table from names in capitals. Every record's keyword passes through one, so a name is compared by four
/// words that cover it whole if it has up to 32 bytes.
struct Names<N> {
    slots: Box<[u16; 1 << SLOT_BITS]>,
    entries: Vec<([u64; 4], N, Box<[u8]>)>,
}

#[inline(always)]
fn slot([first, second, third, last]: [u64; 4]) -> usize {
    let mixed = first ^ second.rotate_left(13) ^ third.rotate_left(27) ^ last.rotate_left(42);
    (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize
}

impl<N: Copy> Names<N> {
    fn new(all: &[N], spelling: fn(N) -> &'static str) -> Self {
        let mut names = Self { slots: [u16::MAX; 1 << SLOT_BITS].into(), entries: Vec::with_capacity(all.len()) };
        for (index, &name) in (0..).zip(all) {
            let capitals = spelling(name).as_bytes().to_ascii_uppercase();
            let words = Name::from(&capitals[..]).words();
            let mut at = slot(words);
            while names.slots[at] != u16::MAX {
                at = (at + 1) % (1 << SLOT_BITS);
            }
            names.slots[at] = index;
            names.entries.push((words, name, capitals.into()));
        }
        names
    }

    /// The answer for a name of usual length that sits in its own slot, as nearly all do.
    #[inline(always)]
    fn at_once(&self, name: Name<'_>) -> Option<N> {
        let (wanted, length) = (name.words(), name.bytes().len());
        let (words, found, capitals) = self.entries.get(usize::from(self.slots[slot(wanted)]))?;
        let differences = (0..4).fold(0, |differences, word| differences | words[word] ^ wanted[word]);
        (differences == 0 && capitals.len() == length && length <= 32).then_some(*found)
    }

    #[inline(never)]
    fn search(&self, text: &[u8]) -> Option<N> {
        let mut start = [0; 32];
        start.iter_mut().zip(text).for_each(|(capital, byte)| *capital = byte.to_ascii_uppercase());
        let slots = (slot(Name::from(&start[..]).words())..).map(|at| self.slots[at % (1 << SLOT_BITS)]);
        let mut entries = slots.map_while(|index| self.entries.get(usize::from(index)));
        entries.find(|(.., capitals)| capitals.eq_ignore_ascii_case(text)).map(|&(_, found, _)| found)
    }
}

macro_rules! findable {
    ($($name:ident $table:ident),+) => {$(
        static $table: LazyLock<Names<$name>> = LazyLock::new(|| Names::new($name::ALL, $name::name));

        impl $name {
            /// The name with this spelling, in any letter case.
            pub fn find(text: &[u8]) -> Option<Self> {
                $table.search(text)
            }
        }
    )+};
}
findable!(E ENTITIES, T TYPES, A ATTRIBUTES, Symbol SYMBOLS);

macro_rules! named {
    ($($name:ident $table:ident),+) => {$(
        impl $name {
            /// As [`find`](Self::find), and quicker for a name in a file.
            #[inline(always)]
            pub fn named(name: Name<'_>) -> Option<Self> {
                $table.at_once(name).or_else(|| $table.search(name.bytes()))
            }
        }
    )+};
}
named!(E ENTITIES, T TYPES, Symbol SYMBOLS);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_found_and_no_near_miss() {
        for &entity in E::ALL {
            assert_eq!(E::find(entity.name().as_bytes()), Some(entity));
            let followed = format!("{}({:40})", entity.name().to_uppercase(), "");
            assert_eq!(E::named(Name::new(followed.as_bytes(), entity.name().len())), Some(entity));
            for at in 0..entity.name().len() {
                let mut near = entity.name().to_ascii_uppercase().into_bytes();
                near[at] = b'_';
                assert_eq!(E::named(near[..].into()), None);
            }
        }
        assert!(Symbol::ALL.iter().all(|&symbol| Symbol::find(symbol.name().as_bytes()) == Some(symbol)));
    }
}
