//! The commands that read stored runs.

use crate::*;

#[test]
fn report_rebuilds_the_same_page_from_parquet_alone() {
    let sandbox = Sandbox::new();
    sandbox.run("scan CORPUS -o run");
    let page = fs::read(sandbox.path("run/index.html")).unwrap();
    for name in sandbox
        .tables("run")
        .into_keys()
        .filter(|name| name.to_string_lossy().ends_with(".csv"))
        .chain(["index.html".into()])
    {
        fs::remove_file(sandbox.path("run").join(name)).unwrap();
    }
    sandbox.run("report run").shows(0, "index.html");
    assert!(fs::read(sandbox.path("run/index.html")).unwrap() == page);
}

#[test]
fn a_damaged_or_newer_run_is_refused_with_the_cause() {
    type Damage = fn(Vec<u8>) -> Option<Vec<u8>>;
    let damages: [(&str, Damage, &str); 5] = [
        ("checks.parquet", |_| None, "checks.parquet is missing"),
        ("findings.parquet", |bytes| Some(bytes[..bytes.len() / 2].to_vec()), "findings.parquet is damaged"),
        (
            "files.parquet",
            |bytes| Some([&bytes[..40], &[!bytes[40]], &bytes[41..]].concat()),
            "files.parquet is damaged",
        ),
        ("run.json", |_| Some("{".into()), "run.json is damaged"),
        ("run.json", |_| Some(r#"{"format_version": 2}"#.into()), "format version 2"),
    ];
    let sandbox = Sandbox::new();
    for (name, damage, cause) in damages {
        sandbox.run("scan CORPUS -o run --depth header").shows(1, "Audited");
        let path = sandbox.path("run").join(name);
        damage(fs::read(&path).unwrap())
            .map_or_else(|| fs::remove_file(&path), |bytes| fs::write(&path, bytes))
            .unwrap();
        ["report run", "diff run run", "merge run -o joint"]
            .iter()
            .for_each(|command| sandbox.run(command).is_refused(cause));
    }
    sandbox.run("scan CORPUS -o run").is_refused("format version 2");
}

#[test]
fn merged_parts_equal_the_whole() {
    let sandbox = Sandbox::new();
    sandbox.run("scan CORPUS -o whole");
    sandbox.run("scan CORPUS -o a --exclude mill-lane");
    sandbox.run("scan CORPUS -o b --exclude north-clinic");
    sandbox.run(&format!("merge {} -o joint", ["b a"; 20].join(" "))).shows(0, "Merged 40 runs");
    sandbox.assert_same_tables("joint", "whole");
}

#[test]
fn merge_refuses_other_options_and_conflicting_rows() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", clean()).run("scan a.ifc -o first");
    sandbox.run("scan a.ifc -o shallow --depth header");
    sandbox.put("a.ifc", edited("Brick", "Stone")).run("scan a.ifc -o second");
    sandbox.run("merge first shallow -o joint").is_refused("depth (full and header)");
    sandbox.run("merge first second -o joint").is_refused("conflicting rows for a.ifc");
}

/// A model whose walls have these GlobalIds and no proper name, numbered from `first`.
fn with_bad_walls(first: usize, ids: &str) -> String {
    let wall = |(number, id): (usize, char)| {
        format!("#{number}=IFCWALL('0{}',$,{number},$,$,$,$,$,$);\n", id.to_string().repeat(21))
    };
    extended(&(first..).zip(ids.chars()).map(wall).collect::<String>())
}

#[test]
fn diff_follows_objects_through_a_renumbering() {
    let sandbox = Sandbox::new();
    sandbox
        .put("v1/a.ifc", with_bad_walls(900, "ab"))
        .put("v1/gone.ifc", with_bad_walls(900, "z"))
        .put("v1/same.ifc", clean());
    sandbox.put("v2/a.ifc", with_bad_walls(500, "bc")).put("v2/fresh.ifc", clean()).put("v2/same.ifc", clean());
    sandbox.put("v3/a.ifc", with_bad_walls(700, "c"));
    ["v1", "v2", "v3"].iter().for_each(|name| _ = sandbox.run(&format!("scan {name} -o run-{name} --depth schema")));
    let ran = sandbox.run("diff run-v1 run-v2");
    ran.shows(1, "1 added, 1 removed, 1 changed, 1 unchanged")
        .shows(1, "1 new, 1 fixed, 1 remaining, 1 no longer checked");
    assert!(ran.stdout.lines().any(|line| line.starts_with("  new") && line.contains("0ccc")), "{ran:?}");
    sandbox.run("diff run-v2 run-v3 --format csv").shows(0, "a.ifc,,fixed,schema.wrong-type,error");
}

#[test]
fn diff_warns_of_runs_that_cannot_be_compared() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", with_bad_walls(900, "abc")).run("scan a.ifc -o deep --depth schema --max-findings 1");
    sandbox.run("scan a.ifc -o shallow --depth header --max-findings 1");
    assert!(
        sandbox
            .run("diff deep shallow")
            .shows(0, "0 fixed, 0 remaining, 3 no longer checked")
            .stderr
            .contains("depth (schema and header)")
    );
    sandbox.put("a.ifc", with_bad_walls(900, "cab")).run("scan a.ifc -o shuffled --depth schema --max-findings 1");
    assert!(sandbox.run("diff deep shuffled").shows(0, "0 new, 0 fixed, 3 remaining").stderr.contains("capped"));
}

#[test]
fn diff_does_not_take_a_rule_that_was_left_out_for_fixed() {
    let sandbox = Sandbox::new();
    sandbox.put("off.toml", "[severity]\n'schema.wrong-type' = 'off'").put("old.toml", "[allow]\nschemas = ['IFC2X3']");
    sandbox.put("a.ifc", with_bad_walls(900, "a")).run("scan a.ifc -o first --depth schema --policy old.toml");
    sandbox.run("scan a.ifc -o off --depth schema --policy off.toml");
    sandbox.run("diff first off").shows(0, "0 fixed, 0 remaining, 2 no longer checked");
    sandbox.put("a.ifc", clean()).run("scan a.ifc -o mended --depth schema");
    sandbox.run("diff first mended").shows(0, "1 fixed, 0 remaining, 1 no longer checked");
}

#[test]
fn diff_takes_a_lapsed_waiver_for_a_new_error() {
    let sandbox = Sandbox::new();
    sandbox.put(
        "waive.toml",
        "[[waiver]]\nrule = 'schema.wrong-type'\npath = 'a.ifc'\nreason = 'Agreed'\nexpires = 2999-01-01",
    );
    sandbox.put("a.ifc", with_bad_walls(900, "a")).run("scan a.ifc -o waived --depth schema --policy waive.toml");
    sandbox.run("scan a.ifc -o open --depth schema");
    let ran = sandbox.run("diff waived open");
    assert!(ran.shows(1, "1 new, 0 fixed, 0 remaining").stderr.contains("policy (given for only one)"));
    sandbox.run("diff open waived").shows(0, "0 new, 0 fixed, 1 remaining");
}

#[test]
fn compare_names_what_a_later_stage_makes_mandatory() {
    let file = "CORPUS/../examples/requirements/handover.mvdxml";
    Sandbox::new()
        .run(&format!("compare {file}#Design {file}#Operation"))
        .shows(0, "Thermal transmittance (mandatory)");
}

#[test]
fn the_benchmark_counts_distinct_checked_models_and_ranks_only_large_samples() {
    let sandbox = Sandbox::new();
    for number in 0..12 {
        let model = edited("Brick", &format!("Brick {number}"));
        sandbox.put(format!("in/{number}.ifc"), if number < 3 { model.replace(".ELEMENT.", ".BAD.") } else { model });
    }
    sandbox
        .put("in/copy.ifc", edited("Brick", "Brick 5"))
        .put("in/cut.ifc", &clean()[..900])
        .put("in/rival.ifc", clean().replace("Plumbline", "Rival"));
    sandbox.run("scan in -o run");
    let rows = sandbox.cells("run/benchmark", "level class vendor files passed share rank");
    let rows: Vec<_> = rows.iter().filter_map(|row| row.strip_prefix("release|schema|")).collect();
    assert_eq!(rows, ["Plumbline Software|12|9|0.75|1", "Rival Software|1|1|1.0|"]);
    assert!(
        sandbox
            .cells("run/benchmark_rules", "level rule files failed")
            .contains(&"vendor|schema.bad-enumeration|13|3".to_owned())
    );
}

/// The files in `tests/stored` are never edited. A new format adds its own beside them.
#[test]
fn what_the_first_release_stored_still_opens() {
    let sandbox = Sandbox::new();
    sandbox.run("merge CORPUS/../tests/stored/format-1 -o copy").shows(0, "3 models");
    assert_eq!(
        sandbox.cells("copy/files", "member syntax_status"),
        ["models/pharmacy.ifczip/pharmacy.ifc|pass", "models/theatre.ifc|pass", "|fail"]
    );
    assert!(sandbox.cells("copy/findings", "rule").contains(&"syntax.bad-number".to_owned()));
    assert_eq!(sandbox.table("copy/requirements").len(), 15);
    sandbox.run("diff CORPUS/../tests/stored/format-1 copy").shows(0, "3 unchanged");
    sandbox
        .run("check CORPUS/mill-lane/house-1.ifc --policy CORPUS/../tests/stored/policy-1.toml")
        .shows(0, "3 waived");
}
