//! No row comes or goes in silence.

use std::time::SystemTime;

use crate::*;

/// Two archives, of which `share` has a faulty model.
fn two_archives() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put("local/a.ifc", clean()).put("share/x/bad.ifc", edited(".ELEMENT.", ".BAD."));
    sandbox.put("share/y.zip", zipped(&[("1.ifc", clean().as_bytes()), ("2.ifc", clean().as_bytes())]));
    sandbox
}

fn unmount(sandbox: &Sandbox, folder: &str) {
    fs::rename(sandbox.path(folder), sandbox.path("away")).unwrap();
    fs::create_dir(sandbox.path(folder)).unwrap();
}

fn mount(sandbox: &Sandbox, folder: &str) {
    fs::remove_dir(sandbox.path(folder)).unwrap();
    fs::rename(sandbox.path("away"), sandbox.path(folder)).unwrap();
}

/// Every row of every table for the models below a folder.
fn rows_below(sandbox: &Sandbox, folder: &str) -> Vec<Row> {
    let rows = ["files", "findings", "checks", "issues", "entities", "concepts"]
        .map(|name| sandbox.table(&format!("run/{name}")));
    rows.into_iter().flatten().filter(|row| Path::new(&row["path"]).parent().unwrap().starts_with(folder)).collect()
}

#[test]
fn a_share_that_is_not_mounted_keeps_exactly_the_rows_of_the_last_run() {
    let sandbox = two_archives();
    let scan = || sandbox.run("scan local share -o run");
    // The journal still knows a file that the last run no longer had.
    sandbox.put("share/deleted.ifc", clean());
    scan();
    fs::remove_file(sandbox.path("share/deleted.ifc")).unwrap();
    scan();
    let (before, tables) = (rows_below(&sandbox, "share"), sandbox.tables("run"));
    unmount(&sandbox, "share");
    for _night in 0..4 {
        let ran = scan();
        assert!(ran.stderr.contains("share is out of reach, and keeps the rows of 3 models"), "{ran:?}");
        ran.shows(1, "it is empty, as when a share is not mounted");
        assert!(rows_below(&sandbox, "share") == before && !ran.stdout.contains("Since the last run"), "{ran:?}");
    }
    mount(&sandbox, "share");
    let ran = scan();
    assert!(ran.stderr.is_empty() && !ran.stdout.contains("Since the last run"), "{ran:?}");
    assert!(sandbox.tables("run") == tables && sandbox.count("run", "audited") == 0);

    unmount(&sandbox, "share");
    fs::remove_dir_all(sandbox.path("run/.state")).unwrap();
    scan();
    assert!(rows_below(&sandbox, "share") == before);
    assert!(sandbox.run("scan local share -o run --fresh").stderr.contains("share had 2 files"));
    assert_eq!(sandbox.cells("run/files", "path"), ["local/a.ifc"]);
}

#[test]
fn kept_rows_are_redacted_with_the_rest_and_hold_under_no_other_options() {
    let sandbox = two_archives();
    sandbox.run("scan local share -o run");
    unmount(&sandbox, "share");
    sandbox.run("scan ./local ./share/ -o run --redact");
    assert_eq!(sandbox.cells("run/files", "status author"), ["pass|", "unreadable|", "fail|", "pass|", "pass|"]);
    assert!(sandbox.run("scan local share -o run --depth syntax").stderr.contains("unreadable rows for 3 models"));
    assert_eq!(
        sandbox.cells("run/files", "member status")[2..],
        ["|unreadable", "1.ifc|unreadable", "2.ifc|unreadable"]
    );
}

#[test]
fn a_folder_that_was_emptied_loses_its_rows_aloud_and_a_bare_mount_point_keeps_them() {
    let sandbox = two_archives();
    sandbox.run("scan . --exclude away -o run");
    unmount(&sandbox, "share");
    if fs::File::open(sandbox.path("share")).and_then(|folder| folder.set_modified(SystemTime::UNIX_EPOCH)).is_ok() {
        assert!(sandbox.run("scan . --exclude away -o run").stderr.contains("keeps the rows of 3 models"));
    }
    mount(&sandbox, "share");
    sandbox
        .put("local/new.ifc", clean())
        .run("scan . --exclude away -o run")
        .shows(1, "Since the last run: 1 file added, 0 gone.");
    fs::remove_file(sandbox.path("share/x/bad.ifc")).unwrap();
    let ran = sandbox.run("scan . --exclude away -o run");
    assert!(
        ran.shows(0, "0 files added, 1 gone: ").stderr.contains("x had 1 file in the last run and has none"),
        "{ran:?}"
    );
    sandbox.run("scan . --exclude away -o fresh");
    sandbox.assert_same_tables("run", "fresh");
}

#[test]
fn a_listed_folder_that_is_gone_keeps_its_rows() {
    let sandbox = two_archives();
    sandbox.put("list", "local\nshare").run("scan --files-from list -o run");
    let before = rows_below(&sandbox, "share");
    fs::remove_dir_all(sandbox.path("share")).unwrap();
    sandbox.run("scan --files-from list -o run").shows(1, "Not checked: 1 model");
    assert!(rows_below(&sandbox, "share") == before);
}

#[cfg(unix)]
#[test]
fn a_broken_link_ends_no_command_and_has_a_row_if_it_could_hide_a_model() {
    let sandbox = two_archives();
    let link = |target: &str, name: &str| std::os::unix::fs::symlink(target, sandbox.path(name)).unwrap();
    link("moved.pdf", "local/plan.pdf");
    link("../share", "local/site.old");
    sandbox.run("scan local -o run");
    fs::remove_dir_all(sandbox.path("share")).unwrap();
    assert!(sandbox.run("check local").shows(0, "a.ifc: pass").stderr.contains("plan.pdf is a broken link"));
    assert!(sandbox.run("scan local -o run").stderr.contains("site.old is out of reach, and keeps the rows of 3"));
    link("unmounted", "local/documents");
    link("moved.ifc", "local/b.ifc");
    sandbox.run("check local").shows(1, "a.ifc: pass").shows(1, "b.ifc: unreadable").shows(1, "documents: unreadable");
}
