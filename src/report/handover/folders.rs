//! Names of folders that every system takes, one for each project.

use rustc_hash::FxHashMap;
use twox_hash::XxHash3_64;

use crate::report::terminal::plain;

/// Bytes. Windows allows a whole path 260 characters.
const LONGEST: usize = 80;

fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let number = stem.strip_prefix("COM").or_else(|| stem.strip_prefix("LPT"));
    matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || number.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
}

fn safe(project: &str) -> String {
    let name = plain(project).replace(['<', '>', ':', '"', '/', '\\', '|', '?', '*', '\u{FFFD}'], "_");
    let name = name[..name.floor_char_boundary(LONGEST)]
        .trim_matches(|character: char| character == '.' || character.is_whitespace());
    if name.is_empty() || is_device(name) { format!("_{name}") } else { name.to_owned() }
}

/// Windows and macOS take names that differ only in letter case for one, and macOS also `é` and `e` with an accent.
fn likeness(name: &str) -> String {
    let mut likeness = String::new();
    for character in name.to_lowercase().chars() {
        match character {
            '\u{300}'..='\u{36F}' => {
                likeness.pop();
                likeness.push('?');
            }
            '\u{C0}'..='\u{24F}' => likeness.push('?'),
            other => likeness.push(other),
        }
    }
    likeness
}

/// Projects whose names would meet each get a digest, so that no team is handed another's folder.
pub fn names(projects: &[String]) -> FxHashMap<&str, String> {
    let mut takers: FxHashMap<String, usize> = FxHashMap::default();
    projects.iter().for_each(|project| *takers.entry(likeness(&safe(project))).or_default() += 1);
    let name = |project: &str| match safe(project) {
        name if takers[&likeness(&name)] == 1 => name,
        name => format!("{name}-{:08x}", XxHash3_64::oneshot(project.as_bytes()) >> 32),
    };
    projects.iter().map(|project| (project.as_str(), name(project))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_safe_on_every_system() {
        let names = ["Tower A", "../up", "a/b:c", "aux", "Com1.old", "Phase 1. ", "..", "comet"].map(safe);
        assert_eq!(names, ["Tower A", "_up", "a_b_c", "_aux", "_Com1.old", "Phase 1", "_", "comet"]);
        assert_eq!(safe(&"é".repeat(100)).len(), LONGEST);
    }

    #[test]
    fn no_two_projects_share_a_folder() {
        let projects = ["Tower", "tower", "a/b", "a_b", "café", "cafe\u{301}", "Hall"].map(String::from);
        let names = names(&projects);
        assert_eq!(names["Hall"], "Hall");
        assert_eq!(rustc_hash::FxHashSet::from_iter(names.values().map(|name| likeness(name))).len(), projects.len());
    }
}
