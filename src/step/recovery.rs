//! Finding the next record without knowing what is inside a string.

use super::token::{is_blank, skip};

/// The keywords at which reading can start again.
const LANDMARKS: [&[u8]; 5] = [b"ENDSEC", b"END-ISO-10303-21", b"DATA;", b"FILE_", b"ISO-10303-21"];

/// Whether `text` starts like `#12=`.
pub fn starts_instance(text: &[u8]) -> bool {
    let end = skip(text, 1, |byte| byte.is_ascii_digit());
    text.first() == Some(&b'#') && end > 1 && text.get(skip(text, end, is_blank)) == Some(&b'=')
}

/// The first place after `from` where a record or section seems to start: behind a semicolon, a comment or a line
/// break.
pub fn next_start(text: &[u8], from: usize) -> Option<usize> {
    next_start_before(text, from, text.len())
}

/// As [`next_start`], among the places before `until`.
pub fn next_start_before(text: &[u8], from: usize, until: usize) -> Option<usize> {
    let mut separated = false;
    for (at, &byte) in text[..until.min(text.len())].iter().enumerate().skip(from) {
        match byte {
            b';' | b'/' | b'\n' | b'\r' | 0 => separated = true,
            b' ' | b'\t' => {}
            _ if separated => {
                let rest = &text[at..];
                if starts_instance(rest) || LANDMARKS.iter().any(|landmark| rest.starts_with(landmark)) {
                    return Some(at);
                }
                separated = false;
            }
            _ => {}
        }
    }
    None
}
