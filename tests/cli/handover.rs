//! `handover`, and `check` into a file. `tests/end_to_end` reads the results with other programs.

use std::io::Read;

use crate::draft::{Draft, draft, wall_id};
use crate::*;

/// The text of each file in a zip, by its name.
fn members(path: PathBuf) -> BTreeMap<String, String> {
    let mut zip = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    let names = Vec::from_iter(zip.file_names().map(|name| name.unwrap().into_owned()));
    let read = |name: String| {
        let mut text = String::new();
        zip.by_name(&name).unwrap().read_to_string(&mut text).unwrap();
        (name, text)
    };
    names.into_iter().map(read).collect()
}

/// By its GUID, the markup and the viewpoint of each topic.
fn topics(sandbox: &Sandbox, bcf: &str) -> BTreeMap<String, String> {
    let mut topics: BTreeMap<String, String> = BTreeMap::new();
    for (name, text) in members(sandbox.path(bcf)) {
        name.split_once('/').inspect(|(guid, _)| topics.entry((*guid).to_owned()).or_default().push_str(&text));
    }
    topics
}

fn faulty(walls: std::ops::Range<u32>, flat: std::ops::Range<u32>, time_stamp: &'static str) -> String {
    Draft { flat, time_stamp, ..draft(walls) }.text().replace("$,$);\n#", "'T7',$);\n#")
}

fn hand_over(sandbox: &Sandbox, scan: &str, flags: &str) {
    sandbox.run(&format!("scan in -o run --depth schema{scan}"));
    sandbox.run(&format!("handover run -o out{flags}")).shows(0, "topic");
}

#[test]
fn a_topic_keeps_its_guid_from_revision_to_revision_and_its_viewpoint_does_not() {
    let sandbox = Sandbox::new();
    let handed = |flags| {
        hand_over(&sandbox, "", flags);
        topics(&sandbox, "out/in/issues.bcf")
    };
    sandbox.put("in/ducts_P01.ifc", faulty(0..9, 0..2, "2021-01-01T00:00:00"));
    let first = handed("");
    sandbox.put("in/air.ifc", faulty(1..11, 3..4, "2022-01-01T00:00:00"));
    let second = handed("");
    assert!(first.len() == 1 && first.keys().eq(second.keys()));
    let [old, new] = [&first, &second].map(|topics| topics.values().next().unwrap());
    assert!(new.contains("<Filename>air.ifc<") && new.contains(&wall_id(3)) && !new.contains(&wall_id(1)), "{new}");
    assert!(
        new.contains("<AuthoringToolId>T7<") && new.contains("<Priority>Major<") && !new.contains("selects only"),
        "{new}"
    );
    let viewpoint = |topic: &str| topic.split("Viewpoints Guid").nth(1).unwrap()[..38].to_owned();
    assert_ne!(viewpoint(old), viewpoint(new));
    assert_eq!(handed(" --all-revisions").len(), 2);

    sandbox.run("check in/ducts_P01.ifc --depth schema --format bcf --output-file one.bcf").shows(1, "");
    assert!(topics(&sandbox, "one.bcf").keys().eq(first.keys()));
}

#[test]
fn the_same_run_gives_the_same_files_from_parquet_alone() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a.ifc", faulty(0..9, 0..2, "2021-01-01T00:00:00"));
    hand_over(&sandbox, "", "");
    for folder in ["in", "run/.state"] {
        fs::remove_dir_all(sandbox.path(folder)).unwrap();
    }
    sandbox.run("handover run -o again");
    for name in ["issues.bcf", "issues.xlsx", "index.html"] {
        assert!(
            fs::read(sandbox.path("out/in").join(name)).unwrap()
                == fs::read(sandbox.path("again/in").join(name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn a_selection_that_is_only_part_of_the_elements_says_so() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a.ifc", faulty(0..1200, 0..1200, "2021-01-01T00:00:00"));
    for (flag, selected) in [(" --max-findings 5", "5"), (" --max-findings 0", "1,000")] {
        hand_over(&sandbox, flag, "");
        let topic = topics(&sandbox, "out/in/issues.bcf").into_values().next().unwrap();
        assert!(topic.contains(&format!("selects only {selected} of the 1,200 elements")));
        assert_eq!(topic.matches("<Component ").count().to_string(), selected.replace(',', ""));
    }
}

#[test]
fn waivers_and_redacting_apply() {
    let sandbox = Sandbox::new();
    sandbox
        .put("in/a.ifc", faulty(0..9, 0..2, "2021-01-01T00:00:00"))
        .put("in/b.ifc", faulty(20..29, 20..21, "2021-01-01T00:00:00"));
    let waiver = |key: &str| format!("[[waiver]]\n{key}\nreason = 'Agreed'\n");
    sandbox.put("p.toml", waiver("path = 'b.ifc'") + &waiver(&format!("element = '{}'", wall_id(0))));
    let everything = |flags| {
        hand_over(&sandbox, " --policy p.toml", flags);
        assert_eq!(topics(&sandbox, "out/in/issues.bcf").len(), 1);
        let zipped = ["issues.bcf", "issues.xlsx"]
            .into_iter()
            .flat_map(|name| members(sandbox.path("out/in").join(name)).into_values());
        zipped.chain([fs::read_to_string(sandbox.path("out/in/index.html")).unwrap()]).collect::<String>()
    };
    let [open, redacted] = ["", " --redact"].map(everything);
    assert!(redacted.contains(&wall_id(1)) && !open.contains(&wall_id(0)) && !open.contains(&wall_id(20)));
    assert!(["Wall 1", ">T7<", "Ground"].iter().all(|text| open.contains(text) && !redacted.contains(text)));
}

#[test]
fn it_is_narrowed_by_project_impact_and_fixer() {
    let sandbox = Sandbox::new();
    sandbox.run("scan CORPUS -o run");
    let count = |flags: &str| {
        sandbox.run(&format!("handover run -o out --project North-Clinic {flags}")).shows(0, "north-clinic");
        topics(&sandbox, "out/north-clinic/issues.bcf").len()
    };
    let rows = sandbox
        .cells("run/issues", "path impact fixer")
        .into_iter()
        .chain(sandbox.cells("run/coordination", "path impact fixer"));
    let rows = Vec::from_iter(rows.filter(|row| row.contains("north-clinic")));
    let having = |parts: &[&str]| rows.iter().filter(|row| parts.iter().any(|part| row.contains(part))).count();
    assert_eq!(count("--impact element"), having(&["|file|", "|element|"]));
    assert_eq!(count("--fixer archive,export-settings"), having(&["|whoever keeps", "|the export settings"]));
    assert!(count("--impact form") == rows.len() && having(&["|file|", "|element|"]) < rows.len());
    assert_eq!(sandbox.path("out").read_dir().unwrap().count(), 1);
    sandbox.run("handover run -o out --project nort-clinic").is_refused("did you mean `north-clinic`");
    sandbox.run("handover nowhere -o out").is_refused("no run folder nowhere");
    sandbox.run("handover run -o run/files.csv").is_refused("is a file");
}

#[test]
fn a_project_gets_a_safe_folder_even_without_issues() {
    let sandbox = Sandbox::new();
    sandbox.put("in/k/a/1.ifc", clean()).put("in/l/aux-2.ifc", clean());
    hand_over(&sandbox, " --project-depth 2 --project-pattern ^(aux)-", "");
    assert!(["k_a", "_aux"].iter().all(|folder| topics(&sandbox, &format!("out/{folder}/issues.bcf")).is_empty()));
}

#[test]
fn a_run_of_the_first_release_is_handed_over_by_its_rules() {
    let sandbox = Sandbox::new();
    sandbox.run("handover CORPUS/../tests/stored/format-1 -o out").shows(0, "3 models");
    assert!(
        topics(&sandbox, "out/north-clinic/issues.bcf")
            .values()
            .any(|topic| topic.contains("Cause: syntax.bad-number"))
    );
}

#[test]
fn check_writes_any_format_to_a_file_but_never_over_a_model() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", edited(",2.8)", ",0.)")).put("model.txt", clean()).put("out.txt", "x".repeat(1 << 16));
    for format in ["text", "json", "sarif", "junit"] {
        let ran = sandbox.run(&format!("check a.ifc --format {format} --output-file out.txt"));
        assert!(ran.code == 1 && ran.stdout.is_empty(), "{ran:?}");
        assert_eq!(
            fs::read_to_string(sandbox.path("out.txt")).unwrap(),
            sandbox.run(&format!("check a.ifc --format {format}")).stdout
        );
    }
    sandbox.run("check a.ifc --output-file b.ifc").is_refused("could be a model");
    sandbox.run("check model.txt --output-file ./model.txt").is_refused("could be a model");
    sandbox.run("check a.ifc --output-file no/out.txt").is_refused("cannot write no/out.txt");
}
