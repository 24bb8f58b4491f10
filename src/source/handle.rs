//! An input file while it is audited.
//!
//! On Windows an open file cannot be overwritten by a program that wants it for itself, and a mapped one by none. A page
//! of a map that a share fails to deliver ends the process. So there a file is read and never mapped, and is closed
//! whenever it is not being read.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::mapping::Mapping;
use super::spelling::reachable;

/// Whether holding a file and mapping it harm nobody.
pub const MAY_HOLD: bool = !cfg!(windows);

enum State {
    Open(File),
    /// With the position to go on from.
    Closed(u64),
    /// It was found to have changed.
    Spoilt,
}

pub struct Handle {
    path: PathBuf,
    /// From when it was first opened.
    metadata: Metadata,
    state: Mutex<State>,
}

fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true);
    // Opening a named pipe would otherwise wait for a writer.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    options.open(reachable(path))
}

impl Handle {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let file = open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is a named pipe, device or folder, not a regular file"));
        }
        Ok(Self { path: path.to_owned(), metadata, state: State::Open(file).into() })
    }

    pub(super) fn size(&self) -> u64 {
        self.metadata.len()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_as_before(&self, file: &File) -> bool {
        file.metadata()
            .is_ok_and(|now| now.len() == self.size() && now.modified().ok() == self.metadata.modified().ok())
    }

    fn with_file<R>(&self, work: impl FnOnce(&mut File) -> io::Result<R>) -> io::Result<R> {
        let mut state = self.state();
        if let State::Closed(position) = *state {
            let mut file = open(&self.path)?;
            file.seek(SeekFrom::Start(position))?;
            *state = if self.is_as_before(&file) { State::Open(file) } else { State::Spoilt };
        }
        match &mut *state {
            State::Open(file) => work(file),
            _ => Err(io::Error::new(io::ErrorKind::ResourceBusy, "it changed while it was read")),
        }
    }

    pub(super) fn map(&self) -> io::Result<Mapping> {
        self.with_file(|file| Mapping::new(file))
    }

    /// Nothing will be read for a while. The next read opens the file again.
    pub fn let_go(&self) {
        let mut state = self.state();
        if let (false, State::Open(file)) = (MAY_HOLD, &mut *state) {
            *state =
                file.stream_position().ok().filter(|_| self.is_as_before(file)).map_or(State::Spoilt, State::Closed);
        }
    }

    /// Whether the file was written to or cut short while it was read, so that what was read cannot be trusted.
    pub(super) fn has_changed(&self) -> bool {
        match &*self.state() {
            State::Open(file) => !self.is_as_before(file),
            State::Closed(_) => false,
            State::Spoilt => true,
        }
    }
}

impl Read for &Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Shares refuse very large reads, and each answer shows that the reading moves.
        let length = buffer.len().min(4 << 20);
        self.with_file(|file| file.read(&mut buffer[..length]))
    }
}

impl Seek for &Handle {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.with_file(|file| file.seek(to))
    }
}

#[cfg(all(test, windows))]
mod tests {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;
    use crate::source::Stream;

    #[test]
    fn a_file_that_has_been_read_can_be_overwritten_and_a_change_between_two_reads_shows() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path().join("a.ifc");
        let export = || File::options().write(true).truncate(true).share_mode(0).open(&path);
        std::fs::write(&path, vec![7; 1 << 20]).unwrap();
        let handle = Handle::open(&path).unwrap();
        let mut stream = Stream::of_file(&handle);
        stream.read_to(10);
        handle.let_go();
        stream.read_all();
        assert!(export().is_err());
        handle.let_go();
        export().unwrap();
        assert!(stream.bytes() == vec![7; 1 << 20] && !stream.has_changed());
        assert!((&handle).read(&mut [0]).is_err() && stream.has_changed());
    }
}
