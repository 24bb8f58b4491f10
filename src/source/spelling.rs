//! One way to write a path, on every system: with forward slashes, and without the prefix `\\?\`.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

#[cfg(windows)]
pub use windows::{Names, reachable, spelled};

/// A path or pattern that was written for Windows, as the tables would write it.
pub fn with_slashes(text: &str) -> String {
    let text = text.replace('\\', "/");
    match text.strip_prefix("//?/") {
        Some(rest) if rest.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("UNC/")) => {
            format!("/{}", &rest[3..])
        }
        Some(rest) if rest.get(1..2) == Some(":") => rest.to_owned(),
        _ => text,
    }
}

/// A path as the tables write it. Each byte that is not UTF-8 becomes `\xNN`.
pub fn path_text(path: &Path) -> String {
    let mut text = String::new();
    for chunk in spelled(path).as_os_str().as_encoded_bytes().utf8_chunks() {
        text += chunk.valid();
        for byte in chunk.invalid() {
            _ = write!(text, "\\x{byte:02X}");
        }
    }
    text
}

/// As [`Path::join`], but with a forward slash.
pub fn joined(folder: &Path, name: &OsStr) -> PathBuf {
    let text = folder.as_os_str().as_encoded_bytes();
    // `C:` is the current folder of that drive, and `C:/` its top.
    let is_open = text.is_empty() || text.ends_with(b"/") || cfg!(windows) && text.ends_with(b":");
    let mut path = std::ffi::OsString::with_capacity(text.len() + 1 + name.len());
    path.extend([folder.as_os_str(), if is_open { "" } else { "/" }.as_ref(), name]);
    path.into()
}

/// From the top and without `.` or `..`, by the text alone. `current` is the current folder.
pub fn absolute(path: &Path, current: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in current.join(path).components() {
        if part == Component::ParentDir { _ = whole.pop() } else { whole.push(part) }
    }
    spelled(&whole).into_owned()
}

/// Elsewhere a backslash is a letter like any other, and every path is reachable as it is.
#[cfg(not(windows))]
pub fn spelled(path: &Path) -> Cow<'_, Path> {
    path.into()
}

#[cfg(not(windows))]
pub use spelled as reachable;

#[cfg(windows)]
mod windows {
    use std::collections::HashMap;
    use std::ffi::OsString;
    use std::os::windows::ffi::{OsStrExt, OsStringExt};
    use std::path::Prefix;
    use std::sync::{Mutex, PoisonError};

    use super::*;

    pub fn spelled(path: &Path) -> Cow<'_, Path> {
        match path.to_str() {
            Some(text) if !text.contains('\\') => path.into(),
            Some(text) => PathBuf::from(with_slashes(text)).into(),
            None => {
                let slashed = path
                    .as_os_str()
                    .encode_wide()
                    .map(|unit| if unit == u16::from(b'\\') { b'/'.into() } else { unit });
                PathBuf::from(OsString::from_wide(&slashed.collect::<Vec<_>>())).into()
            }
        }
    }

    /// Whether Windows would take a name for another or for a device. Shares of other systems hold such names.
    fn is_misread(part: &Component<'_>) -> bool {
        let Component::Normal(name) = part else { return false };
        let name = name.as_encoded_bytes();
        let stem = name.split(|&byte| byte == b'.').next().unwrap_or_default().trim_ascii_end();
        let is_device = stem.len() <= 4
            && matches!(
                &stem.to_ascii_uppercase()[..],
                b"CON" | b"PRN" | b"AUX" | b"NUL" | [b'C', b'O', b'M', b'1'..=b'9'] | [b'L', b'P', b'T', b'1'..=b'9']
            );
        is_device || name.ends_with(b".") || name.ends_with(b" ")
    }

    /// The form behind `\\?\`, in which every name is taken as it is and a path can have any length.
    fn verbatim(path: &Path) -> Option<PathBuf> {
        let usual: PathBuf = path.components().take_while(|part| !is_misread(part)).collect();
        let top = std::path::absolute(usual.join(".")).ok()?;
        let mut parts = top.components();
        let mut whole = PathBuf::from(match parts.next()? {
            Component::Prefix(prefix) => match prefix.kind() {
                Prefix::Disk(letter) => format!(r"\\?\{}:", char::from(letter)),
                Prefix::UNC(server, share) => format!(r"\\?\UNC\{}\{}", server.display(), share.display()),
                Prefix::DeviceNS(volume) => format!(r"\\?\{}", volume.display()),
                _ => prefix.as_os_str().to_str()?.to_owned(),
            },
            _ => return None,
        });
        whole.extend(parts.chain(path.components().skip_while(|part| !is_misread(part))));
        Some(whole)
    }

    /// The path to hand to the system. The standard library sees to those that are only long.
    pub fn reachable(path: &Path) -> Cow<'_, Path> {
        let needed = path.components().any(|part| is_misread(&part)).then(|| verbatim(path)).flatten();
        needed.map_or(path.into(), Cow::Owned)
    }

    /// Finds how the folders themselves spell a path, so that `A\B` and `a/b` are one input with one `model_id`.
    #[derive(Default)]
    pub struct Names(Mutex<HashMap<PathBuf, PathBuf>>);

    impl Names {
        pub fn as_listed(&self, path: &Path) -> PathBuf {
            let mut parts = path.components();
            let (last, folder) = (parts.next_back(), parts.as_path());
            match last {
                Some(Component::Normal(name)) => {
                    let listed = verbatim(path).and_then(|path| crate::windows::listed_name(&path));
                    joined(&self.folder(folder), listed.as_deref().unwrap_or(name))
                }
                Some(part @ (Component::CurDir | Component::ParentDir)) => {
                    joined(&self.folder(folder), part.as_os_str())
                }
                // Nothing lists drives, servers and shares, so each has one spelling by convention.
                _ if path.as_os_str().as_encoded_bytes().starts_with(b"//") => {
                    path.as_os_str().to_ascii_lowercase().into()
                }
                _ => path.as_os_str().to_ascii_uppercase().into(),
            }
        }

        fn folder(&self, path: &Path) -> PathBuf {
            let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let found = known().get(path).cloned();
            found.unwrap_or_else(|| {
                let listed = self.as_listed(path);
                known().insert(path.to_owned(), listed.clone());
                listed
            })
        }
    }

    #[test]
    fn only_a_name_that_would_be_misread_is_reached_verbatim() {
        for (path, reached) in [
            ("C:/a/console.ifc", "C:/a/console.ifc"),
            ("C:/a/../b/aux.ifc", r"\\?\C:\b\aux.ifc"),
            ("//server/share/Phase 1./a.ifc", r"\\?\UNC\server\share\Phase 1.\a.ifc"),
        ] {
            assert_eq!(reachable(Path::new(path)).as_os_str(), reached);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_a_windows_path_gets_forward_slashes_and_no_prefix() {
        for (typed, written) in [
            (r"a\b/c.ifc", "a/b/c.ifc"),
            (r"\\?\C:\a\b.ifc", "C:/a/b.ifc"),
            (r"\\server\share\a", "//server/share/a"),
            (r"\\?\UNC\server\share\a", "//server/share/a"),
            (r"\\?\Volume{1}\a", "//?/Volume{1}/a"),
        ] {
            assert_eq!(with_slashes(typed), written);
        }
    }
}
