//! The results so far, on disk.
//!
//! Each audited input appends an entry for each of its models, all in a row. That keeps rows out of memory, and lets the
//! next run, or this one after a crash, take over whatever still holds. An entry is a length, a checksum, a [`Key`],
//! the number of the input's entries that follow, the [grounds](super::grounds) and the rows. Reading stops at the first
//! input that is not whole, so a torn write loses only itself.
//!
//! The journal is a cache: a release that cannot read it audits again.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::Audited;
use crate::source::Input;
use crate::tables::{Extent, ModelRows};

const FRAME: u64 = 16;

/// What an entry is valid for.
#[derive(Debug, Serialize, Deserialize)]
pub struct Key<'a> {
    /// A digest of the program and its options.
    pub setup: u64,
    /// The same without severities and waivers.
    pub basis: u64,
    pub path: &'a str,
    pub size: u64,
    pub modified: Option<i64>,
    pub touched: i64,
    /// Not to be taken over, since the result had a passing cause.
    pub passing: bool,
}

impl Key<'_> {
    /// Freeing a file's space on the disk touches it, which must not make a scan download it again each night.
    pub fn is_for(&self, input: &Input) -> bool {
        (self.size, self.modified) == (input.size, input.modified)
            && (self.touched == input.touched || input.is_placeholder())
    }
}

/// The parts of an entry before its rows: the key, how many follow, and the grounds.
type Head<'a> = (Key<'a>, usize, &'a [u8]);

/// Serde would write a slice byte by byte.
struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

/// An entry, ready to append.
pub fn encode(key: &Key<'_>, following: usize, Audited { rows, grounds, .. }: &Audited) -> io::Result<Vec<u8>> {
    let mut buffer = Vec::with_capacity(512 + grounds.len() + 128 * rows.row_count());
    buffer.resize(FRAME as usize, 0);
    let mut entry = postcard::to_io(&(key, following, Bytes(grounds), rows), buffer).map_err(io::Error::other)?;
    let (frame, payload) = entry.split_at_mut(FRAME as usize);
    frame.copy_from_slice([payload.len() as u64, XxHash3_64::oneshot(payload)].map(u64::to_le_bytes).as_flattened());
    Ok(entry)
}

struct Reader {
    file: BufReader<File>,
    length: u64,
    at: u64,
    entry: Vec<u8>,
}

impl Reader {
    fn open(path: &Path) -> io::Result<Self> {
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

    /// An entry that was whole before, and where the next one of its input is.
    fn known_entry(&mut self, offset: u64) -> io::Result<(&[u8], Option<u64>)> {
        let changed = || io::Error::other("the journal changed during the run");
        let entry = self.entry(offset)?.ok_or_else(changed)?;
        let (_, following) = head(entry).ok_or_else(changed)?;
        Ok((entry, (following > 0).then_some(offset + entry.len() as u64)))
    }
}

fn head(entry: &[u8]) -> Option<(Key<'_>, usize)> {
    postcard::take_from_bytes(&entry[FRAME as usize..]).ok().map(|(head, _)| head)
}

/// How many whole inputs a journal has, and where they end.
#[derive(Clone, Copy, Default)]
pub struct Survey {
    pub inputs: usize,
    pub end: u64,
}

/// Shows the key of each whole input to `visit`, with where its entries start.
pub fn survey(path: &Path, mut visit: impl FnMut(Key<'_>, u64)) -> io::Result<Survey> {
    // A run that was killed while it compacted the journal has left a part of it.
    _ = std::fs::remove_file(draft_of(path));
    let (mut reader, mut survey, mut offset) = (Reader::open(path)?, Survey::default(), 0);
    while let Some(entry) = reader.entry(offset)?
        && let Some((key, following)) = head(entry)
    {
        offset += entry.len() as u64;
        if following == 0 {
            visit(key, survey.end);
            survey = Survey { inputs: survey.inputs + 1, end: offset };
        }
    }
    Ok(survey)
}

/// What `take` makes of the rows and the grounds of each model of the inputs at `offsets`.
pub fn models<'a, R, F: Fn(ModelRows, &[u8]) -> R>(
    path: &Path,
    offsets: &'a [u64],
    extent: Extent,
    take: F,
) -> io::Result<impl Iterator<Item = io::Result<R>> + use<'a, R, F>> {
    let (mut reader, mut offsets, mut next) = (Reader::open(path)?, offsets.iter().copied(), None);
    Ok(std::iter::from_fn(move || {
        let offset = next.take().or_else(|| offsets.next())?;
        Some(reader.known_entry(offset).and_then(|(entry, following)| {
            next = following;
            let parts = postcard::take_from_bytes::<Head<'_>>(&entry[FRAME as usize..]);
            let model = parts.and_then(|((.., grounds), rows)| Ok(take(ModelRows::decode(rows, extent)?, grounds)));
            model.map_err(io::Error::other)
        }))
    }))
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

    /// Where the next entry goes.
    pub fn end(&self) -> u64 {
        self.at
    }

    pub fn append(&mut self, entry: &[u8]) -> io::Result<()> {
        self.at += entry.len() as u64;
        self.file.write_all(entry)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn draft_of(path: &Path) -> PathBuf {
    path.with_extension("new")
}

/// Rewrites the journal with the inputs at `offsets` alone.
pub fn compact(path: &Path, offsets: impl Iterator<Item = u64>) -> io::Result<()> {
    let fresh = draft_of(path);
    let copy = || {
        let (mut reader, mut writer) = (Reader::open(path)?, Writer::open(&fresh, 0)?);
        // It may belong to someone else.
        _ = crate::tables::copy_access(path, &fresh);
        for mut next in offsets.map(Some) {
            while let Some(offset) = next {
                let entry;
                (entry, next) = reader.known_entry(offset)?;
                writer.append(entry)?;
            }
        }
        writer.flush()
    };
    copy().and_then(|()| std::fs::rename(&fresh, path)).inspect_err(|_| _ = std::fs::remove_file(&fresh))
}
