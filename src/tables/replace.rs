//! Replaces one file.

use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, anyhow};

use super::held::is_held;
use super::{copy_access, patiently};

/// Has `write` fill a new file. An earlier one at `path` stays until that is whole, and hands on its access.
pub fn replace_file(path: &Path, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let draft = path.with_extension(format!("{}.tmp", std::process::id()));
    let replace = || {
        let file = File::create(&draft)?;
        // There may be no earlier file, or one that belongs to someone else.
        _ = copy_access(path, &draft);
        write(&file)?;
        drop(file);
        patiently(|| fs::rename(&draft, path)).map_err(|error| match is_held(&error) {
            true => anyhow!("it is open in another program, such as Excel, or may not be replaced"),
            false => error.into(),
        })
    };
    replace().inspect_err(|_| _ = fs::remove_file(&draft)).with_context(|| format!("cannot write {}", path.display()))
}
