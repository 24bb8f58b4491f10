//! The results so far, on disk.
//!
//! Each audited input appends one entry. That keeps rows out of memory, and lets the next run, or this one after a
//! crash, take over whatever still holds. An entry is a length, a checksum, a [`Key`] and the rows. Reading stops at
//! the first entry that is not whole, so a torn write loses only itself. The journal is a cache: a release that
//! cannot read it audits again.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use crate::source::Input;
use crate::tables::ModelRows;

const FRAME: u64 = 16;

/// What an entry is valid for.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key<'a> {
    /// A digest of the program and its options.
    pub setup: u64,
    pub path: &'a str,
    pub size: u64,
    pub modified: Option<i64>,
    pub touched: i64,
    /// Not to be taken over, since the result had a passing cause.
    pub passing: bool,
}

impl<'a> Key<'a> {
    pub fn new(setup: u64, input: &'a Input, passing: bool) -> Self {
        Self { setup, path: &input.text, size: input.size, modified: input.modified, touched: input.touched, passing }
    }
}

/// An entry, ready to append.
pub fn encode(key: &Key<'_>, models: &[&ModelRows], mut buffer: Vec<u8>) -> io::Result<Vec<u8>> {
    buffer.clear();
    buffer.resize(FRAME as usize, 0);
    let mut entry = postcard::to_io(&(key, models), buffer).map_err(io::Error::other)?;
    let (frame, payload) = entry.split_at_mut(FRAME as usize);
    frame.copy_from_slice([payload.len() as u64, XxHash3_64::oneshot(payload)].map(u64::to_le_bytes).as_flattened());
    Ok(entry)
}

pub struct Reader {
    file: BufReader<File>,
    length: u64,
    at: u64,
    entry: Vec<u8>,
}

impl Reader {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::options().read(true).append(true).create(true).open(path)?;
        Ok(Self {
            length: file.metadata()?.len(),
            file: BufReader::with_capacity(32 << 10, file),
            at: 0,
            entry: Vec::new(),
        })
    }

    /// The entry at `offset` with its frame, or `None` if there is no whole one.
    fn entry(&mut self, offset: u64) -> io::Result<Option<&[u8]>> {
        let Some(room) = self.length.checked_sub(offset + FRAME) else { return Ok(None) };
        self.file.seek_relative(offset as i64 - self.at as i64)?;
        let mut frame = [[0; 8]; 2];
        self.file.read_exact(frame.as_flattened_mut())?;
        self.at = offset + FRAME;
        let [length, checksum] = frame.map(u64::from_le_bytes);
        if length > room {
            return Ok(None);
        }
        self.entry.clear();
        self.entry.extend(frame.as_flattened());
        self.entry.resize((FRAME + length) as usize, 0);
        self.file.read_exact(&mut self.entry[FRAME as usize..])?;
        self.at += length;
        Ok((XxHash3_64::oneshot(&self.entry[FRAME as usize..]) == checksum).then_some(&self.entry))
    }

    fn known_entry(&mut self, offset: u64) -> io::Result<&[u8]> {
        self.entry(offset)?.ok_or_else(|| io::Error::other("the journal changed during the run"))
    }

    /// Shows each whole entry's key and offset to `visit`. Returns how many there are, and where they end.
    pub fn survey(&mut self, mut visit: impl FnMut(Key<'_>, u64)) -> io::Result<(usize, u64)> {
        let (mut count, mut offset) = (0, 0);
        while let Some(entry) = self.entry(offset)? {
            if let Ok((key, _)) = postcard::take_from_bytes(&entry[FRAME as usize..]) {
                visit(key, offset);
            }
            (count, offset) = (count + 1, offset + entry.len() as u64);
        }
        Ok((count, offset))
    }

    pub fn models(&mut self, offset: u64) -> io::Result<Vec<ModelRows>> {
        let entry = self.known_entry(offset)?;
        postcard::from_bytes::<(Key<'_>, Vec<ModelRows>)>(&entry[FRAME as usize..])
            .map(|(_, models)| models)
            .map_err(io::Error::other)
    }
}

pub struct Writer {
    file: BufWriter<File>,
    at: u64,
}

impl Writer {
    /// Goes on at `at`, and drops whatever follows.
    pub fn open(path: &Path, at: u64) -> io::Result<Self> {
        let mut file = File::options().write(true).create(true).truncate(false).open(path)?;
        // Some file systems write a truncated file out when it is closed, even if it was empty anyway.
        if file.seek(SeekFrom::End(0))? != at {
            file.set_len(at)?;
            file.seek(SeekFrom::Start(at))?;
        }
        Ok(Self { file: BufWriter::with_capacity(256 << 10, file), at })
    }

    /// Returns the entry's offset.
    pub fn append(&mut self, entry: &[u8]) -> io::Result<u64> {
        self.file.write_all(entry)?;
        self.at += entry.len() as u64;
        Ok(self.at - entry.len() as u64)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Rewrites the journal with the entries at `offsets` alone.
pub fn compact(path: &Path, offsets: impl Iterator<Item = u64>) -> io::Result<()> {
    let fresh = path.with_extension("new");
    let copy = || {
        let (mut reader, mut writer) = (Reader::open(path)?, Writer::open(&fresh, 0)?);
        for offset in offsets {
            writer.append(reader.known_entry(offset)?)?;
        }
        writer.flush()
    };
    copy().and_then(|()| std::fs::rename(&fresh, path)).inspect_err(|_| _ = std::fs::remove_file(&fresh))
}
