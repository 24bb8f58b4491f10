//! Streams rows to CSV and Parquet.

use std::fs::File;
use std::io::Write;
use std::marker::PhantomData;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use arrow_array::builder::{
    ArrayBuilder, BooleanBuilder, Float64Builder, Int32Builder, Int64Builder, StringBuilder,
    TimestampMicrosecondBuilder, UInt64Builder,
};
use arrow_array::{ArrayRef, DictionaryArray, RecordBatch};
use arrow_schema::{Field, Schema, SchemaRef};
use parquet::arrow::arrow_writer::{ArrowWriter, ArrowWriterOptions};
use parquet::basic::Compression;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use rayon::prelude::*;

use super::column::{Cell, Column, Kind};
use super::formula::{csv_text, is_break};
use super::{ModelRows, Row};

/// Rows that are handed to Parquet at a time.
const BATCH: usize = 4096;
/// Bytes of text in one column that end a batch early, and bytes that end a row group early.
const BATCH_TEXT: usize = 1 << 20;
const GROUP_SIZE: usize = 4 << 20;

pub const KEY: [Column; 2] = [
    Column {
        name: "path",
        kind: Kind::Text,
        #[cfg(test)]
        meaning: "The argument as given, joined with the path below it. On Windows it has `/` too, and the letter case on disk.",
    },
    Column {
        name: "member",
        kind: Kind::Text,
        #[cfg(test)]
        meaning: "The name inside an archive. Names in nested archives are joined by a slash.",
    },
];

const MODEL_ID: Column = Column {
    name: "model_id",
    kind: Kind::Text,
    #[cfg(test)]
    meaning: "The key to join on: never empty, and the same for one `path` and `member` in every run and on every system.",
};

/// The columns of a table as it is written. One that `is_keyed` has rows for each model.
pub fn columns<R: Row>(is_keyed: bool) -> Vec<Column> {
    let (original, added) = R::COLUMNS.split_at(R::ORIGINAL);
    if is_keyed { [&KEY, original, &[MODEL_ID], added].concat() } else { R::COLUMNS.to_vec() }
}

/// The cells that all rows of one model share.
struct Key<'a> {
    first: [Cell<'a>; 2],
    id: &'a str,
}

/// Hands a row's cells to `put`, with `id` at the place of `model_id`.
#[inline]
fn cells_with_id<'a, R: Row>(row: &'a R, id: Option<&'a str>, mut put: impl FnMut(Cell<'a>)) {
    let mut place = 0;
    let mut put_next = |cell: Option<Cell<'a>>| {
        if let Some(id) = id.filter(|_| place == R::ORIGINAL) {
            put(Cell::Text(id));
        }
        place += 1;
        cell.into_iter().for_each(&mut put);
    };
    row.cells(|cell| put_next(Some(cell)));
    put_next(None);
}

/// One file that rows go to.
trait Output: Sized + Send + 'static {
    const EXTENSION: &str;

    fn new(file: File, columns: &[Column]) -> Result<Self>;
    fn write<R: Row>(&mut self, key: Option<&Key<'_>>, rows: &[R]) -> Result<()>;
    fn finish(self) -> Result<()>;
}

/// Written by hand, because `checks` repeats each path many times and the csv crate would quote it anew for each.
struct Csv {
    file: File,
    buffer: Vec<u8>,
    /// The cells that the rows start with, encoded.
    key: Vec<u8>,
}

/// Tests whole chunks, the last one overlapping, so that it compiles to a few vector instructions.
#[inline]
fn holds(text: &[u8], is_wanted: impl Fn(u8) -> bool) -> bool {
    let in_chunk = |chunk: &[u8; 16]| u128::from_ne_bytes(chunk.map(|byte| is_wanted(byte).into())) != 0;
    match text.last_chunk() {
        Some(last) => in_chunk(last) || text.as_chunks().0.iter().any(in_chunk),
        None => text.iter().copied().any(&is_wanted),
    }
}

#[inline]
fn needs_quotes(byte: u8) -> bool {
    (byte == b',') | (byte == b'"') | (byte == b'\n') | (byte == b'\r')
}

#[inline]
fn is_plain(text: &[u8]) -> bool {
    text.first().is_none_or(u8::is_ascii_alphanumeric) && !holds(text, |byte| needs_quotes(byte) | is_break(byte))
}

/// Appends a cell and its comma.
#[inline]
fn put_csv(out: &mut Vec<u8>, cell: Cell<'_>) {
    match cell {
        Cell::Null => {}
        Cell::Text(text) if is_plain(text.as_bytes()) => out.extend_from_slice(text.as_bytes()),
        Cell::Text(text) => {
            let text = csv_text(text);
            if holds(text.as_bytes(), needs_quotes) {
                for part in text.split('"') {
                    out.push(b'"');
                    out.extend_from_slice(part.as_bytes());
                    out.push(b'"');
                }
            } else {
                out.extend_from_slice(text.as_bytes());
            }
        }
        Cell::Count(count @ 0..10) => out.push(b'0' + count as u8),
        Cell::Count(count) => out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes()),
        Cell::Real(real) => out.extend_from_slice(format!("{real:?}").as_bytes()),
        Cell::Flag(flag) => out.extend_from_slice(if flag { b"true" } else { b"false" }),
        Cell::Time(time) => out.extend_from_slice(time.text().as_bytes()),
    }
    out.push(b',');
}

impl Output for Csv {
    const EXTENSION: &str = "csv";

    fn new(file: File, columns: &[Column]) -> Result<Self> {
        // Excel takes a file without the byte-order mark for the system's code page.
        let names: Vec<_> = columns.iter().map(|column| column.name).collect();
        Ok(Self { file, buffer: format!("\u{FEFF}{}\n", names.join(",")).into_bytes(), key: Vec::new() })
    }

    fn write<R: Row>(&mut self, key: Option<&Key<'_>>, rows: &[R]) -> Result<()> {
        self.key.clear();
        key.iter().flat_map(|key| key.first).for_each(|cell| put_csv(&mut self.key, cell));
        for row in rows {
            self.buffer.extend_from_slice(&self.key);
            cells_with_id(row, key.map(|key| key.id), |cell| put_csv(&mut self.buffer, cell));
            self.buffer.pop();
            self.buffer.push(b'\n');
            if self.buffer.len() >= 128 << 10 {
                self.file.write_all(&self.buffer)?;
                self.buffer.clear();
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        Ok(self.file.write_all(&self.buffer)?)
    }
}

/// A column of text as a dictionary that only spots a value which repeats the one before. That is most values,
/// and Parquet then hashes each run once.
#[derive(Default)]
struct Texts {
    keys: Int32Builder,
    values: StringBuilder,
}

impl Texts {
    #[inline]
    fn append_value(&mut self, text: &str) {
        if !matches!(self.values.offsets_slice(), &[.., last, _] if self.values.values_slice()[last as usize..] == *text.as_bytes())
        {
            self.values.append_value(text);
        }
        self.keys.append_value(self.values.len() as i32 - 1);
    }

    fn append_null(&mut self) {
        self.keys.append_null();
    }
}

enum Builder {
    Text(Texts),
    Count(Int64Builder),
    Id(UInt64Builder),
    Real(Float64Builder),
    Flag(BooleanBuilder),
    Time(TimestampMicrosecondBuilder),
}

impl Builder {
    fn new(kind: Kind) -> Self {
        match kind {
            Kind::Text => Self::Text(Texts::default()),
            Kind::Count => Self::Count(Int64Builder::new()),
            Kind::Id => Self::Id(UInt64Builder::new()),
            Kind::Real => Self::Real(Float64Builder::new()),
            Kind::Flag => Self::Flag(BooleanBuilder::new()),
            Kind::Time => Self::Time(TimestampMicrosecondBuilder::new().with_data_type(kind.data_type())),
        }
    }

    #[inline]
    fn put(&mut self, cell: Cell<'_>) {
        match (self, cell) {
            (Self::Text(builder), Cell::Text(text)) => builder.append_value(text),
            (Self::Count(builder), Cell::Count(count)) => {
                builder.append_value(i64::try_from(count).unwrap_or(i64::MAX))
            }
            (Self::Id(builder), Cell::Count(id)) => builder.append_value(id),
            (Self::Real(builder), Cell::Real(real)) => builder.append_value(real),
            (Self::Flag(builder), Cell::Flag(flag)) => builder.append_value(flag),
            (Self::Time(builder), Cell::Time(time)) => builder.append_value(time.0),
            (Self::Text(builder), _) => builder.append_null(),
            (Self::Count(builder), _) => builder.append_null(),
            (Self::Id(builder), _) => builder.append_null(),
            (Self::Real(builder), _) => builder.append_null(),
            (Self::Flag(builder), _) => builder.append_null(),
            (Self::Time(builder), _) => builder.append_null(),
        }
    }

    fn take(&mut self) -> ArrayRef {
        match self {
            Self::Text(texts) => Arc::new(DictionaryArray::new(texts.keys.finish(), Arc::new(texts.values.finish()))),
            Self::Count(builder) => ArrayBuilder::finish(builder),
            Self::Id(builder) => ArrayBuilder::finish(builder),
            Self::Real(builder) => ArrayBuilder::finish(builder),
            Self::Flag(builder) => ArrayBuilder::finish(builder),
            Self::Time(builder) => ArrayBuilder::finish(builder),
        }
    }
}

struct Parquet {
    writer: ArrowWriter<File>,
    schema: SchemaRef,
    builders: Vec<Builder>,
    rows: usize,
}

impl Parquet {
    fn flush(&mut self) -> Result<()> {
        self.rows = 0;
        Ok(self.writer.write(&RecordBatch::try_new(
            self.schema.clone(),
            self.builders.iter_mut().map(Builder::take).collect(),
        )?)?)
    }
}

impl Output for Parquet {
    const EXTENSION: &str = "parquet";

    fn new(file: File, columns: &[Column]) -> Result<Self> {
        let schema = Arc::new(Schema::new(
            columns.iter().map(|column| Field::new(column.name, column.kind.data_type(), true)).collect::<Vec<_>>(),
        ));
        // A row group waits in memory until it is full, so its size bounds what a run needs.
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_max_row_group_row_count(Some(32 * BATCH))
            .set_max_row_group_bytes(Some(GROUP_SIZE));
        // Without Arrow's own schema in the file, readers see plain text rather than categories.
        let options = ArrowWriterOptions::new().with_properties(properties.build()).with_skip_arrow_metadata(true);
        let writer = ArrowWriter::try_new_with_options(file, schema.clone(), options)?;
        Ok(Self { writer, schema, builders: columns.iter().map(|column| Builder::new(column.kind)).collect(), rows: 0 })
    }

    fn write<R: Row>(&mut self, key: Option<&Key<'_>>, rows: &[R]) -> Result<()> {
        for row in rows {
            let mut builders = self.builders.iter_mut();
            let mut put = |cell| builders.next().into_iter().for_each(|builder| builder.put(cell));
            key.iter().flat_map(|key| key.first).for_each(&mut put);
            cells_with_id(row, key.map(|key| key.id), put);
            self.rows += 1;
            // Long texts come last in their tables.
            let is_long = matches!(self.builders.last(), Some(Builder::Text(texts)) if texts.values.values_slice().len() > BATCH_TEXT);
            if self.rows == BATCH || is_long {
                self.flush()?;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.writer.close()?;
        Ok(())
    }
}

fn create<O: Output>(folder: &Path, table: &str, columns: &[Column]) -> Result<O> {
    O::new(File::create(folder.join(format!("{table}.{}", O::EXTENSION)))?, columns)
}

/// Does two pieces of writing, at the same time if a thread is free.
pub fn both(one: impl FnOnce() -> Result<()> + Send, other: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    let (one, other) = rayon::join(one, other);
    one.and(other)
}

/// Writes a whole table that is not keyed by model, in both formats.
pub fn write_table<R: Row + Sync>(folder: &Path, rows: &[R]) -> Result<()> {
    fn write<R: Row, O: Output>(folder: &Path, rows: &[R]) -> Result<()> {
        let mut output: O = create(folder, R::TABLE, R::COLUMNS)?;
        output.write(None, rows)?;
        output.finish()
    }
    both(|| write::<R, Parquet>(folder, rows), || write::<R, Csv>(folder, rows)).with_context(unwritable::<R>)
}

fn unwritable<R: Row>() -> String {
    format!("cannot write the table {}", R::TABLE)
}

/// As [`write_table`], for rows that are not all in memory at once.
pub struct TableWriter<R>(Parquet, Csv, PhantomData<R>);

impl<R: Row> TableWriter<R> {
    pub fn new(folder: &Path) -> Result<Self> {
        let open = || {
            anyhow::Ok(Self(create(folder, R::TABLE, R::COLUMNS)?, create(folder, R::TABLE, R::COLUMNS)?, PhantomData))
        };
        open().with_context(unwritable::<R>)
    }

    pub fn add(&mut self, rows: &[R]) -> Result<()> {
        self.0.write(None, rows).and_then(|()| self.1.write(None, rows)).with_context(unwritable::<R>)
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish().and_then(|()| self.1.finish()).with_context(unwritable::<R>)
    }
}

/// Takes models with their ids, and then `None` to finish.
type Feed = Box<dyn FnMut(Option<&[(&ModelRows, String)]>) -> Result<()> + Send>;

fn feed<R: Row + 'static, O: Output>(folder: &Path, rows_of: fn(&ModelRows) -> &[R]) -> Result<Feed> {
    let mut open: Option<O> = Some(create(folder, R::TABLE, &columns::<R>(true))?);
    let mut write = move |models: Option<&[(&ModelRows, String)]>| {
        let (Some(models), Some(output)) = (models, &mut open) else { return open.take().map_or(Ok(()), O::finish) };
        models.iter().filter(|(model, _)| !rows_of(model).is_empty()).try_for_each(|(model, id)| {
            let first = [Cell::Text(&model.path), model.member.as_deref().map_or(Cell::Null, Cell::Text)];
            output.write(Some(&Key { first, id }), rows_of(model))
        })
    };
    Ok(Box::new(move |models| write(models).with_context(|| format!("cannot write {}.{}", R::TABLE, O::EXTENSION))))
}

/// Writes the tables that are keyed by model. Each file is written by one thread at a time, in the order given.
pub struct RunWriter(Vec<Feed>);

impl RunWriter {
    pub fn new(folder: &Path) -> Result<Self> {
        fn feeds<R: Row + 'static>(folder: &Path, rows_of: fn(&ModelRows) -> &[R]) -> [Result<Feed>; 2] {
            [feed::<R, Parquet>(folder, rows_of), feed::<R, Csv>(folder, rows_of)]
        }
        let all = [
            feeds(folder, |model| &model.checks),
            feeds(folder, |model| &model.findings),
            feeds(folder, |model| std::slice::from_ref(&model.file)),
            feeds(folder, |model| &model.issues),
            feeds(folder, |model| &model.entities),
            feeds(folder, |model| &model.concepts),
            feeds(folder, |model| &model.requirements),
            feeds(folder, |model| &model.requirement_details),
            feeds(folder, |model| &model.global_ids),
            feeds(folder, |model| &model.storeys),
            feeds(folder, |model| model.placement.as_slice()),
        ];
        all.into_iter().flatten().collect::<Result<_>>().map(Self)
    }

    pub fn add(&mut self, models: &[ModelRows]) -> Result<()> {
        let models: Vec<_> = models.iter().map(|model| (model, model.id())).collect();
        self.0.par_iter_mut().with_max_len(1).try_for_each(|feed| feed(Some(&models)))
    }

    pub fn finish(mut self) -> Result<()> {
        self.0.par_iter_mut().with_max_len(1).try_for_each(|feed| feed(None))
    }
}
