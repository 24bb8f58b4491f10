//! Reads a run back from its Parquet tables.

use std::fs::File;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type, TimestampMicrosecondType, UInt64Type};
use arrow_array::{Array, ArrayRef, new_null_array};
use arrow_schema::DataType;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};

use super::column::{Cell, Column, Field};
use super::write::KEY;
use super::{
    CheckRow, ConceptRow, EntityRow, Extent, FileRow, FindingRow, GlobalIdsRow, IssueRow, Manifest, ModelRows,
    PlacementRow, RequirementDetailRow, RequirementRow, Row, RuleRow, StoreyRow, Timestamp,
};

fn cell(array: &ArrayRef, row: usize) -> Cell<'_> {
    match array.data_type() {
        _ if array.is_null(row) => Cell::Null,
        DataType::Utf8 => Cell::Text(array.as_string::<i32>().value(row)),
        DataType::Int64 => Cell::Count(array.as_primitive::<Int64Type>().value(row) as u64),
        DataType::UInt64 => Cell::Count(array.as_primitive::<UInt64Type>().value(row)),
        DataType::Float64 => Cell::Real(array.as_primitive::<Float64Type>().value(row)),
        DataType::Boolean => Cell::Flag(array.as_boolean().value(row)),
        _ => array
            .as_primitive_opt::<TimestampMicrosecondType>()
            .map_or(Cell::Null, |times| Cell::Time(Timestamp(times.value(row)))),
    }
}

/// One table, read a batch at a time. Columns are found by name.
struct Table<R> {
    path: PathBuf,
    /// `None` for a table that the run is too old to have.
    batches: Option<ParquetRecordBatchReader>,
    key: &'static [Column],
    columns: &'static [Column],
    arrays: Vec<ArrayRef>,
    row: usize,
    rows: PhantomData<R>,
}

impl<R: Row> Table<R> {
    fn open(folder: &Path, key: &'static [Column]) -> Result<Self> {
        Self::open_columns(folder, key, R::COLUMNS)
    }

    /// Reads the key and `columns`, which are all of the table's or none.
    fn open_columns(folder: &Path, key: &'static [Column], columns: &'static [Column]) -> Result<Self> {
        let path = folder.join(R::parquet());
        let file = File::open(&path).with_context(|| format!("cannot open the table {}", path.display()))?;
        let batches = ParquetRecordBatchReaderBuilder::try_new_with_options(
            file,
            ArrowReaderOptions::new().with_skip_arrow_metadata(true),
        )
        .and_then(|builder| {
            let wanted = ProjectionMask::columns(builder.parquet_schema(), key.iter().chain(columns).map(|it| it.name));
            // A batch of long rows must fit in memory too.
            let size = if R::TABLE == GlobalIdsRow::TABLE { 128 } else { 4096 };
            builder.with_projection(wanted).with_batch_size(size).build()
        });
        let batches = batches.with_context(|| format!("the table {} is damaged", path.display()))?;
        Ok(Self { path, batches: Some(batches), columns, ..Self::absent(key) })
    }

    fn absent(key: &'static [Column]) -> Self {
        Self {
            path: PathBuf::new(),
            batches: None,
            key,
            columns: R::COLUMNS,
            arrays: Vec::new(),
            row: 0,
            rows: PhantomData,
        }
    }

    /// A table that the first release lacked is empty, unless the run's manifest lists it.
    fn open_added(folder: &Path, manifest: &Manifest) -> Result<Self> {
        if manifest.has::<R>() { Self::open(folder, &KEY) } else { Ok(Self::absent(&KEY)) }
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("the table {} is damaged: {cause}", self.path.display())
    }

    fn has_row(&mut self) -> Result<bool> {
        while self.arrays.first().is_none_or(|array| self.row >= array.len()) {
            // The decoder trusts the lengths in a page, and panics on some wrong ones.
            let next = crate::confine::run(|| self.batches.as_mut()?.next())
                .map_err(|_| self.damaged("a page cannot be decoded"))?;
            let Some(batch) = next.transpose().map_err(|error| self.damaged(error))? else { return Ok(false) };
            let find = |(place, column): (usize, &Column)| {
                let is_added = place >= self.key.len() + R::ORIGINAL;
                batch
                    .column_by_name(column.name)
                    .cloned()
                    .or_else(|| is_added.then(|| new_null_array(&DataType::Boolean, batch.num_rows())))
                    .ok_or_else(|| self.damaged(format!("it has no column {}", column.name)))
            };
            self.arrays = self.key.iter().chain(self.columns).enumerate().map(find).collect::<Result<_>>()?;
            self.row = 0;
        }
        Ok(true)
    }

    fn key(&self) -> [Cell<'_>; 2] {
        [0, 1].map(|column| cell(&self.arrays[column], self.row))
    }

    fn take(&mut self) -> Result<R> {
        let mut arrays = self.arrays[self.key.len()..].iter();
        let row = R::from_cells(|| arrays.next().map_or(Cell::Null, |array| cell(array, self.row)));
        self.row += 1;
        row.map_err(|column| self.damaged(format!("the column {column} holds a value that it cannot have")))
    }

    fn take_all(&mut self, key: [Cell<'_>; 2]) -> Result<Vec<R>> {
        let mut rows = Vec::new();
        while self.has_row()? && self.key() == key {
            rows.push(self.take()?);
        }
        Ok(rows)
    }

    fn expect_end(&mut self) -> Result<()> {
        if self.has_row()? { Err(self.damaged("it has rows for a model that the table files lacks")) } else { Ok(()) }
    }
}

/// The rows of a table that is not keyed by model.
pub fn read_table<R: Row>(folder: &Path) -> Result<impl Iterator<Item = Result<R>> + use<R>> {
    let mut table = Table::<R>::open(folder, &[])?;
    Ok(std::iter::from_fn(move || {
        table.has_row().and_then(|has_row| has_row.then(|| table.take()).transpose()).transpose()
    }))
}

/// The models of a run, in order, one at a time.
pub struct RunReader {
    pub manifest: Manifest,
    pub rules: Vec<RuleRow>,
    files: Table<FileRow>,
    findings: Table<FindingRow>,
    issues: Table<IssueRow>,
    checks: Table<CheckRow>,
    entities: Table<EntityRow>,
    concepts: Table<ConceptRow>,
    requirements: Table<RequirementRow>,
    requirement_details: Table<RequirementDetailRow>,
    placements: Table<PlacementRow>,
    storeys: Table<StoreyRow>,
    global_ids: Table<GlobalIdsRow>,
}

impl RunReader {
    pub fn open(folder: &Path) -> Result<Self> {
        ensure!(folder.is_dir(), "there is no run folder {}", folder.display());
        let manifest = Manifest::read(folder)?;
        manifest.verify(folder)?;
        Ok(Self {
            issues: Table::open_added(folder, &manifest)?,
            requirement_details: Table::open_added(folder, &manifest)?,
            placements: Table::open_added(folder, &manifest)?,
            storeys: Table::open_added(folder, &manifest)?,
            global_ids: Table::open_added(folder, &manifest)?,
            manifest,
            rules: read_table(folder)?.collect::<Result<_>>()?,
            files: Table::open(folder, &KEY)?,
            findings: Table::open(folder, &KEY)?,
            checks: Table::open(folder, &KEY)?,
            entities: Table::open(folder, &KEY)?,
            concepts: Table::open(folder, &KEY)?,
            requirements: Table::open(folder, &KEY)?,
        })
    }

    /// Leaves unread what `extent` does not need.
    pub fn to(mut self, extent: Extent) -> Self {
        if extent == Extent::Outline {
            (self.findings, self.checks) = (Table::absent(&KEY), Table::absent(&KEY));
            (self.entities, self.concepts) = (Table::absent(&KEY), Table::absent(&KEY));
            self.requirement_details = Table::absent(&KEY);
        }
        self
    }

    /// Shows `visit` the path of each model of a run.
    pub fn each_path(folder: &Path, mut visit: impl FnMut(&str)) -> Result<()> {
        let mut files = Table::<FileRow>::open_columns(folder, &KEY, &[])?;
        while files.has_row()? {
            let [Cell::Text(path), _] = files.key() else { bail!(files.damaged("a row has no path")) };
            visit(path);
            files.row += 1;
        }
        Ok(())
    }

    fn read(&mut self) -> Result<Option<ModelRows>> {
        if !self.files.has_row()? {
            self.findings.expect_end()?;
            self.issues.expect_end()?;
            self.checks.expect_end()?;
            self.entities.expect_end()?;
            self.concepts.expect_end()?;
            self.requirements.expect_end()?;
            self.requirement_details.expect_end()?;
            self.placements.expect_end()?;
            self.storeys.expect_end()?;
            self.global_ids.expect_end()?;
            return Ok(None);
        }
        let key = self.files.key();
        let (Some(path), Some(member)) = (Field::from_cell(key[0]), Field::from_cell(key[1])) else {
            bail!(self.files.damaged("a row has no path"))
        };
        Ok(Some(ModelRows {
            path,
            member,
            findings: self.findings.take_all(key)?,
            issues: self.issues.take_all(key)?,
            checks: self.checks.take_all(key)?,
            entities: self.entities.take_all(key)?,
            concepts: self.concepts.take_all(key)?,
            requirements: self.requirements.take_all(key)?,
            requirement_details: self.requirement_details.take_all(key)?,
            placement: self.placements.take_all(key)?.pop(),
            storeys: self.storeys.take_all(key)?,
            global_ids: self.global_ids.take_all(key)?,
            file: self.files.take()?,
            waivers: Default::default(),
        }))
    }
}

impl Iterator for RunReader {
    type Item = Result<ModelRows>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
