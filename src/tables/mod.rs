//! The tables of a run folder: their rows, their aggregates, and CSV and Parquet in and out.

mod access;
mod aggregate;
mod benchmark;
pub mod column;
mod folder;
mod formula;
mod held;
mod impacts;
mod manifest;
mod merge;
mod model;
mod publish;
mod read;
mod redact;
mod rows;
mod write;

pub use access::copy_access;
pub use aggregate::{Aggregates, NotChecked};
pub use benchmark::{Benchmark, BenchmarkTables, Level, SMALLEST_RANKED};
pub(crate) use column::table;
pub use column::{Id, Row, Timestamp};
pub use folder::RunFolder;
pub use formula::csv_text;
pub use held::patiently;
pub use impacts::Impacts;
pub use manifest::{Checksum, Manifest, Settings};
pub use merge::Merged;
pub use model::{ModelRows, shared_folder};
pub use read::RunReader;
pub use rows::*;
pub use write::{RunWriter, both, write_table};

/// The name, meaning and columns of every table.
#[cfg(test)]
pub fn declarations() -> Vec<(&'static str, &'static str, Vec<column::Column>)> {
    use aggregate::{FailureClassRow, MvdRow, SchemaRow, VendorRow};
    use benchmark::{BenchmarkConceptRow, BenchmarkRow, BenchmarkRuleRow, ScorecardRow};
    macro_rules! declared {
        ($keyed:expr; $($row:ty),+) => { vec![$((<$row>::TABLE, <$row>::MEANING, write::columns::<$row>($keyed))),+] };
    }
    let keyed = declared!(true; FileRow, IssueRow, FindingRow, CheckRow, EntityRow, ConceptRow, RequirementRow, RequirementDetailRow);
    let rest = declared!(false; RuleRow, VendorRow, MvdRow, SchemaRow, FailureClassRow, BenchmarkRow, BenchmarkRuleRow, BenchmarkConceptRow, ScorecardRow);
    [keyed, rest].concat()
}
