//! `--ids`, and `--view` with mvdXML.

use std::fs;

use crate::{Sandbox, clean, edited};

const IDS: &str = include_str!("../../examples/requirements/handover.ids");
const MVDXML: &str = include_str!("../../examples/requirements/handover.mvdxml");

#[test]
fn each_model_has_a_row_for_each_specification() {
    let sandbox = Sandbox::new();
    sandbox
        .put("models/a.ifc", edited("F90", "F30"))
        .put("models/b.ifc", "")
        .put("ids/handover.IDS", IDS)
        .put("ids/notes.txt", "");
    assert_eq!(sandbox.run("scan models --ids ids --ids ids/handover.IDS --out run").code, 1);
    let rows = sandbox.cells("run/requirements", "path ids specification outcome applicable passed failed");
    let expected = [
        "External walls resist fire|fail|2|1|1",
        "Walls are numbered and belong to a storey|pass|2|2|0",
        "Slabs are classified|fail|1|0|1",
        "Doors are at least 0.85 m wide|not_applicable|0|0|0",
        "No proxies|pass|0|0|0",
    ];
    assert_eq!(rows[..5], expected.map(|row| format!("models/a.ifc|handover.IDS|{row}")));
    assert!(rows.len() == 10 && rows[5..].iter().all(|row| row.ends_with("|not_checked|0|0|0")), "{rows:?}");
    assert_eq!(sandbox.cells("run/files", "requirement_status"), ["fail", "not_checked"]);
    let findings = sandbox.table("run/findings");
    let wall = findings.iter().find(|row| row["subject"] == "External walls resist fire").unwrap();
    assert_eq!((&*wall["class"], &*wall["entity"], wall["global_id"].len()), ("requirement", "IfcWall", 22));
    assert!(wall["message"].contains("is \"F30\" (IfcLabel); expected property 'FireRating'"), "{wall:?}");
}

#[test]
fn redaction_hides_the_model_but_not_the_requirement() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", edited("F90", "Secret")).put("a.ids", IDS);
    let ran = sandbox.run("check a.ifc --ids a.ids --redact");
    assert!(!ran.shows(1, "F(60|90|120)").stdout.contains("Secret"));
}

#[test]
fn unreadable_xml_stops_the_run_before_it_starts() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", clean()).put("empty/notes.txt", "");
    sandbox
        .put("a.ids", IDS.replace("</title>", "</titel>"))
        .put("a.mvdxml", MVDXML.replace("<Templates>", "<Templates a>"));
    sandbox.run("scan a.ifc --out run --ids a.ids").is_refused("a.ids:4: not well-formed XML");
    sandbox.run("scan a.ifc --out run --view a.mvdxml").is_refused("a.mvdxml:4: not well-formed XML");
    sandbox.run("scan a.ifc --out run --ids empty").is_refused("holds no .ids file");
    sandbox.run("scan a.ifc --out run --ids missing.ids").is_refused("missing.ids");
    assert!(!sandbox.path("run").exists());
}

#[test]
fn a_changed_ids_changes_the_settings_of_a_run() {
    let sandbox = Sandbox::new();
    let digest = |ids: &str| {
        sandbox.put("a.ifc", clean()).put("a.ids", ids).run("scan a.ifc --out run --ids a.ids");
        let manifest: serde_json::Value =
            serde_json::from_slice(&fs::read(sandbox.path("run/run.json")).unwrap()).unwrap();
        manifest["options"]["ids"].as_str().unwrap().to_owned()
    };
    assert_eq!(digest(IDS), digest(IDS));
    assert_ne!(digest(IDS), digest(&IDS.replace("0.85", "0.9")));
}

#[test]
fn an_mvdxml_view_counts_concepts_and_checks_the_chosen_exchange() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", clean()).put("a.mvdxml", MVDXML);
    assert_eq!(sandbox.run("scan a.ifc --out run --view a.mvdxml#Design").code, 0);
    assert_eq!(sandbox.cells("run/findings", "rule"), ["view.missing-recommended-concept"]);
    assert!(sandbox.cells("run/concepts", "name count").contains(&"External wall / Fire rating|2".to_owned()));
    let comparison = sandbox.run("compare a.mvdxml#Design a.mvdxml#Operation --format csv").stdout;
    assert!(comparison.contains("External wall / Thermal transmittance,on,mandatory"), "{comparison}");
    sandbox.run("check a.ifc --view a.mvdxml").shows(1, "lacks Thermal transmittance");
}

#[test]
fn the_examples_give_the_same_tables_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ids", IDS).put("a.mvdxml", MVDXML);
    for jobs in [1, 4] {
        assert_eq!(sandbox.run(&format!("scan CORPUS --ids a.ids --view a.mvdxml --jobs {jobs} --out {jobs}")).code, 1);
    }
    sandbox.assert_same_tables("1", "4");
    let findings = sandbox.cells("1/findings", "rule");
    assert!(!findings.iter().any(|rule| rule.ends_with("-specification") || rule == "view.unsupported-construct"));
}

#[test]
fn a_waiver_for_an_object_holds_beyond_the_cap_and_crowds_out_no_other_row() {
    let sandbox = Sandbox::new();
    let walls: String = (100..140).map(|id| format!("#{id}=IFCWALL('{id:022}',$,$,$,$,$,$,$,$);\n")).collect();
    sandbox.put("a.ifc", crate::extended(&walls)).put("a.ids", IDS);
    for key in ["global_id", "element"] {
        for (waived, rows) in [(139..140, 100), (100..130, 130)] {
            let waiver = |id| format!("[[waiver]]\n{key} = '{id:022}'\nreason = 'agreed'\n");
            sandbox.put("p.toml", waived.clone().map(waiver).collect::<String>());
            for cap in [0, 2] {
                let ran = sandbox.run(&format!("scan a.ifc -o {cap} --ids a.ids --policy p.toml --max-findings {cap}"));
                assert_eq!(ran.stderr, "");
            }
            for table in ["files", "checks", "issues"] {
                assert_eq!(sandbox.table(&format!("0/{table}")), sandbox.table(&format!("2/{table}")), "{key}");
            }
            assert!(sandbox.cells("2/checks", "rule waived").contains(&format!("SPS007|{}", waived.len())));
            let kept = sandbox.cells("2/findings", "rule instance waived");
            assert!(kept.contains(&format!("SPS007|{rows}|false")) && !kept.concat().contains("true"), "{kept:?}");
        }
    }
}
