//! Projects and revisions, through `scan`, `merge`, `diff` and `report`.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use crate::draft::{Draft, draft, wall_id};
use crate::*;

fn issued(time_stamp: &'static str, walls: impl IntoIterator<Item = u32>) -> String {
    Draft { time_stamp, ..draft(walls) }.text()
}

/// Each series as its file names, with a star after the latest.
fn series(sandbox: &Sandbox, run: &str) -> Vec<String> {
    let mut all: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for row in sandbox.table(&format!("{run}/files")) {
        let name = row["path"].rsplit('/').next().unwrap().trim_end_matches(".ifc").to_owned();
        all.entry(row["series"].clone()).or_default().push(name + if row["latest"] == "true" { "*" } else { "" });
    }
    let mut all: Vec<_> = all.into_values().map(|names| names.join(" ")).collect();
    all.sort();
    all
}

#[test]
fn revisions_are_found_by_their_elements_whatever_their_names() {
    let sandbox = Sandbox::new();
    sandbox
        .put("in/p/z-first.ifc", issued("2021-01-01T00:00:00", 0..100))
        .put("in/p/old/second.ifc", issued("2022-01-01T00:00:00", 40..140))
        .put("in/p/a-third.ifc", issued("2023-01-01T00:00:00", 80..180))
        .put("in/p/half.ifc", issued("2024-01-01T00:00:00", 130..230))
        .put("in/p/extract.ifc", issued("2024-01-01T00:00:00", 100..110))
        .put("in/p/template-1.ifc", issued("2024-01-01T00:00:00", []))
        .put("in/p/template-2.ifc", issued("2024-02-01T00:00:00", []))
        .put("in/p/grown_P01.ifc", issued("2021-01-01T00:00:00", 1000..1005))
        .put("in/p/grown_P02.ifc", issued("2022-01-01T00:00:00", 1000..1200))
        .put("in/q/elsewhere.ifc", issued("2025-01-01T00:00:00", 80..180));
    sandbox
        .run("scan in -o run --depth schema")
        .shows(0, "Showing all models, in 2 projects, with 3 earlier revisions");
    let expected = [
        "a-third* second z-first",
        "elsewhere*",
        "extract*",
        "grown_P01 grown_P02*",
        "half*",
        "template-1*",
        "template-2*",
    ];
    assert_eq!(series(&sandbox, "run"), expected);
    assert_eq!(sandbox.cells("run/projects", "project models latest"), ["p|9|6", "q|1|1"]);
}

#[test]
fn a_federated_model_does_not_join_its_parts() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a.ifc", issued("2021-01-01T00:00:00", 0..3)).put("in/b.ifc", issued("2021-01-01T00:00:00", 3..6));
    sandbox
        .put("in/all.ifc", issued("2022-01-01T00:00:00", 0..9))
        .put("in/later.ifc", issued("2023-01-01T00:00:00", 0..3));
    sandbox.run("scan in -o run --depth schema");
    assert_eq!(series(&sandbox, "run"), ["a later*", "all*", "b*"]);
}

#[test]
fn the_newest_is_the_latest_export_and_failing_that_the_latest_modification() {
    let sandbox = Sandbox::new();
    let files = [
        ("a", issued("2024-01-01T12:00:00+09:00", 0..5), 300),
        ("b", issued("2024-01-01T08:00:00Z", 0..5), 100),
        ("c", issued("", 10..15), 200),
        ("d", issued("never", 10..16), 100),
    ];
    for (name, text, modified) in files {
        let file = fs::File::options()
            .write(true)
            .open(sandbox.put(format!("in/{name}.ifc"), text).path(format!("in/{name}.ifc")));
        file.unwrap().set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(modified)).unwrap();
    }
    sandbox.run("scan in -o run --depth schema");
    assert_eq!(series(&sandbox, "run"), ["a b*", "c* d"]);
}

#[test]
fn a_series_keeps_its_name_when_a_revision_replaces_another_or_joins_it() {
    let sandbox = Sandbox::new();
    let names = || {
        sandbox.run("scan in -o run --depth schema");
        sandbox.cells("run/files", "series")
    };
    sandbox.put("in/ducts_P01.ifc", issued("2021-01-01T00:00:00", 0..50));
    let first = names().remove(0);
    fs::remove_file(sandbox.path("in/ducts_P01.ifc")).unwrap();
    sandbox.put("in/ducts_P02.ifc", issued("2022-01-01T00:00:00", 20..70));
    sandbox.put("in/air.ifc", issued("2023-01-01T00:00:00", 30..80)).put("in/ducts_P03.ifc", "");
    assert!(matches!(&names()[..], [air, ducts, empty] if *air == first && *ducts == first && *empty != first));
}

#[test]
fn depths_without_global_ids_say_so_and_join_only_copies() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a.ifc", issued("2021-01-01T00:00:00", 0..5)).put("in/b.ifc", issued("2021-01-01T00:00:00", 0..5));
    sandbox.put("in/c.ifc", Draft { schema: "IFC2X3", ..draft(0..5) }.text());
    sandbox
        .run("scan in -o run --depth syntax --fail-on never")
        .shows(0, "reads no GlobalIds, so only identical files");
    assert_eq!(series(&sandbox, "run"), ["a b*", "c*"]);
    assert_eq!(sandbox.table("run/coordination").len(), 0);
    sandbox
        .run("scan in -o run --depth header --fail-on never")
        .shows(0, "each file counts as its own latest revision");
    assert_eq!(series(&sandbox, "run"), ["a*", "b*", "c*"]);
}

#[test]
fn a_flag_or_the_policy_divides_projects_without_another_audit() {
    let sandbox = Sandbox::new();
    sandbox.put("in/k/a/HSQ-ARC.ifc", clean()).put("in/k/b/MLN-ARC.ifc", clean()).put("in/l/c/HSQ-STR.ifc", clean());
    sandbox.put("p.toml", "[project]\npattern = '^(\\w+)-'").put("bad.toml", "[project]\npattern = '('");
    let projects = |arguments: &str| {
        sandbox.run(arguments).shows(0, "project");
        sandbox.cells("run/files", "project").join(" ")
    };
    assert_eq!(projects("scan in -o run"), "k k l");
    assert_eq!(projects("scan in -o run --project-depth 2"), "k/a k/b l/c");
    assert_eq!(sandbox.count("run", "audited"), 0);
    assert_eq!(projects("scan in -o run --policy p.toml"), "HSQ MLN HSQ");
    assert_eq!(projects("scan in -o run --policy p.toml --project-depth 0"), "in in in");
    assert_eq!(projects("merge run -o run --project-pattern (ARC|STR)"), "ARC ARC STR");
    sandbox.run("scan in -o run --policy bad.toml").is_refused("bad.toml, line 2: `(` is no regular expression");
    sandbox.run("scan in/k -o k --project-depth 2");
    sandbox.run("scan in/l -o l");
    sandbox.run("merge k l -o run").is_refused("project-depth");
    assert_eq!(projects("merge k l -o run --project-depth 1"), "k k l");
}

#[test]
fn latest_narrows_the_summary_and_the_gate_and_leaves_the_tables() {
    let sandbox = Sandbox::new();
    sandbox.put("in/P01.ifc", Draft { flat: 0..1, time_stamp: "2021-01-01T00:00:00", ..draft(0..5) }.text());
    sandbox.put("in/P02.ifc", draft(0..5).text());
    sandbox.run("scan in -o all --depth schema").shows(1, "Showing all models").shows(1, "P01.ifc");
    for command in [
        "scan in -o run --depth schema --latest",
        "scan in -o run --depth schema --latest",
        "merge all -o run --latest --fail-on error",
    ] {
        let ran = sandbox.run(command);
        assert!(
            !ran.shows(0, "latest revisions: 1 model in 1 project, without 1 earlier revision").stdout.contains("P01")
        );
        sandbox.assert_same_tables("run", "all");
    }
    sandbox.run("scan in -o run --depth schema").shows(1, "Showing all models");
}

#[test]
fn parts_that_cut_through_projects_and_series_merge_into_the_whole_and_so_does_a_resumed_run() {
    let sandbox = Sandbox::new();
    sandbox.run("scan CORPUS -o whole");
    sandbox.run("scan CORPUS -o a --exclude *_P02.ifc");
    sandbox.run("scan CORPUS -o b --exclude *_P01.ifc --exclude mill-lane");
    sandbox.run("merge a b -o joint");
    sandbox.assert_same_tables("joint", "whole");
    sandbox.run("scan CORPUS -o a");
    sandbox.assert_same_tables("a", "whole");
    let misplaced =
        sandbox.cells("whole/coordination", "check path").into_iter().filter(|row| row.starts_with("position"));
    assert!(matches!(&misplaced.collect::<Vec<_>>()[..], [row] if row.ends_with("RVL-MEP-ducts_P02.ifc")));
}

#[test]
fn a_model_with_more_global_ids_than_a_cell_holds_loses_none() {
    let sandbox = Sandbox::new();
    sandbox
        .put("in/a.ifc", draft(0..5000).text())
        .put("in/b.ifc", draft(4999..5010).text())
        .run("scan in -o run --depth schema");
    assert_eq!(
        Vec::from_iter(sandbox.cells("run/global_ids", "global_ids").iter().map(|ids| ids.split(' ').count())),
        [1000, 1000, 1000, 1000, 1000, 11]
    );
    assert_eq!(sandbox.cells("run/coordination", "global_ids"), [wall_id(4999), wall_id(4999)]);
}

fn faulty(flat: std::ops::Range<u32>, time_stamp: &'static str) -> String {
    Draft { flat, time_stamp, ..draft(0..10) }.text()
}

#[test]
fn diff_follows_a_model_that_is_reissued_or_renamed() {
    let sandbox = Sandbox::new();
    let scan = |run: &str| _ = sandbox.run(&format!("scan in -o {run} --depth schema"));
    let rename = |from: &str, to: &str| fs::rename(sandbox.path(from), sandbox.path(to)).unwrap();
    sandbox.put("in/p/ducts_P01.ifc", faulty(0..3, "2021-01-01T00:00:00")).put("in/q/other.ifc", clean());
    scan("first");
    sandbox.put("in/p/ducts_P02.ifc", faulty(1..3, "2022-01-01T00:00:00"));
    scan("beside");
    sandbox
        .run("diff first beside")
        .shows(0, "compared with in/p/ducts_P01.ifc")
        .shows(0, "0 new, 1 fixed, 5 remaining");
    fs::remove_file(sandbox.path("in/p/ducts_P01.ifc")).unwrap();
    sandbox.put("in/p/ducts_P02.ifc", faulty(1..4, "2022-01-01T00:00:00"));
    scan("instead");
    sandbox
        .run("diff first instead")
        .shows(1, "0 added, 0 removed, 0 changed, 1 unchanged, 1 reissued")
        .shows(1, "1 new, 1 fixed, 2 remaining, 0 no");
    let csv = sandbox.run("diff first instead --format csv").stdout;
    assert!(
        csv.lines()
            .any(|row| row.contains(",new,") && row.contains(&wall_id(3)) && row.ends_with(",in/p/ducts_P01.ifc,")),
        "{csv}"
    );
    rename("in/p/ducts_P02.ifc", "in/q/moved.ifc");
    scan("moved");
    sandbox.run("diff instead moved").shows(0, "1 unchanged, 1 renamed").shows(0, "0 new, 0 fixed, 3 remaining");
    sandbox.put("in/r/copy.ifc", faulty(1..4, "2022-01-01T00:00:00"));
    scan("copied");
    sandbox.run("diff moved copied").shows(1, "3 new, 0 fixed, 3 remaining");
}

#[test]
fn diff_compares_two_files() {
    let sandbox = Sandbox::new();
    let [old, new] = [0..3, 1..4].map(|flat| faulty(flat, "2021-01-01T00:00:00"));
    sandbox.put("a.ifc", &old).put("b.ifczip", zipped(&[("m.ifc", new.as_bytes())])).put("other.ifc", clean());
    sandbox.run("diff a.ifc b.ifczip --depth schema").shows(1, "1 new, 1 fixed, 2 remaining");
    sandbox.run("diff a.ifc a.ifc").shows(0, "1 unchanged");
    assert!(
        sandbox.run("diff a.ifc other.ifc --depth schema").shows(0, "3 fixed").stderr.contains("may not be revisions")
    );
    sandbox.put("1.zip", zipped(&[("x_P01.ifc", old.as_bytes()), ("y.ifc", clean().as_bytes())]));
    sandbox.put("2.zip", zipped(&[("x_P02.ifc", new.as_bytes()), ("y.ifc", clean().as_bytes())]));
    sandbox.run("diff 1.zip 2.zip --depth schema").shows(1, "1 unchanged, 1 reissued").shows(1, "1 new, 1 fixed");
    sandbox.put("empty.ifc", "").run("diff a.ifc empty.ifc --depth schema").shows(1, "0 fixed");
    sandbox.run("scan a.ifc -o run");
    sandbox.run("diff a.ifc missing.ifc").is_refused("cannot read missing.ifc");
    sandbox.run("diff run a.ifc").is_refused("two run folders or two models");
    sandbox.run("diff run run --depth header").is_refused("compared as they were made");
}
