//! Skips comments.
//!
//! After a fault, reading goes back to the next record, which may lie inside what was just skipped as a comment. Many
//! unclosed comments would then each search to the end of the file, or to one late `*/`, so the search is remembered.

use std::ops::Range;

use memchr::memmem;

use super::token::{is_blank, skip};

#[derive(Default)]
pub struct Comments {
    /// The longest run of comments that reading is not past, up to its last `*/`, and where the next token starts.
    run: Range<usize>,
    after_run: usize,
    none_closed_from: Option<usize>,
}

impl Comments {
    /// Where the comments and blanks from `start` on end. That is at a comment which is not closed, or at a token.
    pub fn skip(&mut self, text: &[u8], start: usize) -> usize {
        let (mut at, mut last_close) = (start, start);
        while text[at..].starts_with(b"/*") && self.none_closed_from.is_none_or(|from| at < from) {
            // A comment that opens inside the run closes with one of the run's, unless it shares its star with that.
            if self.run.contains(&at) && text.get(at + 2) != Some(&b'/') {
                (last_close, at) = (self.run.end, self.after_run);
                break;
            }
            let Some(length) = memmem::find(&text[at + 2..], b"*/") else {
                self.none_closed_from = Some(at);
                break;
            };
            last_close = at + 2 + length;
            at = skip(text, last_close + 2, is_blank);
        }
        if last_close >= self.run.end && last_close > start {
            (self.run, self.after_run) = (start..last_close, at);
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Config::default() })]

        #[test]
        fn what_is_remembered_changes_no_result(parts in prop::collection::vec(0..6usize, 1..16), order in any::<[u8; 8]>()) {
            let text: String = parts.iter().map(|&part| ["/*", "*/", "/", "*", " ", "x"][part]).collect();
            let starts: Vec<_> = memmem::find_iter(text.as_bytes(), "/*").collect();
            let mut comments = Comments::default();
            for start in order.iter().filter_map(|&pick| starts.get(usize::from(pick) % starts.len().max(1))) {
                let fresh = Comments::default().skip(text.as_bytes(), *start);
                prop_assert_eq!(comments.skip(text.as_bytes(), *start), fresh, "{} at {}", text, start);
            }
        }
    }
}
