//! The bytes of one file or member, read only as far as they are needed.

use std::cell::RefCell;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::handle::{Handle, MAY_HOLD};
use super::mapping::Mapping;
use crate::supervisor::pulse;

/// A map costs a few system calls and page faults, and `read` a copy. From the page cache the copy loses from about
/// this size on, and over real files takes three times as long.
const LARGEST_READ: u64 = 128 << 10;
/// Larger buffers are not kept for the next file.
const LARGEST_SPARE: usize = 16 << 20;
/// Unpacked data beyond this goes to an unnamed temporary file, and is mapped from there.
const LARGEST_UNPACKED: usize = 128 << 20;

thread_local! {
    /// Buffers keep their pages and their length between files, so that none is cleared twice.
    static SPARE: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
}

fn is_mapped(file: &Handle) -> bool {
    MAY_HOLD && file.size() > LARGEST_READ
}

enum Origin<'a> {
    File(&'a Handle),
    Reader(&'a mut dyn Read),
}

pub struct Stream<'a> {
    origin: Origin<'a>,
    buffer: Vec<u8>,
    filled: usize,
    mapping: Option<Mapping>,
    ended: bool,
    /// What ended the stream early. The bytes before it are still there.
    pub failure: Option<io::Error>,
}

impl<'a> Stream<'a> {
    fn new(origin: Origin<'a>) -> Self {
        Self {
            origin,
            buffer: SPARE.with_borrow_mut(Vec::pop).unwrap_or_default(),
            filled: 0,
            mapping: None,
            ended: false,
            failure: None,
        }
    }

    pub(super) fn of_file(file: &'a Handle) -> Self {
        Self::new(Origin::File(file))
    }

    pub(super) fn of_reader(reader: &'a mut dyn Read) -> Self {
        Self::new(Origin::Reader(reader))
    }

    pub(super) fn file(&self) -> Option<&'a Handle> {
        match self.origin {
            Origin::File(file) => Some(file),
            Origin::Reader(_) => None,
        }
    }

    /// What has been read so far.
    pub fn bytes(&self) -> &[u8] {
        self.mapping.as_ref().map_or(&self.buffer[..self.filled], Mapping::bytes)
    }

    /// How much of that is on the heap, and not mapped.
    pub fn heap(&self) -> u64 {
        self.filled as u64
    }

    /// The same beforehand, for so many bytes.
    pub fn heap_for(&self, size: u64) -> u64 {
        match self.origin {
            Origin::File(file) if is_mapped(file) => 0,
            Origin::File(_) => size,
            Origin::Reader(_) => size.min(LARGEST_UNPACKED as u64),
        }
    }

    /// Whether there is nothing more to read.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Reads on until there are `length` bytes, or no more.
    pub fn read_to(&mut self, mut length: usize) {
        let size = match self.origin {
            Origin::File(file) => usize::try_from(file.size()).unwrap_or(usize::MAX),
            Origin::Reader(_) => usize::MAX,
        };
        length = length.min(size);
        if !self.ended && self.buffer.len() < length {
            self.buffer.resize(length, 0);
        }
        while !self.ended && self.filled < length {
            let room = &mut self.buffer[self.filled..length];
            let result = match &mut self.origin {
                Origin::File(file) => file.read(room),
                Origin::Reader(reader) => reader.read(room),
            };
            pulse::beat();
            match result {
                Ok(0) => self.ended = true,
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.ended, self.failure) = (true, Some(error)),
            }
        }
        self.ended |= self.filled == size;
    }

    /// Reads or maps everything.
    pub fn read_all(&mut self) {
        let mapped = match self.origin {
            _ if self.ended => return,
            Origin::File(file) if !is_mapped(file) => return self.read_to(usize::MAX),
            Origin::File(file) => match file.map() {
                // Some file systems cannot map.
                Err(_) if file.size() <= LARGEST_UNPACKED as u64 => return self.read_to(usize::MAX),
                mapped => mapped,
            },
            Origin::Reader(_) => {
                while !self.ended && self.filled < LARGEST_UNPACKED {
                    self.read_to(self.filled + self.filled.clamp(32 << 10, 1 << 20));
                }
                if self.ended {
                    return;
                }
                self.spill().map_err(|error| {
                    io::Error::new(io::ErrorKind::StorageFull, format!("no room in the temporary folder: {error}"))
                })
            }
        };
        self.ended = true;
        match mapped {
            Ok(mapping) => self.mapping = Some(mapping),
            Err(error) => self.failure = Some(error),
        }
    }

    fn spill(&mut self) -> io::Result<Mapping> {
        let mut file = tempfile::tempfile()?;
        while self.filled > 0 {
            file.write_all(&self.buffer[..self.filled])?;
            self.filled = 0;
            self.buffer.truncate(1 << 20);
            self.buffer.shrink_to_fit();
            self.read_to(1 << 20);
        }
        Mapping::new(&file)
    }

    /// The last `length` bytes of a plain file, or of anything that was read whole.
    pub fn tail(&mut self, length: u64) -> Option<Vec<u8>> {
        if self.ended {
            return Some(self.bytes()[self.bytes().len().saturating_sub(length as usize)..].to_vec());
        }
        let Origin::File(mut file) = self.origin else { return None };
        let mut tail = vec![0; length.min(file.size()) as usize];
        let read = (file.seek(SeekFrom::Start(file.size() - tail.len() as u64)))
            .and_then(|_| file.read_exact(&mut tail))
            .and_then(|()| file.seek(SeekFrom::Start(self.filled as u64)).map(drop));
        read.map_err(|error| self.failure = Some(error)).ok().map(|()| tail)
    }

    /// Everything from the start, for a decompressor.
    pub(super) fn replay(&mut self) -> Box<dyn Read + '_> {
        let read = &self.buffer[..self.filled];
        match &mut self.origin {
            Origin::File(file) => Box::new(read.chain(*file)),
            Origin::Reader(reader) => Box::new(read.chain(reader)),
        }
    }

    /// Whether the file was written to or cut short since it was opened, so that what was read cannot be trusted.
    pub fn has_changed(&self) -> bool {
        self.mapping.as_ref().is_some_and(Mapping::has_faulted)
            || matches!(self.origin, Origin::File(file) if file.has_changed())
    }
}

impl Drop for Stream<'_> {
    fn drop(&mut self) {
        if self.buffer.len() <= LARGEST_SPARE {
            SPARE.with_borrow_mut(|spare| spare.push(std::mem::take(&mut self.buffer)));
        }
    }
}
