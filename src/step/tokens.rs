//! Steps over the values of one record.

use super::token::DAMAGED;

/// The [tokens](super::Record::tokens) of a record, with the text that they count from.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    /// A damaged token lies beyond it.
    pub text: &'a [u8],
    offsets: &'a [u32],
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8], offsets: &'a [u32]) -> Self {
        Self { text: &text[..text.len().min(DAMAGED as usize)], offsets }
    }

    /// The text from a token on, unless it is damaged.
    pub fn text_of(self, token: usize) -> Option<&'a [u8]> {
        self.text.get(*self.offsets.get(token)? as usize..).filter(|text| !text.is_empty())
    }

    /// The first byte of a token. A damaged one gives 0, and past the last all brackets close.
    #[inline]
    pub fn lead(self, token: usize) -> u8 {
        match self.offsets.get(token) {
            Some(&offset) => self.text.get(offset as usize).copied().unwrap_or(0),
            None => b')',
        }
    }

    /// The token after the value that starts at `token`.
    pub fn after(self, mut token: usize) -> usize {
        let mut depth = 0;
        loop {
            let lead = self.lead(token);
            token += 1;
            match lead {
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' => continue,
                _ => {}
            }
            if depth <= 0 {
                return token;
            }
        }
    }

    /// The first token of each value from `token` to the closing bracket.
    pub fn values_from(self, token: usize) -> impl Iterator<Item = usize> {
        let is_value = move |token: &usize| self.lead(*token) != b')';
        std::iter::successors(Some(token).filter(is_value), move |&token| Some(self.after(token)).filter(is_value))
    }
}
