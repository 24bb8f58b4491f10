//! What a walk leaves out.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use super::spelling::{absolute, path_text};

/// Folders that a system keeps for itself: deleted files, restore points, and what macOS adds to an archive.
pub fn is_of_system(name: &[u8]) -> bool {
    super::sniff::is_resource_fork(name)
        || [&b"$RECYCLE.BIN"[..], b"System Volume Information"].iter().any(|known| known.eq_ignore_ascii_case(name))
}

#[derive(Default)]
pub struct Exclusions {
    patterns: GlobSet,
    /// A pattern with a slash may be a path from the current folder, as tab completion writes it.
    places: GlobSet,
    current: PathBuf,
}

impl Exclusions {
    pub fn new(patterns: &[String]) -> Result<Self, globset::Error> {
        let glob = |pattern: &str| GlobBuilder::new(pattern).case_insensitive(cfg!(windows)).build();
        let current = std::env::current_dir().unwrap_or_default();
        let (mut globs, mut places) = (GlobSetBuilder::new(), GlobSetBuilder::new());
        for pattern in patterns.iter().map(|pattern| path_text(pattern.as_ref())) {
            globs.add(glob(pattern.trim_end_matches('/'))?);
            if pattern.contains('/') {
                let place = globset::escape(&path_text(&absolute(pattern.as_ref(), &current)));
                // One that is no glob even so has a backslash in a name, and the pattern will have to do.
                for form in [glob(&place), glob(&format!("{place}/**"))].into_iter().flatten() {
                    places.add(form);
                }
            }
        }
        Ok(Self { patterns: globs.build()?, places: places.build()?, current })
    }

    /// `root` gives the argument below which `path` was found, if any.
    pub(super) fn has<'r>(&self, path: &Path, root: impl FnOnce() -> Option<&'r Path>) -> bool {
        if self.patterns.is_empty() {
            return false;
        }
        let below = root().and_then(|root| path.strip_prefix(root).ok());
        let forms = [path.strip_prefix(".").ok(), Some(path), below, path.file_name().map(Path::new)];
        forms.into_iter().flatten().any(|form| self.patterns.is_match(form))
            || !self.places.is_empty() && self.places.is_match(absolute(path, &self.current))
    }
}
