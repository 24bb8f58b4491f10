//! Paths as people type them, on every system.

use crate::*;

pub fn archive() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["Models/a.ifc", "Models/b [1].ifc", "Models/Old [2019]/c.ifc", "Models/Site/old/d.ifc"] {
        sandbox.put(name, clean());
    }
    sandbox
}

/// The paths that `list` prints.
pub fn listed(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let ran = Ran::of(sandbox.command("list").args(arguments));
    assert_eq!(ran.code, 0, "{ran:?}");
    ran.stdout.lines().map(|line| line.split_once('\t').unwrap().1.to_owned()).collect()
}

#[test]
fn wildcards_that_no_shell_has_expanded_are_expanded() {
    let sandbox = archive();
    assert_eq!(listed(&sandbox, &["Models/*.ifc"]), ["Models/a.ifc", "Models/b [1].ifc"]);
    assert_eq!(listed(&sandbox, &["M*/? [1].*", "*/*/old"]), ["Models/Site/old/d.ifc", "Models/b [1].ifc"]);
    sandbox.run("scan Models/*.ifc -o parts/1");
    sandbox.run("scan Models/Site -o parts/2");
    sandbox.run("merge parts/* -o whole").shows(0, "Merged 2 runs with 3 models");
    sandbox.run("report parts/? -o page.html").shows(0, "page.html");
    sandbox.run("check Models/a.ifc --ids *.ids").is_refused("nothing matches *.ids");
}

#[test]
fn an_exclusion_may_be_a_path_from_the_current_folder() {
    let sandbox = archive();
    let whole = sandbox.path("Models");
    let (whole, exclude) = (whole.to_str().unwrap(), "--exclude");
    assert_eq!(listed(&sandbox, &[whole, exclude, "./Models/Old [2019]/", exclude, "Models/../Models/Site"]).len(), 2);
    assert_eq!(listed(&sandbox, &["Models", exclude, &format!("{whole}/Site/")]).len(), 3);
    assert_eq!(listed(&sandbox, &["Models", exclude, "./old"]).len(), 4);
    sandbox.put("list", "Models/a.ifc\nModels/Site/old/d.ifc");
    assert_eq!(listed(&sandbox, &["--files-from", "list", exclude, "Models/Site/"]), ["Models/a.ifc"]);
}

#[test]
fn the_folders_that_windows_keeps_for_itself_are_no_part_of_an_archive() {
    let sandbox = Sandbox::new();
    for name in ["a.ifc", "$Recycle.Bin/S-1/$R1.ifc", "System Volume Information/b.ifc"] {
        sandbox.put(format!("drive/{name}"), clean());
    }
    assert_eq!([listed(&sandbox, &["drive"]), listed(&sandbox, &["drive/*"])], [["drive/a.ifc"]; 2]);
    assert_eq!(listed(&sandbox, &["drive/$Recycle.Bin"]), ["drive/$Recycle.Bin/S-1/$R1.ifc"]);
}

#[test]
fn paths_beyond_260_characters_are_read_and_written() {
    let (sandbox, deep) = (Sandbox::new(), format!("{}/", "long-name".repeat(8)).repeat(5));
    sandbox.put(format!("{deep}a.ifc"), clean());
    for (flags, depth) in [("--depth header", "header"), ("--fresh", "full")] {
        assert_eq!(sandbox.run(&format!("scan {deep} -o {deep}run {flags}")).code, 0);
        assert_eq!(sandbox.cells(&format!("{deep}run/files"), "path depth"), [format!("{deep}a.ifc|{depth}")]);
    }
}

#[test]
fn a_dashboard_that_cannot_be_opened_changes_no_exit_code() {
    let ran = Ran::of(archive().command("scan Models -o run --open").env("BROWSER", "no-such-browser"));
    assert!(
        ran.code == 0 && ran.stderr.starts_with("warning: cannot open") && ran.stderr.contains("index.html"),
        "{ran:?}"
    );
}

#[cfg(unix)]
#[test]
fn open_hands_the_dashboard_to_the_browser() {
    let sandbox = archive();
    // Given the page, `rm` shows that it has run.
    Ran::of(sandbox.command("scan Models -o run --open").env("BROWSER", "rm")).shows(0, "Dashboard");
    let is_gone = |_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        !sandbox.path("run/index.html").exists()
    };
    assert!((0..3000).any(is_gone) && sandbox.path("run/run.json").exists());
}
