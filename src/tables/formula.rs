//! Keeps text from becoming a formula in a spreadsheet.

use std::borrow::Cow;

/// Where a spreadsheet may start a cell inside one of ours. In much of Europe a double click splits CSV at semicolons,
/// and then our quotes no longer hold a cell together, not even across a line break.
#[inline]
pub fn is_break(byte: u8) -> bool {
    (byte == b';') | (byte == b'\t') | (byte == b'\n') | (byte == b'\r')
}

fn next_break(text: &[u8], has_lines: bool) -> Option<usize> {
    if has_lines { text.iter().position(|&byte| is_break(byte)) } else { memchr::memchr(b';', text) }
}

/// Text as a CSV cell holds it: with an apostrophe wherever a spreadsheet would see the start of a formula.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    const SIGNS: [char; 4] = ['=', '+', '-', '@'];
    let mut places = Vec::new();
    if text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(SIGNS) {
        places.push(0);
    }
    let (mut from, has_lines) = (0, memchr::memchr3(b'\t', b'\n', b'\r', text.as_bytes()).is_some());
    while let Some(found) = next_break(&text.as_bytes()[from..], has_lines) {
        let rest = text[from + found + 1..].trim_start_matches(|next: char| next.is_whitespace() || next == '"');
        from = text.len() - rest.len();
        places.extend(rest.starts_with(SIGNS).then_some(from));
    }
    if places.is_empty() {
        return text.into();
    }
    let (mut guarded, mut from) = (String::with_capacity(text.len() + places.len()), 0);
    for place in places {
        guarded.extend([&text[from..place], "'"]);
        from = place;
    }
    (guarded + &text[from..]).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_is_guarded_wherever_a_cell_could_start() {
        for (text, guarded) in [
            ("=1+1", "'=1+1"),
            (" -1", "' -1"),
            ("x;=1+1;", "x;'=1+1;"),
            ("x; \"@a\";;+b", "x; \"'@a\";;'+b"),
            ("x\r\n=1\t-2", "x\r\n'=1\t'-2"),
            ("2;1 a=b; expected c-d", "2;1 a=b; expected c-d"),
        ] {
            assert_eq!(csv_text(text), guarded);
        }
    }
}
