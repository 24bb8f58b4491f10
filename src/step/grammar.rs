//! The grammar of a record's parameters, checked for a block of text at a time with arithmetic on bit masks.
//!
//! A mask of markers stands for positions. Shifting moves every marker on by one byte. Adding a class mask moves
//! every marker to the end of its run in that class, since the carry ripples through the run. A marker that lands
//! where the grammar forbids is a doubt, and the careful reader takes over.

use super::kernel::{Code, Mask, class};

/// Where one block is within strings and records.
pub struct Nesting<M> {
    pub doubts: M,
    /// The closing bracket of each record.
    pub record_ends: M,
    pub string: M,
    /// After a record's own opening bracket, up to and with its closing one.
    pub inside: M,
}

/// What one block holds.
pub struct Block<M> {
    /// Places that are wrong, or too rare to handle here.
    pub doubts: M,
    /// Starts of values and keywords, and brackets, inside a record's own opening bracket.
    pub tokens: M,
    /// Backslashes in strings. The masks hold only if no escape takes in an apostrophe.
    pub backslashes: M,
}

/// What an operation on masks carries into the next block.
#[derive(Default)]
struct Carry<C>(C);

impl<C> Carry<C> {
    /// The places one byte after the markers.
    #[inline(always)]
    fn next<M: Mask<Carry = C>>(&mut self, markers: M) -> M {
        markers.shift(&mut self.0)
    }

    /// As [`past_any`](Self::past_any), for a class that is a doubt where it fills a whole word.
    #[inline(always)]
    fn past<M: Mask<Carry = C>>(&mut self, markers: M, class: M) -> M {
        markers.add_nearby(class, &mut self.0) & !class
    }

    /// The places where the markers' runs in `class` end.
    #[inline(always)]
    fn past_any<M: Mask<Carry = C>>(&mut self, markers: M, class: M) -> M {
        markers.add(class, &mut self.0) & !class
    }

    /// The places from each odd marker up to the next.
    #[inline(always)]
    fn toggle<M: Mask<Carry = C>>(&mut self, markers: M) -> M {
        markers.parity(&mut self.0)
    }
}

/// What one block hands to the next. The default is the state between two records.
#[derive(Default)]
pub struct Grammar<C> {
    in_string: Carry<C>,
    depth_ones: Carry<C>,
    depth_twos: Carry<C>,
    after_word: Carry<C>,
    after_string: Carry<C>,
    after_prefix: Carry<C>,
    after_sign: Carry<C>,
    after_point: Carry<C>,
    after_exponent: Carry<C>,
    after_enumeration_start: Carry<C>,
    after_last: Carry<C>,
    after_close: Carry<C>,
    after_comma: Carry<C>,
    after_type: Carry<C>,
    after_list_start: Carry<C>,
    after_list_end: Carry<C>,
    typed_list: Carry<C>,
    whole: Carry<C>,
    fraction: Carry<C>,
    last_digits: Carry<C>,
    enumeration: Carry<C>,
    keyword: Carry<C>,
    typed_value: Carry<C>,
    blanks_after_value: Carry<C>,
    blanks_after_comma: Carry<C>,
}

impl<C> Grammar<C> {
    /// The first step, which each block takes in order.
    #[inline(always)]
    pub fn nest<M: Mask<Carry = C>>(&mut self, planes: [M; 4]) -> Nesting<M> {
        let apostrophe = class(planes, Code::Apostrophe);
        let string = self.in_string.toggle(apostrophe) | apostrophe;
        let doubts = string & (class(planes, Code::Special) | class(planes, Code::ControlBlank));

        // The depth of brackets is a two-bit counter, each bit a parity. A fourth level overflows into a doubt.
        let (open, close) = (class(planes, Code::Open) & !string, class(planes, Code::Close) & !string);
        let ones = self.depth_ones.toggle(open | close);
        let carries = open & !ones | close & ones;
        let twos = self.depth_twos.toggle(carries);
        let record_starts = open & ones & !twos;
        Nesting {
            doubts: doubts | (carries & (open ^ twos)),
            record_ends: close & !(ones | twos),
            string,
            inside: (ones | twos | close) & !record_starts,
        }
    }

    /// The second step, which each block takes in order too.
    #[inline(always)]
    pub fn check<M: Mask<Carry = C>>(&mut self, planes: [M; 4], nesting: Nesting<M>) -> Block<M> {
        let Nesting { mut doubts, record_ends, string, inside } = nesting;
        let (hash, omitted) = (class(planes, Code::Hash), class(planes, Code::Omitted));
        let (letter_e, control) = (class(planes, Code::Exponent), class(planes, Code::ControlBlank));
        let upper = class(planes, Code::Upper) | letter_e;
        let (open, close) = (class(planes, Code::Open) & !string, class(planes, Code::Close) & !string);
        let bare = inside & !string;
        let (comma, blank) = (class(planes, Code::Comma) & bare, (class(planes, Code::Space) | control) & bare);
        let word = inside & !(open | close | comma | blank);
        let after_word = self.after_word.next(word);
        let (starts, ends) = (word & !after_word, after_word & !word);
        let (digit, dot, sign) =
            (class(planes, Code::Digit) & bare, class(planes, Code::Dot) & bare, class(planes, Code::Sign) & bare);
        let name = upper & bare | digit;
        doubts = doubts | name.full_words() | blank.full_words();
        doubts = doubts | (starts & !(name | dot | sign | hash | omitted | string));

        // Every kind of word is followed to its end, and collected in `done`, where no word may go on.
        let mut done = self.after_string.next(string) & !string;

        let after_sign = self.after_sign.next(starts & sign);
        let whole_end = self.whole.past(starts & digit | after_sign, digit);
        let fraction_end = self.fraction.past(self.after_point.next(whole_end & dot), digit);
        let exponent = self.after_exponent.next(fraction_end & letter_e);
        let last_digits = self.after_prefix.next(starts & hash | exponent & sign) | exponent & !sign;
        doubts = doubts | ((after_sign | last_digits) & !digit);
        done = done | (whole_end & !dot | fraction_end & !letter_e | self.last_digits.past(last_digits, digit));

        let enumerator = self.after_enumeration_start.next(starts & dot);
        let enumerator_end = self.enumeration.past(enumerator, name);
        doubts = doubts | (enumerator & !upper | enumerator_end & !dot);
        done = done | (self.after_last.next(enumerator_end | starts & omitted));
        doubts = doubts | (done & word);

        // A typed value is a keyword, a bracket, one word or one flat list, and a bracket.
        let keyword_end = self.keyword.past(starts & upper, name);
        let typed = self.after_type.next(keyword_end);
        let list_end = self.typed_list.past_any(self.after_list_start.next(typed & open), word | comma | blank);
        let typed_end = self.typed_value.past_any(typed & !open, word | blank) | self.after_list_end.next(list_end);
        doubts = doubts | keyword_end & !open | (list_end | typed_end) & !close;

        // Commas stand exactly where a value has ended and its list has not.
        let value_ends = ends & !keyword_end | self.after_close.next(close & !record_ends);
        let after_value = self.blanks_after_value.past(value_ends, blank);
        doubts = doubts | (after_value & !close ^ comma);
        // A value must follow a comma, and the bracket of a typed value.
        doubts = doubts | (self.blanks_after_comma.past(self.after_comma.next(comma) | typed, blank) & close);

        let backslashes = class(planes, Code::Backslash) & string;
        Block { doubts, tokens: starts | (open | close) & inside, backslashes }
    }
}
