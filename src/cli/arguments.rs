//! What the shells of Windows leave to a program: wildcards, and a backslash before a closing quote.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use globset::GlobBuilder;

use crate::source::{joined, path_text, spelled};

/// The arguments as the user meant them, after the program's name.
pub fn typed() -> Vec<OsString> {
    let arguments: Vec<_> = std::env::args_os().collect();
    // In `"C:\My Models\" --out x` the rules of Windows take `\"` for a quote inside the argument. No path has one.
    #[cfg(windows)]
    if arguments.iter().any(|argument| argument.as_encoded_bytes().contains(&b'"')) {
        return split(&crate::windows::command_line());
    }
    arguments
}

/// Splits a command line in which a backslash is always itself.
#[cfg(windows)]
fn split(line: &[u16]) -> Vec<OsString> {
    use std::os::windows::ffi::OsStringExt;
    let (is_quote, mut is_quoted) = (|unit: &u16| *unit == u16::from(b'"'), false);
    let words = line.split(|unit| {
        is_quoted ^= is_quote(unit);
        !is_quoted && [b' ', b'\t'].map(u16::from).contains(unit)
    });
    let unquoted = |word: &[u16]| word.iter().copied().filter(|unit| !is_quote(unit)).collect::<Vec<_>>();
    words.filter(|word| !word.is_empty()).map(|word| OsString::from_wide(&unquoted(word))).collect()
}

fn is_pattern(part: &Component<'_>) -> bool {
    matches!(part, Component::Normal(name) if name.as_encoded_bytes().iter().any(|byte| b"*?".contains(byte)))
}

fn matches_of(pattern: &Path) -> Result<Vec<PathBuf>> {
    let mut parts = pattern.components();
    let (Some(last), true) = (parts.next_back(), pattern.components().any(|part| is_pattern(&part))) else {
        return Ok(vec![pattern.to_owned()]);
    };
    let folders = matches_of(parts.as_path())?.into_iter();
    if !is_pattern(&last) {
        return Ok(folders.map(|folder| joined(&folder, last.as_os_str())).filter(|path| path.exists()).collect());
    }
    // Brackets are common in names, and no wildcard on Windows.
    let name = globset::escape(&last.as_os_str().to_string_lossy()).replace("[*]", "*").replace("[?]", "?");
    let glob =
        GlobBuilder::new(&name).case_insensitive(cfg!(windows)).backslash_escape(false).build()?.compile_matcher();
    let mut found = Vec::new();
    for folder in folders.filter(|folder| folder.join(".").is_dir()) {
        let listed = folder.join(".").read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
        let names =
            listed.with_context(|| format!("cannot list {}", folder.display()))?.into_iter().map(|it| it.file_name());
        found.extend(
            names
                .filter(|name| glob.is_match(name) && !crate::source::is_of_system(name.as_encoded_bytes()))
                .map(|name| joined(&folder, &name)),
        );
    }
    found.sort();
    Ok(found)
}

/// Replaces each path that has `*` or `?` in it, and is not there as it stands, by those that it matches.
pub fn expanded(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for path in paths {
        let pattern = spelled(path);
        if !pattern.components().any(|part| is_pattern(&part)) || path.symlink_metadata().is_ok() {
            all.push(path.clone());
            continue;
        }
        let found = matches_of(&pattern)?;
        ensure!(!found.is_empty(), "nothing matches {}; to search below a folder, name the folder", path_text(path));
        all.extend(found);
    }
    Ok(all)
}
