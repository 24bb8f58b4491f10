//! Strings: where one ends, what it says and what is wrong with it.

use std::borrow::Cow;

use encoding_rs::Encoding;

/// The first thing of each kind that is wrong in a string. Offsets count from the start of its body.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Flaws {
    pub escape: Option<(usize, &'static str)>,
    pub break_in_escape: Option<usize>,
    /// A byte that is not printable ASCII.
    pub raw: Option<usize>,
}

fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Reads a string's body. Line breaks are not part of a string, wherever they stand.
#[derive(Clone, Copy)]
struct Body<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Body<'_> {
    fn next(&mut self) -> Option<u8> {
        self.at = super::token::skip(self.bytes, self.at, is_break);
        let byte = *self.bytes.get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    fn eat(&mut self, expected: &[u8]) -> bool {
        let mut ahead = *self;
        let found = expected.iter().all(|&byte| ahead.next() == Some(byte));
        if found {
            *self = ahead;
        }
        found
    }

    fn hex(&mut self, count: usize, flaw: &mut Option<&'static str>) -> Option<u32> {
        let mut ahead = *self;
        let (mut value, mut small) = (0, false);
        for _ in 0..count {
            let byte = ahead.next()?;
            small |= byte.is_ascii_lowercase();
            value = value << 4 | char::from(byte).to_digit(16)?;
        }
        if small {
            flaw.get_or_insert("hexadecimal digits in small letters; expected capitals");
        }
        *self = ahead;
        Some(value)
    }

    /// Reads what follows a backslash, as leniently as its meaning allows.
    fn escape(&mut self, page: &mut u8, emit: &mut impl FnMut(char)) -> Option<&'static str> {
        let start = *self;
        let mut flaw = None;
        if self.eat(b"\\") {
            emit('\\');
            return None;
        } else if self.eat(b"S\\") {
            if let Some(byte @ b' '..=b'~') = self.next() {
                emit(upper_half(*page, byte + 128));
                return None;
            }
        } else if self.eat(b"P") {
            if let Some(letter @ b'A'..=b'I') = self.next()
                && self.eat(b"\\")
            {
                *page = letter;
                return None;
            }
        } else if self.eat(b"X\\") {
            if let Some(code) = self.hex(2, &mut flaw) {
                emit(char::from(code as u8));
                return flaw;
            }
        } else if self.eat(b"X2\\") {
            return self.run(4, emit);
        } else if self.eat(b"X4\\") {
            return self.run(8, emit);
        } else if self.eat(b"N\\") || self.eat(b"F\\") {
            // Print control directives have no meaning as text.
            return None;
        }
        *self = start;
        emit('\\');
        Some("a backslash that starts no escape; expected it to be written twice")
    }

    /// Reads the characters of an `\X2\` or `\X4\` run, and its end.
    fn run(&mut self, width: usize, emit: &mut impl FnMut(char)) -> Option<&'static str> {
        let start = self.at;
        let mut flaw = None;
        while let Some(mut code) = self.hex(width, &mut flaw) {
            let mut ahead = *self;
            if width == 4
                && (0xD800..0xDC00).contains(&code)
                && let Some(low @ 0xDC00..0xE000) = ahead.hex(4, &mut flaw)
            {
                code = 0x1_0000 + ((code - 0xD800) << 10) + (low - 0xDC00);
                *self = ahead;
            }
            emit(char::from_u32(code).unwrap_or_else(|| {
                flaw.get_or_insert("an unpaired surrogate or a code beyond Unicode; expected a character");
                char::REPLACEMENT_CHARACTER
            }));
        }
        if self.at == start {
            flaw.get_or_insert("an escape without a character; expected groups of hexadecimal digits");
        }
        if !self.eat(b"\\X0\\") {
            flaw = Some("an escape that is not closed; expected whole groups of hexadecimal digits and then \\X0\\");
        }
        flaw
    }
}

/// A character from the upper half of ISO 8859-1 to -9, which `\PA\` to `\PI\` select.
fn upper_half(page: u8, byte: u8) -> char {
    use encoding_rs::{
        ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8, WINDOWS_1254,
    };
    let pages: [&Encoding; 8] =
        [ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8, WINDOWS_1254];
    let Some(encoding) = page.checked_sub(b'B').map(|index| pages[usize::from(index)]) else { return char::from(byte) };
    encoding.decode_without_bom_handling(&[byte]).0.chars().next().unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// How many bytes at the start of `bytes` stand for themselves, which is all of nearly every string.
#[inline]
fn plain_length(bytes: &[u8]) -> usize {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let words = bytes.as_chunks::<8>().0;
    for (index, word) in words.iter().map(|bytes| u64::from_le_bytes(*bytes)).enumerate() {
        // Each term sets the top bit of the first byte of its kind. Borrows can only disturb later bytes.
        let is = |byte: u8| (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES);
        let special =
            (word | word.wrapping_add(ONES) | word.wrapping_sub(ONES * 0x20) | is(b'\'') | is(b'\\')) & ONES << 7;
        if special != 0 {
            return 8 * index + special.trailing_zeros() as usize / 8;
        }
    }
    super::token::skip(bytes, 8 * words.len(), |byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'\'' | b'\\'))
}

/// The body of the string that `text` starts with, if it is all plain.
#[inline]
fn plain_body(text: &[u8]) -> Option<&[u8]> {
    let (body, after) = text.get(1..).map(|rest| rest.split_at(plain_length(rest)))?;
    matches!(after, [b'\'', b',' | b')', ..]).then_some(body)
}

/// The body of the string that `text` starts with, without its apostrophes. `None` if it is not closed.
pub fn body(text: &[u8]) -> Option<&[u8]> {
    if let Some(body) = plain_body(text) {
        return Some(body);
    }
    let mut body = Body { bytes: text.get(1..)?, at: 0 };
    loop {
        let found = body.at + memchr::memchr2(b'\'', b'\\', &body.bytes[body.at..])?;
        body.at = found + 1;
        if body.bytes[found] == b'\\' {
            body.escape(&mut { b'A' }, &mut |_| {});
        } else if !body.eat(b"'") {
            return Some(&body.bytes[..found]);
        }
    }
}

fn walk(bytes: &[u8], emit: &mut impl FnMut(char)) -> Flaws {
    let mut flaws = Flaws::default();
    let mut body = Body { bytes, at: 0 };
    let mut page = b'A';
    let mut utf8 = None;
    while let Some(byte) = body.next() {
        let at = body.at - 1;
        match byte {
            b'\\' => {
                if let Some(flaw) = body.escape(&mut page, emit) {
                    flaws.escape.get_or_insert((at, flaw));
                } else if bytes[at..body.at].iter().copied().any(is_break) {
                    flaws.break_in_escape.get_or_insert(at);
                }
            }
            b'\'' => {
                body.eat(b"'");
                emit('\'');
            }
            b' '..=b'~' => emit(char::from(byte)),
            _ => {
                flaws.raw.get_or_insert(at);
                body.at = super::token::skip(bytes, body.at, |byte| byte >= 0x80);
                let run = &bytes[at..body.at];
                // Text in a single-byte encoding is almost never valid UTF-8 by chance.
                let text = if *utf8.get_or_insert_with(|| str::from_utf8(bytes).is_ok()) {
                    String::from_utf8_lossy(run)
                } else {
                    encoding_rs::WINDOWS_1252.decode_without_bom_handling(run).0
                };
                text.chars().for_each(&mut *emit);
            }
        }
    }
    flaws
}

/// The length of the escape that `text` starts with, if it is sound and takes in no apostrophe.
pub(super) fn plain_escape(text: &[u8]) -> Option<usize> {
    let mut body = Body { bytes: text, at: 1 };
    let is_sound = body.escape(&mut { b'A' }, &mut |_| {}).is_none();
    (is_sound && text[body.at - 1] != b'\'').then_some(body.at)
}

pub fn flaws(body: &[u8]) -> Flaws {
    if plain_length(body) == body.len() { Flaws::default() } else { walk(body, &mut |_| {}) }
}

/// The text of a string's body. Raw bytes are read as UTF-8 or else Windows-1252, and a stray backslash as itself.
pub fn decode(body: &[u8]) -> Cow<'_, str> {
    if plain_length(body) == body.len()
        && let Ok(text) = str::from_utf8(body)
    {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(body.len());
    walk(body, &mut |character| text.push(character));
    Cow::Owned(text)
}

/// The text of the string that `text` starts with.
#[inline]
pub fn read(text: &[u8]) -> Cow<'_, str> {
    match plain_body(text).map(str::from_utf8) {
        Some(Ok(text)) => Cow::Borrowed(text),
        _ => decode(body(text).unwrap_or_default()),
    }
}

/// As [`read`], in UTF-8.
#[inline]
pub fn read_bytes(text: &[u8]) -> Cow<'_, [u8]> {
    plain_body(text).map_or_else(|| read(text).into_owned().into_bytes().into(), Cow::Borrowed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legal_strings_decode_without_flaws() {
        for (written, text) in [
            (r"'a''b\\c'", r"a'b\c"),
            (r"'a\S\'b'", "a§b"),
            (r"'\X2\00C4\X0\S\X2\00D6\X0\'", "ÄSÖ"),
            (r"'\PE\\S\0\PA\\S\D'", "АÄ"),
            (r"'T\X\FCr'", "Tür"),
            (r"'\X4\0001F3E0\X0\\X2\D83CDFE0\X0\'", "🏠🏠"),
            (r"'\\S\\'", r"\S\"),
            ("'a;\r\n/*b'", "a;/*b"),
        ] {
            let followed = format!("{written},'next'");
            let body = body(followed.as_bytes()).unwrap();
            assert_eq!((decode(body).as_ref(), flaws(body)), (text, Flaws::default()), "{written}");
        }
    }

    #[test]
    fn broken_escapes_are_named_and_read_as_far_as_possible() {
        for (written, text, offset, reason) in [
            (r"'C:\Users\'", r"C:\Users\", 2, "written twice"),
            (r"'\X2\00e4\X0\'", "ä", 0, "small letters"),
            (r"'a\X2\00E4'", "aä", 1, "not closed"),
            (r"'\X2\D800\X0\'", "\u{FFFD}", 0, "surrogate"),
            (r"'\X2\\X0\'", "", 0, "without a character"),
        ] {
            let body = body(written.as_bytes()).unwrap();
            let (at, flaw) = flaws(body).escape.unwrap();
            assert_eq!((decode(body).as_ref(), at), (text, offset), "{written}");
            assert!(flaw.contains(reason), "{written}: {flaw}");
        }
    }

    #[test]
    fn the_plain_run_ends_at_each_special_byte_in_each_place() {
        for (byte, place) in (0..=255u8).flat_map(|byte| (0..20).map(move |place| (byte, place))) {
            let mut bytes = [b'~'; 20];
            bytes[place] = byte;
            let is_plain = (b' '..=b'~').contains(&byte) && !b"'\\".contains(&byte);
            assert_eq!(plain_length(&bytes), if is_plain { 20 } else { place }, "{byte}");
        }
    }

    #[test]
    fn raw_bytes_are_utf8_or_windows_1252() {
        assert_eq!(decode("Tür €".as_bytes()), "Tür €");
        assert_eq!(decode(b"T\xFCr \x80"), "Tür €");
        assert_eq!(flaws(b"T\xFCr").raw, Some(1));
    }
}
