//! What a run folder remembers of earlier runs.

use crate::*;

fn broken() -> String {
    edited(",2.8)", ",0.)")
}

fn history(sandbox: &Sandbox, run: &str) -> Vec<String> {
    sandbox.cells(&format!("{run}/history"), "project models impact_element comparable")
}

fn trend(sandbox: &Sandbox, page: &str) -> usize {
    fs::read_to_string(sandbox.path(page)).unwrap().matches("\"options\":\"depth ").count()
}

#[test]
fn each_change_adds_a_run_and_an_unchanged_night_none() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a/1.ifc", broken()).put("in/b/2.ifc", clean()).run("scan in -o run");
    let first: serde_json::Value = serde_json::from_slice(&fs::read(sandbox.path("run/run.json")).unwrap()).unwrap();
    sandbox.run("scan in -o run");
    sandbox.put("in/b/2.ifc", edited("Brick", "Stone")).run("scan in -o run");
    sandbox.run("scan in -o run --fresh --redact");
    assert_eq!(history(&sandbox, "run"), [""; 0]);
    sandbox.put("in/a/1.ifc", clean()).run("scan in -o run");
    sandbox.run("scan in -o run --fresh");
    assert_eq!(history(&sandbox, "run"), ["a|1|1|true", "b|1|0|true"]);
    assert_eq!(sandbox.cells("run/history", "started")[0][..23], first["started"].as_str().unwrap()[..23]);
    assert_eq!(trend(&sandbox, "run/index.html"), 2);
    let page = fs::read(sandbox.path("run/index.html")).unwrap();
    sandbox.run("report run");
    assert!(fs::read(sandbox.path("run/index.html")).unwrap() == page);
}

#[test]
fn runs_with_other_options_are_marked() {
    let sandbox = Sandbox::new();
    sandbox.put("in/1.ifc", broken()).run("scan in -o run");
    sandbox.run("scan in -o run --depth header");
    assert_eq!(history(&sandbox, "run"), ["in|1|1|false"]);
    sandbox.run("scan in -o run");
    assert_eq!(history(&sandbox, "run"), ["in|1|1|true", "in|1|0|false"]);
    assert!(sandbox.cells("run/history", "options")[1].starts_with("depth header, "));
}

#[test]
fn a_nightly_merge_and_a_copy_keep_the_history_and_report_counts_each_run_once() {
    let sandbox = Sandbox::new();
    for model in [broken(), clean(), clean()] {
        sandbox.put("in/a/1.ifc", model).put("in/b/2.ifc", clean());
        for command in ["scan in/a -o a", "scan in/b -o b", "merge a b -o run"] {
            sandbox.run(command);
        }
    }
    sandbox.run("merge run -o copy --redact");
    assert_eq!([history(&sandbox, "run"), history(&sandbox, "copy")], [["a|1|1|true", "b|1|0|true"]; 2]);
    sandbox.put("in/c/3.ifc", clean()).run("scan in -o run");
    sandbox.run("report copy run -o both.html");
    assert_eq!(trend(&sandbox, "both.html"), 3);
}

#[test]
fn damage_to_a_run_costs_no_history() {
    let sandbox = Sandbox::new();
    sandbox.put("in/1.ifc", broken()).run("scan in -o run");
    sandbox.put("in/1.ifc", clean()).run("scan in -o run");
    sandbox.put("run/files.parquet", "x").put("run/run.json", "{").put("in/2.ifc", clean()).run("scan in -o run");
    assert_eq!(history(&sandbox, "run"), ["in|1|1|true"]);
    let twin = fs::read(sandbox.path("run/history.csv")).unwrap();
    let warning = sandbox.put("run/history.parquet", "x").run("scan in -o run").stderr;
    let name = warning.split("they stay in ").nth(1).expect(&warning).trim();
    assert!(fs::read(sandbox.path("run").join(name)).unwrap() == twin);
    sandbox.run("report run").shows(0, "index.html");
}

#[test]
fn a_run_of_the_first_release_gets_projects_and_becomes_history() {
    let sandbox = Sandbox::new();
    let stored = Path::new(CORPUS).join("../tests/stored/format-1");
    for entry in stored.read_dir().unwrap().map(Result::unwrap) {
        sandbox.put(Path::new("run").join(entry.file_name()), fs::read(entry.path()).unwrap());
    }
    sandbox.run("merge run -o copy");
    assert_eq!(sandbox.cells("copy/files", "project latest"), ["north-clinic|true"; 3]);
    assert_eq!(sandbox.table("copy/benchmark_scores").len(), 0);
    sandbox.put("in/1.ifc", clean()).run("scan in -o run");
    assert_eq!(sandbox.cells("run/history", "project models impact_unknown"), ["north-clinic|3|3"]);
}
