//! Data that waits for its turn: in memory while it is small, and then in an unnamed file.

use std::io::{BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

const IN_MEMORY: usize = 4 << 20;
const FULL: &str = "cannot write a temporary file";

pub struct Spool {
    file: BufWriter<SpooledTempFile>,
    end: u64,
    record: Vec<u8>,
}

impl Spool {
    pub fn new(folder: &Path) -> Self {
        let file = BufWriter::with_capacity(64 << 10, SpooledTempFile::new_in(IN_MEMORY, folder));
        Self { file, end: 0, record: Vec::new() }
    }

    /// Where the next bytes go.
    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.end += bytes.len() as u64;
        self.file.write_all(bytes).context(FULL)
    }

    /// Returns where the value starts.
    pub fn push(&mut self, value: &impl Serialize) -> Result<u64> {
        let (start, mut record) = (self.end, std::mem::take(&mut self.record));
        record.clear();
        postcard::to_io(value, &mut record)?;
        self.write(&record.len().to_ne_bytes())?;
        self.write(&record)?;
        self.record = record;
        Ok(start)
    }

    pub fn close(self) -> Result<Spooled> {
        let mut file = self.file.into_inner().map_err(|error| error.into_error()).context(FULL)?;
        file.rewind()?;
        Ok(Spooled { file: BufReader::new(file), at: 0, record: self.record })
    }
}

pub struct Spooled {
    file: BufReader<SpooledTempFile>,
    at: u64,
    record: Vec<u8>,
}

impl Spooled {
    pub fn read(&mut self, start: u64, bytes: &mut [u8]) -> Result<()> {
        let step = start as i64 - std::mem::replace(&mut self.at, start + bytes.len() as u64) as i64;
        self.file.seek_relative(step).and_then(|()| self.file.read_exact(bytes)).context("cannot read a temporary file")
    }

    /// The value that was pushed at `start`, or its first fields as a tuple.
    pub fn get<'a, T: Deserialize<'a>>(&'a mut self, start: u64) -> Result<T> {
        let (mut length, mut record) = ([0; size_of::<usize>()], std::mem::take(&mut self.record));
        self.read(start, &mut length)?;
        record.resize(usize::from_ne_bytes(length), 0);
        self.read(self.at, &mut record)?;
        self.record = record;
        Ok(postcard::from_bytes(&self.record)?)
    }
}
