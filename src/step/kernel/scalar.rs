//! The kernel for any processor: 64 bytes at a time, in ordinary registers.

use super::{CODES, Classifier, Mask};

#[derive(Clone, Copy, Debug)]
pub struct Scalar;

impl Classifier for Scalar {
    type Mask = u64;
    const WIDTH: usize = 64;

    #[inline(always)]
    fn planes(self, bytes: &[u8]) -> [u64; 4] {
        let mut planes = [0; 4];
        for (index, bytes) in bytes[..Self::WIDTH].as_chunks::<8>().0.iter().enumerate() {
            let codes = u64::from_le_bytes(bytes.map(|byte| CODES[usize::from(byte)]));
            for (bit, plane) in planes.iter_mut().enumerate() {
                // The multiplication gathers one bit of each of the eight bytes in the top byte.
                *plane |=
                    ((codes >> bit & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * index);
            }
        }
        planes
    }
}

impl Mask for u64 {
    type Words = [u64; 1];
    type Carry = u32;

    #[inline(always)]
    fn shift(self, carry: &mut u32) -> Self {
        self << 1 | u64::from(std::mem::replace(carry, (self >> 63) as u32))
    }

    #[inline(always)]
    fn add(self, other: Self, carry: &mut u32) -> Self {
        let (sum, overflowed) = self.carrying_add(other, *carry != 0);
        *carry = overflowed.into();
        sum
    }

    #[inline(always)]
    fn add_nearby(self, other: Self, carry: &mut u32) -> Self {
        self.add(other, carry)
    }

    #[inline(always)]
    fn parity(self, carry: &mut u32) -> Self {
        let parity = [1, 2, 4, 8, 16, 32].iter().fold(self ^ u64::from(*carry), |bits, shift| bits ^ bits << shift);
        *carry = (parity >> 63) as u32;
        parity
    }

    #[inline(always)]
    fn full_words(self) -> Self {
        if self == u64::MAX { self } else { 0 }
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self == 0
    }

    #[inline(always)]
    fn words(self) -> [u64; 1] {
        [self]
    }
}
