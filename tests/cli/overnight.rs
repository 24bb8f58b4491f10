//! Runs that nobody watches.

use std::process::Stdio;
use std::time::Instant;

use crate::*;

pub fn archive(models: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    for number in 0..models {
        sandbox.put(format!("in/{}/{number}.ifc", number % 7), edited(".ELEMENT.", &format!(".BAD{number}.")));
    }
    sandbox
}

#[test]
fn the_next_run_audits_only_what_changed() {
    let sandbox = archive(10);
    let audited = |flags: &str| {
        sandbox.run(format!("scan in -o run {flags}").trim()).shows(1, "Audited");
        sandbox.count("run", "audited")
    };
    assert_eq!([audited(""), audited(""), audited("--fail-on warning --jobs 1")], [10, 0, 0]);
    sandbox.put("run/notes.txt", "mine").put("in/0/0.ifc", clean()).put("in/new.ifc", clean());
    fs::remove_file(sandbox.path("in/1/1.ifc")).unwrap();
    assert_eq!(audited(""), 2);
    sandbox.run("scan in -o fresh");
    sandbox.assert_same_tables("run", "fresh");
    fs::remove_file(sandbox.path("run/findings.csv")).unwrap();
    assert_eq!(audited(""), 0);
    sandbox.assert_same_tables("run", "fresh");
    assert_eq!([audited("--fresh"), audited("--profile service")], [10, 10]);
    sandbox.put("policy.toml", "");
    assert_eq!([audited("--policy policy.toml"), audited("--policy policy.toml")], [10, 0]);
    sandbox.put("policy.toml", "[allow]\nschemas = []");
    assert_eq!([audited("--policy policy.toml"), audited("--timeout 0.000000001"), audited("")], [10, 10, 10]);
    assert_eq!(fs::read_to_string(sandbox.path("run/notes.txt")).unwrap(), "mine");
}

#[test]
fn a_run_killed_at_any_point_resumes_to_the_same_tables_and_changes_no_input() {
    let sandbox = archive(100);
    let inputs = || {
        let entries = walkdir::WalkDir::new(sandbox.path("in"))
            .sort_by_file_name()
            .into_iter()
            .map(|entry| entry.unwrap().into_path());
        entries
            .map(|path| (path.metadata().unwrap().modified().unwrap(), fs::read(&path).ok(), path))
            .collect::<Vec<_>>()
    };
    let before = inputs();
    let started = Instant::now();
    sandbox.run("scan in -o unbroken");
    let whole = started.elapsed();
    sandbox.run("scan in -o earlier --depth header");
    let mut seed = 2026u32;
    for _ in 0..20 {
        sandbox.run("scan in -o run --depth header");
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let mut child = sandbox.command("scan in -o run").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole.mul_f64(1.2 * f64::from(seed) / f64::from(u32::MAX)));
        child.kill().unwrap();
        child.wait().unwrap();
        if cfg!(any(target_os = "linux", target_os = "macos")) {
            assert!(
                [sandbox.tables("earlier"), sandbox.tables("unbroken")].contains(&sandbox.tables("run")),
                "a reader sees parts of two runs"
            );
        }
        sandbox.run("scan in -o run").shows(1, "100 models");
        sandbox.assert_same_tables("run", "unbroken");
    }
    assert!(inputs() == before);
}

#[test]
fn a_torn_journal_loses_only_its_end() {
    let sandbox = archive(20);
    sandbox.run("scan in -o unbroken");
    let journal = fs::read(sandbox.path("unbroken/.state/journal")).unwrap();
    sandbox.put("run/.state/lock", "").put("run/.state/journal", [&journal[..journal.len() / 2], &[0; 999]].concat());
    sandbox.run("scan in -o run");
    assert!((9..=11).contains(&sandbox.count("run", "audited")));
    sandbox.assert_same_tables("run", "unbroken");
}

#[test]
fn a_second_run_into_the_same_folder_is_refused() {
    let sandbox = archive(1);
    sandbox.run("scan in -o run");
    let lock = fs::File::options().append(true).open(sandbox.path("run/.state/lock")).unwrap();
    lock.lock().unwrap();
    sandbox.run("scan in -o run").is_refused("another run is writing");
}

#[cfg(unix)]
#[test]
fn a_run_that_cannot_write_keeps_the_earlier_one_and_resumes() {
    let sandbox = archive(60);
    sandbox.run("scan in -o unbroken");
    // A limit on file size fails writes as a full disk does, first in the journal and then in the tables.
    let journal = sandbox.path("unbroken/.state/journal").metadata().unwrap().len();
    for (run, cause) in [("early", "journal"), ("late", ".csv")] {
        sandbox.run(&format!("scan in/0 -o {run} --depth header"));
        let mut bytes = journal / 2;
        if run == "late" {
            bytes = 20_000;
            fs::copy(sandbox.path("unbroken/.state/journal"), sandbox.path("late/.state/journal")).unwrap();
        }
        let earlier = sandbox.tables(run);
        let script = format!("trap '' XFSZ; ulimit -f {}; exec \"$0\" scan in -o {run}", bytes / 512);
        Ran::of(Command::new("sh").current_dir(sandbox.path("")).args([
            "-c",
            &script,
            env!("CARGO_BIN_EXE_ifc-audit"),
        ]))
        .is_refused(cause);
        assert!(sandbox.tables(run) == earlier);
        sandbox.run(&format!("scan in -o {run}"));
        assert!(sandbox.count(run, "reused") > 10);
        sandbox.assert_same_tables(run, "unbroken");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_cut_short_while_mapped_gets_a_row_and_is_tried_again() {
    let sandbox = archive(1);
    let points: String = (1000..1_000_000).map(|id| format!("#{id}=IFCCARTESIANPOINT((1.,2.,3.));\n")).collect();
    sandbox.put("in/big.ifc", extended(&points));
    let mut child = sandbox.command("scan in -o run --jobs 1").stdout(Stdio::null()).spawn().unwrap();
    crate::losses::worker_at(&mut child, "big.ifc");
    fs::File::options().write(true).open(sandbox.path("in/big.ifc")).unwrap().set_len(100).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(sandbox.cells("run/files", "status reason"), ["fail|", "unreadable|the file changed while it was read"]);
    sandbox.run("scan in -o run");
    assert_eq!(sandbox.count("run", "audited"), 1);
}

#[cfg(unix)]
#[test]
fn the_files_of_a_folder_that_cannot_be_listed_are_not_taken_as_deleted() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    let sandbox = archive(3);
    let allow = |name: &str, mode| fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(mode)).unwrap();
    allow("", 0o777);
    // Permissions do not bind root, so root runs a copy of the binary as nobody.
    assert!(
        Command::new("cp").arg(env!("CARGO_BIN_EXE_ifc-audit")).arg(sandbox.path("tool")).status().unwrap().success()
    );
    let scan = || {
        let mut command = Command::new(sandbox.path("tool"));
        if sandbox.path("").metadata().unwrap().uid() == 0 {
            std::os::unix::process::CommandExt::uid(&mut command, 65534);
        }
        Ran::of(command.current_dir(sandbox.path("")).args(["scan", "in", "-o", "run"]))
    };
    scan();
    allow("in/1", 0);
    allow("in/2/2.ifc", 0);
    assert!(scan().stderr.contains("cannot list in/1"));
    assert_eq!(
        sandbox.cells("run/files", "path status"),
        ["in/0/0.ifc|fail", "in/1|unreadable", "in/1/1.ifc|fail", "in/2/2.ifc|unreadable"]
    );
    allow("in/1", 0o755);
    allow("in/2/2.ifc", 0o644);
    scan();
    assert_eq!(sandbox.cells("run/files", "status"), ["fail"; 3]);
}

#[test]
fn the_next_scan_mends_any_file_of_the_run_that_is_damaged_unseen() {
    let sandbox = archive(2);
    sandbox.run("scan in -o unbroken");
    sandbox.run("scan in -o run");
    for name in ["findings.parquet", "checks.csv", "index.html"] {
        let path = sandbox.path("run").join(name);
        let (mut bytes, modified) = (fs::read(&path).unwrap(), path.metadata().unwrap().modified().unwrap());
        bytes[20..60].fill(b'?');
        fs::write(&path, &bytes).unwrap();
        fs::File::options().write(true).open(&path).unwrap().set_modified(modified).unwrap();
        sandbox.run("scan in -o run");
        assert_ne!(fs::read(&path).unwrap()[20..60], [b'?'; 40], "{name}");
    }
    let manifest = fs::read_to_string(sandbox.path("run/run.json")).unwrap();
    sandbox
        .put("run/run.json", manifest.replace("\"xxh3\": \"", "\"xxh3\": \"0"))
        .run("report run")
        .is_refused("damaged");
    sandbox.run("scan in -o run");
    assert_eq!((sandbox.run("report run").code, sandbox.count("run", "audited")), (0, 0));
    sandbox.assert_same_tables("run", "unbroken");
}

#[test]
fn the_members_of_a_large_zip_keep_their_order_on_disk_and_in_the_journal() {
    let sandbox = Sandbox::new();
    let models: Vec<_> =
        (0..300).map(|n| (format!("{}.ifc", n * 7 % 300), edited(".ELEMENT.", &format!(".B{n}.")))).collect();
    models.iter().for_each(|(name, model)| _ = sandbox.put(format!("in/{name}"), model));
    let members: Vec<_> = models.iter().map(|(name, model)| (name.as_str(), model.as_bytes())).collect();
    sandbox.put("a.zip", zipped(&members)).put("b.ifc", clean()).run("scan in b.ifc -o folder");
    for flags in ["--depth header", "--depth syntax", "--jobs 2", "--jobs 1"] {
        fs::remove_file(sandbox.path("run/files.csv")).ok();
        sandbox.run(&format!("scan a.zip b.ifc -o run {flags}"));
    }
    assert_eq!((sandbox.count("run", "reused"), sandbox.count("run", "models")), (2, 301));
    let named = sandbox.cells("run/findings", "member message").into_iter().map(|row| format!("in/{row}"));
    assert_eq!(named.collect::<Vec<_>>(), sandbox.cells("folder/findings", "path message"));
    // A zip that is in the journal only in part is audited again.
    let journal = fs::read(sandbox.path("run/.state/journal")).unwrap();
    sandbox.put("torn/.state/lock", "").put("torn/.state/journal", &journal[..journal.len() / 2]);
    sandbox.run("scan a.zip b.ifc -o torn");
    sandbox.assert_same_tables("run", "torn");
}

#[test]
fn a_run_goes_on_without_a_temporary_folder() {
    let sandbox = archive(2);
    let mut command = sandbox.command("scan in -o run");
    Ran::of(command.envs(["TMPDIR", "TMP", "TEMP"].map(|name| (name, sandbox.path("none"))))).shows(1, "2 models");
}

#[test]
fn a_model_at_which_whole_runs_were_killed_for_memory_is_tried_alone_and_then_left_out() {
    let sandbox = archive(3);
    let path = "in/1/1.ifc";
    let model = serde_json::json!({ "path": path, "size": sandbox.path(path).metadata().unwrap().len(), "model": 1 });
    let run = serde_json::json!({ "started": { "secs_since_epoch": 1, "nanos_since_epoch": 0 }, "models": [model] });
    for (kills, status) in [(1, "fail"), (2, "unreadable")] {
        let notes = serde_json::json!(vec![&run; kills]).to_string();
        sandbox.put(format!("{kills}/.state/lock"), "").put(format!("{kills}/.state/strain.json"), notes);
        for _night in 0..2 {
            sandbox.run(&format!("scan in -o {kills}"));
            assert_eq!(sandbox.cells(&format!("{kills}/files"), "status"), ["fail", status, "fail"]);
        }
    }
    sandbox.run("scan in -o 2").shows(1, "two runs were killed");
    sandbox.run("scan in -o 2 --fresh");
    sandbox.assert_same_tables("1", "2");
}

#[test]
fn a_file_is_audited_again_when_it_is_replaced_by_one_of_the_same_size_and_time() {
    let sandbox = Sandbox::new();
    sandbox.put("a.ifc", clean()).run("scan a.ifc -o run").shows(0, "1 pass");
    let modified = sandbox.path("a.ifc").metadata().unwrap().modified().unwrap();
    sandbox.put("a.ifc", edited(".ELEMENT.", ".ELEMENX."));
    fs::File::options().write(true).open(sandbox.path("a.ifc")).unwrap().set_modified(modified).unwrap();
    sandbox.run("scan a.ifc -o run").shows(1, "1 fail");
}

#[cfg(unix)]
#[test]
fn another_binary_audits_everything_again_and_other_limits_on_the_run_nothing() {
    let sandbox = archive(2);
    sandbox.run("scan in -o run");
    sandbox.run("scan in -o run --memory 1G --timeout 5m --jobs 3 --fail-on never");
    assert_eq!(sandbox.count("run", "audited"), 0);
    assert!(
        Command::new("cp").arg(env!("CARGO_BIN_EXE_ifc-audit")).arg(sandbox.path("tool")).status().unwrap().success()
    );
    Ran::of(Command::new(sandbox.path("tool")).current_dir(sandbox.path("")).args(["scan", "in", "-o", "run"]));
    assert_eq!(sandbox.count("run", "audited"), 2);
}

#[test]
fn a_scan_into_the_current_folder_replaces_its_run_in_place() {
    let sandbox = archive(2);
    sandbox.run("scan in -o run --depth header");
    sandbox.put("run/notes.txt", "mine");
    Ran::of(sandbox.command("scan ../in -o .").current_dir(sandbox.path("run"))).shows(1, "to full depth");
    assert_eq!((sandbox.cells("run/files", "depth"), sandbox.run("report run").code), (vec!["full".to_owned(); 2], 0));
    assert!(sandbox.path("run/notes.txt").exists() && !sandbox.path("run/.state/next").exists());
}

#[test]
fn merge_refuses_another_version_of_the_tool() {
    let sandbox = archive(2);
    sandbox.run("scan in/0 -o a");
    sandbox.run("scan in/1 -o b");
    let manifest = fs::read_to_string(sandbox.path("b/run.json")).unwrap();
    sandbox.put("b/run.json", manifest.replace(concat!('"', env!("CARGO_PKG_VERSION"), '"'), "\"0.0.1\""));
    sandbox.run("merge a b -o whole").is_refused("the version of ifc-audit");
}

#[test]
fn a_library_is_audited_again_since_the_files_beside_it_can_change() {
    let sandbox = Sandbox::new();
    let packed = fs::File::open(Path::new(CORPUS).join("views/library-good.ifczip")).unwrap();
    zip::ZipArchive::new(packed).unwrap().extract(sandbox.path("in")).unwrap();
    let lacks_file = || {
        sandbox.run("scan in -o run");
        sandbox.cells("run/findings", "rule").contains(&"view.missing-document-file".to_owned())
    };
    assert!(!lacks_file());
    fs::remove_dir_all(sandbox.path("in/_ExternalRefs_")).unwrap();
    assert!(lacks_file());
}

#[test]
fn an_old_run_that_a_kill_left_half_moved_is_brought_back() {
    let sandbox = archive(8);
    sandbox.run("scan in/0 in/1 -o run");
    let before = sandbox.cells("run/files", "path status");
    fs::create_dir(sandbox.path("run/.state/last")).unwrap();
    for name in ["run.json", "files.parquet", "checks.parquet"] {
        fs::rename(sandbox.path("run").join(name), sandbox.path("run/.state/last").join(name)).unwrap();
    }
    fs::remove_file(sandbox.path("in/1/1.ifc")).unwrap();
    sandbox.put("run/files.parquet", "of the new run").run("scan in/0 in/1 -o run");
    assert_eq!(
        sandbox.cells("run/files", "path status"),
        [&before[..2], &["in/1|unreadable".into()], &before[2..]].concat()
    );
}
