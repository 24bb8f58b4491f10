//! The benchmark of what an exporter is responsible for.

use std::cell::Cell;

use crate::draft::{Draft, draft};
use crate::*;

struct Archive(Sandbox, Cell<u32>);

impl Archive {
    fn new() -> Self {
        Self(Sandbox::new(), 0.into())
    }

    /// A new series in each of some projects. `change` gets its first wall.
    fn add(&self, projects: std::ops::Range<u32>, exporter: &str, change: fn(Draft, u32) -> Draft) -> &Self {
        for project in projects {
            let first = self.1.replace(self.1.get() + 10);
            let model = Draft { system: format!("Acme - {exporter}"), ..draft(first..first + 3) };
            self.0.put(format!("in/{project}/{first}.ifc"), change(model, first).text());
        }
        self
    }

    fn rows(&self, table: &str, level: &str, columns: &str) -> Vec<String> {
        self.0.run("scan in -o run --depth schema");
        let rows = self.0.cells(&format!("run/{table}"), &format!("level {columns}"));
        rows.iter().filter_map(|row| Some(row.strip_prefix(level)?[1..].to_owned())).collect()
    }
}

fn sound(model: Draft, _: u32) -> Draft {
    model
}

fn by_vendor(model: Draft, wall: u32) -> Draft {
    Draft { empty: wall..wall + 1, ..model }
}

fn by_modeller(model: Draft, wall: u32) -> Draft {
    Draft { flat: wall..wall + 1, ..model }
}

#[test]
fn only_the_vendors_causes_count_and_only_intervals_apart_give_an_order() {
    let archive = Archive::new();
    archive.add(0..24, "Large - 1", sound).add(0..12, "Misused - 1", by_modeller);
    assert_eq!(
        archive.rows("benchmark_scores", "application", "application score tier ahead_of"),
        ["Large|1.0||", "Misused|1.0||"]
    );
    archive.add(0..12, "Broken - 1", by_vendor).add(0..2, "Rare - 1", by_vendor);
    assert_eq!(
        archive.rows("benchmark_scores", "application", "application score tier ahead_of"),
        ["Broken|0.3|2|", "Large|1.0|1|Acme Broken; Acme Rare", "Misused|1.0|1|Acme Broken", "Rare|0.3||"]
    );
    let faults = archive.rows("benchmark_faults", "application", "application impact affected signature");
    assert_eq!(faults, ["Broken|element|12|true", "Rare|element|2|true"]);
}

#[test]
fn a_series_votes_once_and_a_project_is_one_witness() {
    let archive = Archive::new();
    for revision in 0..20 {
        let model = Draft { system: "Acme - Revised - 1".into(), ..draft(9000..9005 + revision % 2) };
        let (time_stamp, empty) =
            if revision == 7 { ("2030-01-01T00:00:00", 0..0) } else { (model.time_stamp, 9000..9001) };
        archive.0.put(format!("in/0/r{revision}.ifc"), Draft { time_stamp, empty, ..model }.text());
        archive.add(0..1, "Crowded - 1", sound);
    }
    archive.0.put("in/1/copy.ifc", fs::read(archive.0.path("in/0/r7.ifc")).unwrap());
    let rows = archive.rows("benchmark_scores", "application", "application series projects score low");
    assert_eq!(rows, ["Crowded|20|1|1.0|0.1675", "Revised|1|1|1.0|0.1675"]);
}

#[test]
fn a_fault_is_followed_through_the_releases() {
    let archive = Archive::new();
    archive.add(0..4, "Tool - 9", sound).add(0..3, "Tool - 10", by_vendor).add(3..6, "Tool - 11", by_vendor).add(
        0..5,
        "Tool - 12",
        sound,
    );
    let rows =
        archive.rows("benchmark_changes", "release", "change previous_version version affected exposed free chance");
    assert_eq!(rows, ["appears|9|10|6|6|4|0.0048", "disappears|11|12|6|6|5|0.0022"]);
}

#[test]
fn a_release_that_may_have_been_lucky_mends_nothing() {
    let archive = Archive::new();
    archive.add(0..2, "Tool - 1", by_vendor).add(2..8, "Tool - 1", sound).add(0..2, "Tool - 2", sound);
    assert_eq!(archive.rows("benchmark_changes", "release", "change"), [""; 0]);
}

#[test]
fn a_file_that_names_only_a_toolkit_is_shown_under_it() {
    let archive = Archive::new();
    archive.add(0..2, "", |model, _| Draft { system: String::new(), toolkit: "IfcOpenShell 0.8.0", ..model });
    assert_eq!(archive.rows("benchmark_scores", "toolkit", "toolkit application series"), ["IfcOpenShell||2"]);
    assert!(archive.rows("benchmark", "toolkit", "toolkit class files").contains(&"IfcOpenShell|schema|2".to_owned()));
}

#[test]
fn a_model_that_was_checked_less_has_no_vote() {
    let archive = Archive::new();
    archive
        .add(0..1, "Tool - 1", by_vendor)
        .0
        .put("in/1/cut.ifc", &Draft { system: "Acme - Tool - 1".into(), ..draft(50..53) }.text()[..900]);
    assert_eq!(archive.rows("benchmark_scores", "application", "series score"), ["1|0.3"]);
}
