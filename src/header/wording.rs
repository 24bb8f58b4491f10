//! Names and version numbers in the free text with which programs describe themselves.

use std::ops::Range;

/// What stands in a field that nobody filled in, or labels a version.
const FILLER: &str = "any applicable available build built default defined dummy empty na nil no none not null \
                      redacted release rev specified tbd todo unbekannt undefined unknown unnamed unset unspecified \
                      ver version x64 x86 xx xxx";

/// Words that describe any exporter, and so name none.
const GENERIC: &str = "by created export exported exporter file for from generated ifc ifc2x3 ifc4 ifc4x3 \
                       plugin the using via with jan feb mar apr may jun jul aug sep oct nov dec";

/// Words that one spelling of a company's name has and another lacks.
const COMPANY_FORMS: &str = "ab ag as asa bv co company contributors corp corporation gmbh group inc incorporated kg \
                             limited llc ltd nv oy oyj pty sa sas se software solutions spa srl systems";

/// `list` holds words with a blank between them.
fn is_among(word: &str, list: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|listed| listed.eq_ignore_ascii_case(word.as_bytes()))
}

pub fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// The numbers in a release's name, by which releases are put in order.
pub fn release_numbers(version: &str) -> Vec<u64> {
    version.split(|character: char| !character.is_ascii_digit()).filter_map(|number| number.parse().ok()).collect()
}

/// Whether the last word of `text` is in `list`, which holds words with a blank between them.
pub fn ends_in(text: &str, list: &str) -> bool {
    words(text).next_back().is_some_and(|word| is_among(word, list))
}

/// Whether any word of `text` is in `list`.
pub fn has_any(text: &str, list: &str) -> bool {
    words(text).any(|word| is_among(word, list))
}

/// Whether `word` could be, or be part of, a name: it is no number, single letter or filler.
fn is_telling(word: &str) -> bool {
    let number = word.trim_start_matches(['v', 'V']).bytes().all(|byte| byte.is_ascii_digit());
    !number && word.len() > 1 && !is_among(word, FILLER)
}

/// Whether `text` says anything besides numbers and filler such as `Unknown`.
pub fn is_meaningful(text: &str) -> bool {
    words(text).any(is_telling)
}

/// How many of the blank-separated words of `text` could name a company or a product.
pub fn name_count(text: &str) -> usize {
    let is_name = |word: &str| is_telling(word) && !is_among(word, GENERIC);
    text.split_whitespace().filter(|chunk| words(chunk).any(is_name)).count()
}

/// Whether two texts are the same company's name, apart from case, punctuation and legal form.
pub fn same_company(one: &str, other: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = u8> {
        let telling = words(text).filter(|word| word.len() > 1 && !is_among(word, COMPANY_FORMS));
        telling.flat_map(str::bytes).map(|byte| byte.to_ascii_lowercase())
    }
    letters(one).eq(letters(other)) && letters(one).next().is_some()
}

/// The first place where `name` stands in `text` as whole words, whatever the case.
///
/// A separator in `name` stands for any separators or none. A digit may follow at once, as in `Designer10.09`.
pub fn find_name(text: &str, name: &str) -> Option<Range<usize>> {
    let (bytes, first) = (text.as_bytes(), *name.as_bytes().first()?);
    let is_separator = |byte: &u8| b" -_./".contains(byte);
    // Scripts without case, such as Japanese, put no blank between words.
    let is_cased = |c: char| c.is_lowercase() || c.is_uppercase();
    let end_from = |start: usize| {
        let mut at = start;
        for wanted in name.bytes() {
            if is_separator(&wanted) {
                at += bytes[at..].iter().take_while(|byte| is_separator(byte)).count();
            } else {
                bytes.get(at).filter(|byte| byte.eq_ignore_ascii_case(&wanted))?;
                at += 1;
            }
        }
        let splits_number = bytes[at - 1].is_ascii_digit() && bytes.get(at).is_some_and(u8::is_ascii_digit);
        (!splits_number && !text[at..].starts_with(is_cased)).then_some(at)
    };
    memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), bytes)
        .filter(|&start| !text[..start].ends_with(|c: char| is_cased(c) || c.is_ascii_digit()))
        .find_map(|start| Some(start..end_from(start)?))
}

/// The first version number in `text`: digits and dots outside a word such as `IFC4`, `2x3`, `x64` or `3D`.
pub fn find_version(text: &str) -> Option<Range<usize>> {
    let mut from = 0;
    loop {
        let start = from + text[from..].find(|c: char| c.is_ascii_digit())?;
        let run = text[start..].split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap_or_default();
        let number = run.trim_end_matches('.');
        from = start + number.len();
        let prefix = &text[text[..start].trim_end_matches(char::is_alphabetic).len()..start];
        let suffix = words(&text[from..]).next().unwrap_or_default();
        let dotted = number.contains('.');
        let labelled = prefix.is_empty() || is_among(prefix, "v r ver version rev build");
        let measure = is_among(suffix, "bit bits") || text[from..].starts_with(['d', 'D']);
        let schema = matches!(&text.as_bytes()[start..], [b'2' | b'4', b'x' | b'X', b'0'..=b'9', ..]);
        if (labelled && (dotted || !(measure || schema))) || (dotted && !prefix.eq_ignore_ascii_case("ifc")) {
            return Some(start..from);
        }
    }
}

/// The parts of `Company - Application - Version`, as written. Any further part stays with the company.
pub fn dashed(text: &str) -> Option<[&str; 3]> {
    let (names, version) = text.rsplit_once(" - ")?;
    let (company, application) = names.rsplit_once(" - ")?;
    Some([company, application, version])
}
