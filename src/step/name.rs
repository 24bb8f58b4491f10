//! A keyword or enumerator, in a form that is quick to look up.

/// A name, with the text that follows it.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    text: &'a [u8],
    length: usize,
}

impl<'a> Name<'a> {
    /// The first `length` bytes of `text`.
    #[inline(always)]
    pub fn new(text: &'a [u8], length: usize) -> Self {
        Self { text, length }
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        &self.text[..self.length]
    }

    /// The first 32 bytes, filled up with zeros. Reading past the end spares a branch on the length.
    #[inline(always)]
    pub fn words(self) -> [u64; 4] {
        static ONES: [[u8; 32]; 2] = [[0xFF; 32], [0; 32]];
        let mask = &ONES.as_flattened()[32 - self.length.min(32)..][..32];
        let mut padded;
        let window = if let Some(window) = self.text.first_chunk::<32>() {
            window
        } else {
            padded = [0; 32];
            padded[..self.text.len()].copy_from_slice(self.text);
            &padded
        };
        let word = |bytes: &[u8], index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
        std::array::from_fn(|index| word(window, index) & word(mask, index))
    }
}

impl<'a> From<&'a [u8]> for Name<'a> {
    #[inline(always)]
    fn from(text: &'a [u8]) -> Self {
        Self::new(text, text.len())
    }
}
