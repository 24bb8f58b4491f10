//! A change of severities or waivers revises the rows without reading the models.

use crate::*;

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/sample-corpus");

/// Scans into `run` again, insists on the tables and warnings of a fresh run, and returns how many files were read.
fn read_again(sandbox: &Sandbox, paths: &str, policy: &str) -> u64 {
    sandbox.put("p.toml", policy);
    let scan = |more| sandbox.run(&format!("scan {paths} --max-findings 2 --policy p.toml {more}"));
    let (revised, fresh) = (scan("-o run"), scan("-o fresh --fresh"));
    assert_eq!((revised.code, revised.stderr), (fresh.code, fresh.stderr), "{policy}");
    for table in ["files", "checks", "issues", "findings"] {
        assert_eq!(sandbox.table(&format!("run/{table}")), sandbox.table(&format!("fresh/{table}")), "{policy}");
    }
    sandbox.count("run", "audited")
}

fn waiver(keys: &str) -> String {
    format!("[[waiver]]\n{keys}\nreason = 'agreed'\n")
}

#[test]
fn revised_rows_are_those_of_a_fresh_run() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("scan {CORPUS} -o run --max-findings 2"));
    let mut seen = vec![sandbox.table("run/checks")];
    for policy in [
        "[severity]\n'header.*' = 'error'\n'schema.*' = 'warning'".to_owned(),
        "[severity]\n'*' = 'off'\n'syntax.*' = 'error'\nSPS007 = 'warning'".to_owned(),
        waiver("rule = 'SPS007'") + &waiver("cause = 'schema.*'") + &waiver("path = 'nowhere'"),
        waiver("path = 'north-clinic'") + &waiver("element = '0000000000000000000000'"),
        String::new(),
    ] {
        assert_eq!(read_again(&sandbox, CORPUS, &policy), 0, "{policy}");
        assert_ne!(seen.last(), Some(&sandbox.table("run/checks")), "{policy}");
        seen.push(sandbox.table("run/checks"));
    }
}

#[test]
fn a_waiver_for_an_object_reads_only_the_models_that_have_it() {
    let sandbox = Sandbox::new();
    let walls = |ids: std::ops::Range<u32>| {
        extended(&ids.map(|id| format!("#{id}=IFCWALL('{id:022}',$,$,$,$,$,$,$,$);\n")).collect::<String>())
    };
    sandbox.put("in/a.ifc", walls(100..110)).put("in/b.ifc", walls(200..211));
    assert_eq!(read_again(&sandbox, "in", ""), 2);
    for key in ["global_id", "element"] {
        // The last wall is beyond the cap.
        assert_eq!(read_again(&sandbox, "in", &waiver(&format!("{key} = '{:022}'", 109))), 1);
        assert!(sandbox.cells("run/checks", "rule waived").contains(&"SPS007|1".to_owned()));
        assert_eq!(read_again(&sandbox, "in", &waiver(&format!("rule = 'SPS007' # {key}"))), 1);
    }
}

#[test]
fn other_changes_and_redacted_runs_read_every_model() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", edited(".ELEMENT.", ".BAD."));
    for policy in ["", "[impact]\nschema = 'file'", "[impact]\nschema = 'form'", "[allow]\nschemas = ['IFC2X3']"] {
        assert_eq!(read_again(&sandbox, "a.ifc", policy), 1, "{policy}");
    }
    for policy in [String::new(), waiver("rule = 'schema.*'")] {
        assert_eq!(read_again(&sandbox, "a.ifc --redact", &policy), 1, "{policy}");
    }
}
