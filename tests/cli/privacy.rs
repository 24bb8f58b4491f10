//! What is private stays private, and text stays text.

use crate::*;

/// The files below a folder that hold a text, in any letter case.
fn holders(folder: &Path, text: &str) -> Vec<PathBuf> {
    let files = walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path());
    let holds = |path: &PathBuf| {
        fs::read(path).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).to_lowercase().contains(text))
    };
    files.filter(holds).collect()
}

/// A model by Quenby Zephyrine of Xanthos Studio, who are named in every place that has room.
fn indiscreet(schema: &str, system: &str) -> String {
    let header = format!(
        "FILE_DESCRIPTION(('ViewDefinition [ReferenceView_V1.2, XanthosStudioView]','ExchangeRequirement [Xanthos]'),'2;1');\n\
         FILE_NAME('a','2025-03-14T09:26:53',('Quenby Zephyrine'),('Xanthos Studio'),'IfcOpenShell for q.zephyrine','{system}','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n#900=XANTHOSSTUDIOPART(1);\n#901=IFCWALL('Zephyrine 1',$,$,$,$,$,$,$,.XANTHOS.);"
    );
    let (model, data) = (clean(), "DATA;");
    format!("ISO-10303-21;\nHEADER;\n{header}{}", &model[model.find(data).unwrap() + data.len()..])
}

#[test]
fn the_author_and_the_organization_are_in_no_output_whichever_field_repeats_them() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a.ifc", indiscreet("IFC4", "Xanthos Studio - Zephyrine Tools - 1.0-quenby"));
    sandbox.put("in/b.ifc", indiscreet("IFC_XANTHOS", "Autodesk Revit 2024 licensed to XANTHOS STUDIO"));
    sandbox.put("p.toml", "[allow]\nexporters = []\nviews = []");
    sandbox.run("scan in -o plain --policy p.toml");
    sandbox.run("scan CORPUS/mill-lane -o other");
    for (name, arguments) in [
        ("scan", "scan in -o out/run --policy p.toml --redact"),
        ("merge", "merge plain -o out/merged --redact"),
        ("report", "report plain -o out/page.html --redact"),
        ("diff", "diff other plain --redact --format csv"),
        ("text", "check in --all --policy p.toml --redact"),
        ("json", "check in --format json --policy p.toml --redact"),
    ] {
        let ran = sandbox.run(arguments);
        assert!(ran.code < 2, "{ran:?}");
        sandbox.put(format!("out/{name}.txt"), ran.stdout + &ran.stderr);
    }
    for name in ["quenby", "zephyrine", "xanthos"] {
        assert!(!holders(&sandbox.path("plain"), name).is_empty());
        assert_eq!(holders(&sandbox.path("out"), name), Vec::<PathBuf>::new(), "{name}");
    }
    assert_eq!(
        sandbox.cells("out/run/files", "application views"),
        ["|ReferenceView_V1.2", "Revit|ReferenceView_V1.2"]
    );
}

#[test]
fn a_redacted_run_leaves_nothing_of_a_plain_one_that_a_kill_left_behind() {
    for command in ["scan in -o run --redact", "merge plain -o run --redact"] {
        let sandbox = Sandbox::new();
        sandbox.put("in/a.ifc", indiscreet("IFC4", "Xanthos - Modeller - 1.0")).run("scan in -o plain");
        sandbox.run("scan in -o run --redact");
        // What a plain scan and then a redacted one leave if each is killed at its end.
        let journals = ["plain", "run"].map(|run| fs::read(sandbox.path(run).join(".state/journal")).unwrap());
        fs::remove_file(sandbox.path("run/.state/receipt")).unwrap();
        sandbox.put("run/.state/journal", journals.concat()).put("run/.state/journal.new", &journals[0]);
        sandbox.put("run/.state/next/files.csv", "Xanthos").put(".run.ifc-audit-next/files.csv", "Xanthos");
        assert!(sandbox.run(command).code < 2);
        assert_eq!(holders(&sandbox.path("run"), "xanthos"), Vec::<PathBuf>::new(), "{command}");
        assert!(!sandbox.path(".run.ifc-audit-next").exists());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_second_scan_keeps_who_may_use_the_folder_and_each_table() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    const LIST: &str = "system.posix_acl_access";
    let sandbox = Sandbox::new();
    sandbox.put("in/a.ifc", clean()).run("scan in -o run");
    sandbox.put("run/notes/a.txt", "mine");
    let paths = ["run", "run/notes", "run/files.csv", "run/run.json", "run/index.html"].map(|name| sandbox.path(name));
    // As `setfacl -m u:777:rx,o::-` writes it.
    let entries = [[1, 7, !0], [2, 5, 777], [4, 5, !0], [16, 5, !0], [32, 0, !0]];
    let list = entries.iter().flat_map(|[tag, rights, id]: &[u32; 3]| [tag | rights << 16, *id]);
    let list: Vec<u8> = [2].into_iter().chain(list).flat_map(u32::to_le_bytes).collect();
    for path in &paths {
        fs::set_permissions(path, fs::Permissions::from_mode(0o750)).unwrap();
        // The first needs root, and the second a file system with such lists.
        _ = chown(path, Some(1234), Some(4321));
        _ = rustix::fs::setxattr(path, LIST, &list, rustix::fs::XattrFlags::empty());
    }
    let access = || {
        let of = |path: &PathBuf| {
            let (metadata, mut list) = (path.metadata().unwrap(), [0; 64]);
            _ = rustix::fs::getxattr(path, LIST, &mut list);
            (metadata.uid(), metadata.gid(), metadata.mode(), list, metadata.is_dir().then_some(metadata.ino()))
        };
        paths.each_ref().map(of)
    };
    let before = access();
    for command in ["scan in -o run", "scan in -o run", "report run"] {
        assert_eq!(sandbox.put("in/b.ifc", clean()).run(command).code, 0);
        assert_eq!(access(), before, "{command}");
    }
    assert_eq!(sandbox.table("run/files").len(), 2);
}

#[test]
fn no_cell_is_a_formula_wherever_a_spreadsheet_splits_the_lines() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a.ifc", clean()).run("scan in -o old");
    let model = edited("Design team", r#"x;=1+1;"@A1",\X\0A-2+3\X\09+4"#).replace("'Wall 1',$,$,#45", "'W;=2',$,$,#99");
    sandbox.put("in/b;=3.ifc", model).run("scan in -o new");
    sandbox.put("new/diff.csv", sandbox.run("diff old new --format csv").stdout);
    let tables = sandbox.tables("new");
    let texts: Vec<_> = tables.values().filter_map(|bytes| str::from_utf8(bytes).ok()).collect();
    assert_eq!(texts.iter().filter(|text| text.contains("W;'=2")).count(), 2);
    for (text, delimiter) in texts.into_iter().flat_map(|text| b",;\t".map(|delimiter| (text, delimiter))) {
        let mut builder = csv::ReaderBuilder::new();
        for row in builder.delimiter(delimiter).flexible(true).from_reader(text.as_bytes()).records() {
            let row = row.unwrap();
            assert!(!row.iter().any(|cell| cell.trim_start().starts_with(['=', '+', '-', '@'])), "{row:?}");
        }
    }
}
