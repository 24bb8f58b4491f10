//! The kernel for any processor, in ordinary registers.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::{BLOCK, CODES, Classifier, Mask, Words};

#[derive(Clone, Copy, Debug)]
pub struct Scalar;

#[derive(Clone, Copy)]
pub struct Bits(Words);

impl Classifier for Scalar {
    type Mask = Bits;

    #[inline(always)]
    fn classify(self, bytes: &[u8; BLOCK], planes: &mut [Words; 4]) {
        for (word, bytes) in bytes.as_chunks::<64>().0.iter().enumerate() {
            let mut bits = [0; 4];
            for (index, bytes) in bytes.as_chunks::<8>().0.iter().enumerate() {
                let codes = u64::from_le_bytes(bytes.map(|byte| CODES[usize::from(byte)]));
                for (bit, bits) in bits.iter_mut().enumerate() {
                    // The multiplication gathers one bit of each of the eight bytes in the top byte.
                    let gathered = (codes >> bit & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56;
                    *bits |= gathered << (8 * index);
                }
            }
            planes.iter_mut().zip(bits).for_each(|(plane, bits)| plane[word] = bits);
        }
    }

    #[inline(always)]
    fn mask(self, words: &Words) -> Bits {
        Bits(*words)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident,)+) => {$(
        impl $name for Bits {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|word| self.0[word].$method(other.0[word])))
            }
        }
    )+};
}

operators! {
    BitAnd bitand,
    BitOr bitor,
    BitXor bitxor,
}

impl Not for Bits {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(u64::not))
    }
}

impl Mask for Bits {
    type Carry = bool;

    #[inline(always)]
    fn shift(self, carry: &mut bool) -> Self {
        Self(self.0.map(|word| word << 1 | u64::from(std::mem::replace(carry, word >> 63 == 1))))
    }

    #[inline(always)]
    fn add(self, other: Self, carry: &mut bool) -> Self {
        Self(from_fn(|word| {
            let sum;
            (sum, *carry) = self.0[word].carrying_add(other.0[word], *carry);
            sum
        }))
    }

    #[inline(always)]
    fn add_nearby(self, other: Self, carry: &mut bool) -> Self {
        self.add(other, carry)
    }

    #[inline(always)]
    fn parity(self, carry: &mut bool) -> Self {
        Self(self.0.map(|word| {
            let parity = [1, 2, 4, 8, 16, 32].iter().fold(word ^ u64::from(*carry), |bits, shift| bits ^ bits << shift);
            *carry = parity >> 63 == 1;
            parity
        }))
    }

    #[inline(always)]
    fn full_words(self) -> Self {
        Self(self.0.map(|word| if word == u64::MAX { word } else { 0 }))
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.0 == Words::default()
    }

    #[inline(always)]
    fn words(self) -> Words {
        self.0
    }
}
