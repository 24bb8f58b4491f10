//! Text for a terminal.

use std::borrow::Cow;

use console::{StyledObject, style};

use crate::finding::Impact;

/// Colour is used on a terminal, unless `NO_COLOR` is set. That wins even over `CLICOLOR_FORCE`.
pub fn respect_no_color() {
    if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
        console::set_colors_enabled(false);
    }
}

pub fn coloured(impact: Impact) -> StyledObject<Impact> {
    match impact {
        Impact::File => style(impact).magenta().bold(),
        Impact::Element => style(impact).red().bold(),
        Impact::Data => style(impact).yellow().bold(),
        Impact::Form => style(impact).cyan(),
        Impact::None => style(impact).green(),
        Impact::Unknown => style(impact).bold(),
    }
}

/// `text` with nothing that a terminal would act on: control characters and changes of writing direction.
pub fn plain(text: &str) -> Cow<'_, str> {
    let is_active = |character: char| {
        character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    if text.contains(is_active) { text.replace(is_active, "\u{FFFD}").into() } else { text.into() }
}

/// The same, and nothing that XML 1.0 cannot hold.
pub fn xml_text(text: &str) -> String {
    plain(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

/// `1234567` as `1,234,567`.
pub fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// Such as `1 model` or `2,000 models`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `text` broken between words. The first line starts with `first`, and the others with `indent`.
pub fn wrapped(text: &str, first: &str, indent: &str) -> String {
    const WIDTH: usize = 100;
    let (mut lines, mut line_start) = (first.to_owned(), 0);
    for (place, word) in text.split_whitespace().enumerate() {
        if place > 0 && lines.len() - line_start + word.len() >= WIDTH {
            line_start = lines.len() + 1;
            lines.extend(["\n", indent]);
        } else if place > 0 {
            lines.push(' ');
        }
        lines.push_str(word);
    }
    lines
}
