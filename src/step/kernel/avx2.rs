//! The AVX2 kernel: 256 bytes at a time, with each mask in one vector of four words.

use std::arch::x86_64::*;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::{BLOCK, CODES, Classifier, Mask, Scalar, Words};

/// Exists only where the processor has every feature that the fast reader is compiled for.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }
}

/// Comes only from an [`Avx2`], and so proves the same.
#[derive(Clone, Copy)]
pub struct Quad(__m256i);

/// A shuffle looks up 16 entries, so a byte is taken as a row and a column of the ASCII table. Row 2, the punctuation,
/// is looked up by column. In the others each bit of the code is set in two rectangles, given here by their rows and
/// columns, and a byte lies in those that its row and its column share.
const RECTANGLES: [(u16, u16); 8] = [
    (0b0111_1000, 0xFFFF), // Printable.
    (1 << 4, 0xFFFE),      // A to O.
    (1 << 3, 0x03FF),      // Digits.
    (1 << 0, 0x2600),      // Tab and line ends.
    (1 << 7, 0x7FFF),      // Printable too.
    (1 << 5, 0x87FF),      // P to Z, and the underscore.
    (1 << 4, 1 << 5),      // E.
    (1 << 5, 1 << 12),     // The backslash.
];

/// The rectangles of each row, those of each column, and the codes of row 2, once for each half of a vector.
static TABLES: [[u8; 32]; 3] = {
    let mut tables = [[0; 32]; 3];
    let mut index = 0;
    while index < 32 * 8 {
        let (place, bit) = (index / 8, index % 8);
        tables[0][place] |= ((RECTANGLES[bit].0 >> (place % 16) & 1) as u8) << bit;
        tables[1][place] |= ((RECTANGLES[bit].1 >> (place % 16) & 1) as u8) << bit;
        tables[2][place] = CODES[0x20 + place % 16];
        index += 1;
    }
    tables
};

/// # Safety
///
/// The processor must have AVX2.
#[inline(always)]
unsafe fn load<T: Copy, const N: usize>(values: &[T; N]) -> __m256i {
    const { assert!(size_of::<[T; N]>() == 32) };
    // SAFETY: the reference covers the 32 bytes, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(values.as_ptr().cast()) }
}

impl Classifier for Avx2 {
    type Mask = Quad;

    #[inline(always)]
    fn classify(self, bytes: &[u8; BLOCK], planes: &mut [Words; 4]) {
        // SAFETY: `self` proves that the processor has AVX2. A prefetch may name any address. Words are pairs of
        // halves, the lower first.
        unsafe {
            // The processor's own prefetching stops at the end of each page.
            for line in 0..BLOCK / 64 {
                _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(4096 + 64 * line).cast());
            }
            let planes: &mut [[i32; 8]; 4] = &mut *std::ptr::from_mut(planes).cast();
            let [rows, columns, punctuation] = [load(&TABLES[0]), load(&TABLES[1]), load(&TABLES[2])];
            for (index, bytes) in bytes.as_chunks::<32>().0.iter().enumerate() {
                let bytes = load(bytes);
                let row = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15));
                let shared = _mm256_and_si256(_mm256_shuffle_epi8(rows, row), _mm256_shuffle_epi8(columns, bytes));
                let in_row = _mm256_cmpeq_epi8(row, _mm256_set1_epi8(2));
                let codes = _mm256_and_si256(_mm256_shuffle_epi8(punctuation, bytes), in_row);
                let codes = _mm256_or_si256(shared, _mm256_slli_epi16(_mm256_or_si256(shared, codes), 4));
                planes[0][index] = _mm256_movemask_epi8(_mm256_slli_epi16(codes, 3));
                planes[1][index] = _mm256_movemask_epi8(_mm256_slli_epi16(codes, 2));
                planes[2][index] = _mm256_movemask_epi8(_mm256_add_epi8(codes, codes));
                planes[3][index] = _mm256_movemask_epi8(codes);
            }
        }
    }

    #[inline(always)]
    fn mask(self, words: &Words) -> Quad {
        // SAFETY: `self` proves that the processor has AVX2.
        Quad(unsafe { load(words) })
    }

    #[inline(always)]
    fn name_length(self, text: &[u8]) -> usize {
        let Some(first) = text.first_chunk::<32>() else { return Scalar.name_length(text) };
        // SAFETY: `self` proves that the processor has AVX2.
        let mask = unsafe {
            // Each addition moves a range to the top of the signed bytes, where one comparison finds it.
            let bytes = load(first);
            let capitals = _mm256_cmpgt_epi8(
                _mm256_add_epi8(bytes, _mm256_set1_epi8(127 - b'Z' as i8)),
                _mm256_set1_epi8(127 - 26),
            );
            let digits = _mm256_cmpgt_epi8(
                _mm256_add_epi8(bytes, _mm256_set1_epi8(127 - b'9' as i8)),
                _mm256_set1_epi8(127 - 10),
            );
            let underscores = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'_' as i8));
            _mm256_movemask_epi8(_mm256_or_si256(_mm256_or_si256(capitals, digits), underscores))
        };
        if mask == -1 { 32 + Scalar.name_length(&text[32..]) } else { mask.trailing_ones() as usize }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $intrinsic:ident,)+) => {$(
        impl $name for Quad {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: `self` proves that the processor has AVX2.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )+};
}

operators! {
    BitAnd bitand _mm256_and_si256,
    BitOr bitor _mm256_or_si256,
    BitXor bitxor _mm256_xor_si256,
}

impl Not for Quad {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        // SAFETY: `self` proves that the processor has AVX2.
        self ^ Self(unsafe { _mm256_set1_epi8(-1) })
    }
}

/// The last value of what an operation hands on from word to word.
pub struct Carry(__m256i);

impl Default for Carry {
    #[inline(always)]
    fn default() -> Self {
        // SAFETY: any bits are a valid vector.
        Self(unsafe { std::mem::zeroed() })
    }
}

impl Quad {
    /// The top bit of each word, moved to the bottom of the next.
    #[inline(always)]
    fn hand_on(self, carry: &mut Carry) -> Self {
        let before = std::mem::replace(&mut carry.0, self.0);
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            let halves = _mm256_permute2x128_si256(before, self.0, 0x21);
            Self(_mm256_srli_epi64(_mm256_alignr_epi8(self.0, halves, 8), 63))
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        // SAFETY: `self` proves that the processor has AVX2.
        Self(unsafe { _mm256_add_epi64(self.0, other.0) })
    }

    /// The sum of each pair of words, and in the top bits whether it overflowed.
    #[inline(always)]
    fn sums(self, other: Self) -> (Self, Self) {
        let sum = self.plus(other);
        (sum, self & other | (self | other) & !sum)
    }

    /// The top bit of each word.
    #[inline(always)]
    fn tops(self) -> i64 {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)).into() }
    }
}

/// Each operation works on the words apart, and then settles what passes between them. The grammar is one long chain
/// of these, so they avoid the slow way through ordinary registers where they can.
impl Mask for Quad {
    type Carry = Carry;

    #[inline(always)]
    fn shift(self, carry: &mut Carry) -> Self {
        self.plus(self) | self.hand_on(carry)
    }

    #[inline(always)]
    fn add(self, other: Self, carry: &mut Carry) -> Self {
        let (sum, overflowed) = self.sums(other);
        // A carry ripples on through words that are all ones, as it does through the bits of a small integer.
        let full = sum.full_words().tops();
        let rippled = overflowed.tops() * 2 + (Self(carry.0).words()[0] >> 4) as i64 + full;
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            carry.0 = _mm256_set_epi64x(0, 0, 0, rippled);
            let carries = _mm256_srlv_epi64(_mm256_set1_epi64x(rippled ^ full), _mm256_set_epi64x(3, 2, 1, 0));
            sum.plus(Self(carries) & Self(_mm256_set1_epi64x(1)))
        }
    }

    #[inline(always)]
    fn add_nearby(self, other: Self, carry: &mut Carry) -> Self {
        let (sum, overflowed) = self.sums(other);
        sum.plus(overflowed.hand_on(carry))
    }

    #[inline(always)]
    fn parity(self, carry: &mut Carry) -> Self {
        let mut bits = self;
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            bits = bits ^ Self(_mm256_slli_epi64(bits.0, 1));
            bits = bits ^ Self(_mm256_slli_epi64(bits.0, 2));
            bits = bits ^ Self(_mm256_slli_epi64(bits.0, 4));
            bits = bits ^ Self(_mm256_slli_epi64(bits.0, 8));
            bits = bits ^ Self(_mm256_slli_epi64(bits.0, 16));
            bits = bits ^ Self(_mm256_slli_epi64(bits.0, 32));
            // The same again for whole words: ones where the words up to this one are odd together.
            let odd = Self(_mm256_cmpgt_epi64(_mm256_setzero_si256(), bits.0));
            let pairs = odd ^ Self(_mm256_slli_si256(odd.0, 8));
            let first_pair = _mm256_shuffle_epi32(pairs.0, 0xEE);
            let all = pairs ^ Self(carry.0) ^ Self(_mm256_permute2x128_si256(first_pair, first_pair, 0x08));
            carry.0 = _mm256_permute4x64_epi64(all.0, 0xFF);
            bits ^ odd ^ all
        }
    }

    #[inline(always)]
    fn full_words(self) -> Self {
        // SAFETY: `self` proves that the processor has AVX2.
        Self(unsafe { _mm256_cmpeq_epi64(self.0, _mm256_set1_epi8(-1)) })
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { _mm256_testz_si256(self.0, self.0) != 0 }
    }

    #[inline(always)]
    fn words(self) -> Words {
        // SAFETY: both are 32 bytes, and any bits are valid for either.
        unsafe { std::mem::transmute(self.0) }
    }
}
