//! The piece of a line that shows a finding.

/// Bytes shown before and after the place, so that a file of one enormous line still gives a short excerpt.
const BEFORE: usize = 60;
const AFTER: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Excerpt {
    /// The text before the place, and from it on.
    pub before: String,
    pub after: String,
}

impl Excerpt {
    /// `None` where there is nothing to show.
    pub(super) fn new(text: &[u8], offset: usize) -> Option<Self> {
        let (before, after) = text.split_at(offset.min(text.len()));
        let near = &before[before.len().saturating_sub(BEFORE)..];
        let before = match memchr::memrchr2(b'\n', b'\r', near) {
            Some(last) => shown(&near[last + 1..]),
            None if near.len() < before.len() => {
                format!("…{}", shown(near).trim_start_matches(char::REPLACEMENT_CHARACTER))
            }
            None => shown(near),
        };
        let near = &after[..after.len().min(AFTER)];
        let after = match memchr::memchr2(b'\n', b'\r', near) {
            Some(first) => shown(&near[..first]),
            None if near.len() < after.len() => {
                format!("{}…", shown(near).trim_end_matches(char::REPLACEMENT_CHARACTER))
            }
            None => shown(near),
        };
        (!before.is_empty() || !after.is_empty()).then_some(Self { before, after })
    }
}

fn shown(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace('\t', " ").replace('\u{FEFF}', "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_is_cut_on_both_sides() {
        let text = format!("first\n{}X{}\nlast", "a".repeat(1000), "b".repeat(1000));
        let excerpt = Excerpt::new(text.as_bytes(), 1006).unwrap();
        assert_eq!((excerpt.before, excerpt.after), (format!("…{}", "a".repeat(60)), format!("X{}…", "b".repeat(99))));
        assert_eq!(Excerpt::new(text.as_bytes(), 2), Some(Excerpt { before: "fi".into(), after: "rst".into() }));
    }
}
