//! A run folder: claiming it, and replacing its run so that a reader sees the old one or the new one.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::{Manifest, copy_access, manifest};

/// Holds the lock and whatever lets a scan resume.
const STATE: &str = ".state";

/// A run folder that this process alone may write to, until it is dropped or the process ends in any way.
pub struct RunFolder {
    path: PathBuf,
    lock: File,
}

impl RunFolder {
    /// Fails if `path` holds something that a run must not replace. Changes nothing.
    pub fn vet(path: &Path) -> Result<()> {
        if !path.exists() {
            return Ok(());
        }
        let is_run = path.join(STATE).join("lock").exists()
            || path.join("files.parquet").exists() && path.join(manifest::FILE_NAME).exists();
        let mut entries =
            path.read_dir().with_context(|| format!("cannot use {} as the output folder", path.display()))?;
        if !is_run && entries.any(|entry| entry.is_ok_and(|entry| entry.file_name() != STATE)) {
            bail!("{} is not empty and is not a run folder; choose another with --out", path.display());
        }
        // A damaged run may be replaced, but not one that only a later release understands.
        Manifest::refuse_newer(path)
    }

    pub fn claim(path: &Path) -> Result<Self> {
        Self::vet(path)?;
        let unwritable = || format!("cannot write to the output folder {}", path.display());
        fs::create_dir_all(path.join(STATE)).with_context(unwritable)?;
        let lock = File::options()
            .create(true)
            .append(true)
            .read(true)
            .open(path.join(STATE).join("lock"))
            .with_context(unwritable)?;
        // The worker of a run that was just killed holds the lock until its memory is freed.
        let deadline = Instant::now() + Duration::from_secs(2);
        // Some network file systems have no locks, which is no reason to refuse the run.
        while let Err(TryLockError::WouldBlock) = lock.try_lock() {
            if Instant::now() > deadline {
                bail!("another run is writing to {}; wait for it, or choose another --out", path.display());
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        tempfile::tempfile_in(path).with_context(unwritable)?;
        Ok(Self { path: fs::canonicalize(path).with_context(unwritable)?, lock })
    }

    /// For a process that is about to end. With a thread that is stuck in the kernel, that may never free the lock.
    pub fn release(&self) {
        _ = self.lock.unlock();
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn state(&self, name: &str) -> PathBuf {
        self.path.join(STATE).join(name)
    }

    /// Removes what lets a scan resume, which can hold what a redacted run leaves out.
    pub fn forget(&self) -> Result<()> {
        self.discard();
        let remove = || {
            for entry in self.path.join(STATE).read_dir()? {
                let entry = entry?;
                if entry.file_name() != "lock" {
                    fs::remove_file(entry.path())?;
                }
            }
            io::Result::Ok(())
        };
        remove().with_context(|| format!("cannot empty {}", self.path.join(STATE).display()))
    }

    /// Has `write` fill an empty folder, and puts its files in this one. After a failure the earlier run is as it was.
    pub fn replace<R>(&self, write: impl FnOnce(&Path) -> Result<R>) -> Result<R> {
        let staging = self.state("next");
        self.discard();
        fs::create_dir(&staging).with_context(|| format!("cannot create {}", staging.display()))?;
        // New tables inherit what they would in the folder itself. Only root can hand on another's ownership.
        _ = copy_access(&self.path, &staging);
        let result = write(&staging).and_then(|written| self.publish().map(|()| written));
        self.discard();
        result
    }

    /// Frees the room that an unpublished run takes.
    fn discard(&self) {
        // Whatever stays makes the next step fail with its own message.
        _ = fs::remove_dir_all(self.state("next"));
        _ = fs::remove_dir_all(self.sibling());
    }

    fn sibling(&self) -> PathBuf {
        let mut name = std::ffi::OsString::from(".");
        name.extend([self.path.file_name().unwrap_or_default(), ".ifc-audit-next".as_ref()]);
        self.path.with_file_name(name)
    }

    /// Makes the staged run the folder's run. Files that the user keeps in the folder stay.
    fn publish(&self) -> Result<()> {
        let staging = self.state("next");
        let publish = || {
            let names: Vec<_> = staging.read_dir()?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<_>>()?;
            if self.path.join(manifest::FILE_NAME).exists() {
                // A power cut must not leave empty files where a good run was.
                names.iter().try_for_each(|name| File::options().append(true).open(staging.join(name))?.sync_data())?;
                // A table may be new, or belong to someone else.
                names.iter().for_each(|name| _ = copy_access(&self.path.join(name), &staging.join(name)));
                if let [name] = &names[..] {
                    return fs::rename(staging.join(name), self.path.join(name));
                }
                if self.swap_in_twin(&names).is_ok() {
                    // The twin is a whole run, so a failure here costs only the folder's identity.
                    _ = self.swap_back(&names);
                    return Ok(());
                }
                // A table that is open in a spreadsheet cannot be replaced, so find that out before touching any.
                for path in names.iter().map(|name| self.path.join(name)).filter(|path| path.exists()) {
                    File::options()
                        .append(true)
                        .open(&path)
                        .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
                }
                fs::remove_file(self.path.join(manifest::FILE_NAME))?;
            }
            // Without its manifest the folder counts as holding no run, so that moves last.
            let tables = names.iter().filter(|&name| name != manifest::FILE_NAME).map(Path::new);
            tables
                .chain([Path::new(manifest::FILE_NAME)])
                .try_for_each(|name| fs::rename(staging.join(name), self.path.join(name)))
        };
        publish().with_context(|| format!("cannot put the new run in {}", self.path.display()))
    }

    /// Builds the whole new folder beside the old one, from hard links, and swaps the two in one step.
    fn swap_in_twin(&self, names: &[std::ffi::OsString]) -> io::Result<()> {
        // A shell that stands in the folder would be left in a deleted one.
        if std::env::current_dir().is_ok_and(|current| current.starts_with(&self.path)) {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let (sibling, staging) = (self.sibling(), self.state("next"));
        let is_kept = |entry: &walkdir::DirEntry| {
            entry.path() != staging && !(entry.depth() == 1 && names.iter().any(|name| name == entry.file_name()))
        };
        for entry in walkdir::WalkDir::new(&self.path).into_iter().filter_entry(is_kept) {
            let entry = entry?;
            let twin = sibling.join(entry.path().strip_prefix(&self.path).map_err(io::Error::other)?);
            if entry.file_type().is_dir() {
                fs::create_dir(&twin)?;
                copy_access(entry.path(), &twin)?;
            } else {
                fs::hard_link(entry.path(), twin)?;
            }
        }
        names.iter().try_for_each(|name| fs::hard_link(staging.join(name), sibling.join(name)))?;
        swap(&sibling, &self.path)
    }

    /// Updates the real folder while its twin stands in, and puts it back. Whatever is tied to the folder itself, such
    /// as a share, a mount in a container or attributes that no twin can copy, then stays.
    fn swap_back(&self, names: &[std::ffi::OsString]) -> io::Result<()> {
        let real = self.sibling();
        names.iter().try_for_each(|name| fs::rename(real.join(STATE).join("next").join(name), real.join(name)))?;
        swap(&real, &self.path)
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn swap(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    File::open(a)?.sync_all()?;
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn swap(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
