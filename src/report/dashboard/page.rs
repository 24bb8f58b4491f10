//! Puts the page together from its parts.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};

use super::exporters;
use super::listing::Listing;
use crate::tables::BenchmarkTables;

pub struct Page {
    pub(super) data: serde_json::Value,
    pub(super) listing: Listing,
}

/// Writes JSON so that it cannot end the script element that holds it.
struct InScript<W>(W);

impl<W: Write> Write for InScript<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut from = 0;
        for at in memchr::memchr_iter(b'<', bytes) {
            self.0.write_all(&bytes[from..at])?;
            self.0.write_all(b"\\u003c")?;
            from = at + 1;
        }
        self.0.write_all(&bytes[from..]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

impl Page {
    fn write_to(mut self, file: &File, benchmark: &BenchmarkTables) -> std::io::Result<()> {
        self.data["benchmark"] = exporters::summarise(benchmark);
        let scripts = [
            include_str!("page/parts.js"),
            include_str!("page/overview.js"),
            include_str!("page/projects.js"),
            include_str!("page/scores.js"),
            include_str!("page/exporters.js"),
            include_str!("page/files.js"),
        ];
        let mut out = BufWriter::with_capacity(64 << 10, file);
        for (index, part) in include_str!("page/page.html").split("@@").enumerate() {
            match part {
                _ if index % 2 == 0 => out.write_all(part.as_bytes())?,
                "style" => out.write_all(include_bytes!("page/page.css"))?,
                "data" => InScript(&mut out).write_all(self.data.to_string().as_bytes())?,
                "listing" => self.listing.write(&mut InScript(&mut out))?,
                _ => scripts.iter().try_for_each(|script| out.write_all(script.as_bytes()))?,
            }
        }
        out.flush()
    }

    pub fn write(self, path: &Path, benchmark: &BenchmarkTables) -> Result<()> {
        File::create(path)
            .and_then(|file| self.write_to(&file, benchmark))
            .with_context(|| format!("cannot write {}", path.display()))
    }

    /// As [`write`](Self::write), but an earlier page stays until the new one is whole.
    pub fn replace(self, path: &Path, benchmark: &BenchmarkTables) -> Result<()> {
        let unwritable = || format!("cannot write {}", path.display());
        path.parent().map_or(Ok(()), std::fs::create_dir_all).with_context(unwritable)?;
        let draft = path.with_extension(format!("{}.tmp", std::process::id()));
        let written = File::create(&draft)
            // There may be no earlier page, or one that belongs to someone else.
            .inspect(|_| _ = crate::tables::copy_access(path, &draft))
            .and_then(|file| self.write_to(&file, benchmark))
            .and_then(|()| crate::tables::patiently(|| std::fs::rename(&draft, path)));
        written.inspect_err(|_| _ = std::fs::remove_file(&draft)).with_context(unwritable)
    }
}
