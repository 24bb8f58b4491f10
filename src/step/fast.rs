//! The last stage of the fast reader: walks the records that the grammar masks vouch for.

use super::data::Index;
use super::grammar::Grammar;
use super::kernel::{Classifier, Kernel, Scalar};
use super::landmarks::{self, Landmarks};
use super::token::{self, is_blank, skip};
use super::{Form, Record, Sink};

/// What the fast reader works on.
pub struct Stretch<'a, S> {
    pub text: &'a [u8],
    /// No record that starts here or later is read.
    pub until: usize,
    pub token_limit: usize,
    pub landmarks: &'a mut Landmarks,
    pub index: &'a mut Index,
    pub sink: &'a mut S,
}

/// Reads ordinary records from `from` on, and returns where the last one ends.
pub fn read<S: Sink>(kernel: Kernel, stretch: Stretch<'_, S>, from: usize) -> usize {
    match kernel {
        Kernel::Scalar => walk(Scalar, stretch, from),
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2(proof) => {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn walk_avx2<S: Sink>(proof: super::kernel::avx2::Avx2, stretch: Stretch<'_, S>, from: usize) -> usize {
                walk(proof, stretch, from)
            }
            // SAFETY: `proof` exists only where the processor has these features.
            unsafe { walk_avx2(proof, stretch, from) }
        }
    }
}

/// `#12=KEYWORD(`, which the grammar masks leave alone.
struct Head<'a> {
    id: u64,
    start: usize,
    keyword: &'a [u8],
}

#[inline(always)]
fn head(classifier: impl Classifier, text: &[u8], from: usize, until: usize) -> Option<Head<'_>> {
    let start = skip(text, from, is_blank);
    if start >= until || text.get(start) != Some(&b'#') {
        return None;
    }
    let (id, length) = token::digits(&text[start + 1..])?;
    let equals = skip(text, start + 1 + length, is_blank);
    if id == 0 || text.get(equals) != Some(&b'=') {
        return None;
    }
    let rest = &text[skip(text, equals + 1, is_blank)..];
    let (keyword, after) = rest.split_at(classifier.name_length(rest));
    let opens = after.get(skip(after, 0, is_blank)) == Some(&b'(');
    (opens && keyword.len() < 128 && token::is_upper(*keyword.first()?)).then_some(Head { id, start, keyword })
}

#[inline(always)]
fn walk<C: Classifier, S: Sink>(classifier: C, stretch: Stretch<'_, S>, from: usize) -> usize {
    let Stretch { text, until, token_limit, landmarks, index, sink } = stretch;
    let Some(Head { start: origin, .. }) = head(classifier, text, from, until) else { return from };
    // A record within the limit holds no token beyond it. The other bound keeps offsets small.
    let longest = token_limit.min(1 << 29);
    let mut grammar = Grammar::default();
    let (mut done, mut length) = (from, C::WIDTH);
    landmarks.start(origin);
    loop {
        let goes_on = landmarks.find(classifier, &mut grammar, text, length, S::TOKENS);
        let mut first_token = 0;
        for end in landmarks.record_ends() {
            let Some(Head { id, start, keyword }) = head(classifier, text, done, until) else { return done };
            if text.get(end + 1) != Some(&b';') || end - start > longest {
                return done;
            }
            let tokens = if S::TOKENS { landmarks.tokens(first_token, end) } else { &[] };
            first_token += tokens.len();
            done = end + 2;
            index.push(id, start);
            sink.record(Record { id, start, length: done - start, keyword, origin, tokens, form: Form::Plain });
        }
        if !goes_on || landmarks.end().saturating_sub(done) > longest || done - from > 1 << 29 {
            return done;
        }
        landmarks.drop_tokens(first_token);
        // Whatever stopped the last walk may come again soon, and all that was found beyond it is wasted.
        length = (2 * length).min(landmarks::LONGEST_ROUND);
    }
}
