"""The Windows program, under Wine, beside the Linux one. IFC_AUDIT_WINDOWS_BIN names it."""

import os
import shutil
import subprocess

import pytest
from conftest import ROOT, audit, tables

PROGRAM = os.environ.get("IFC_AUDIT_WINDOWS_BIN")
pytestmark = pytest.mark.skipif(not PROGRAM, reason="needs scripts/cross-tools.sh and a build for Windows")


def windows(*arguments, cwd):
    done = subprocess.run(["wine", PROGRAM, *arguments], cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return done


@pytest.mark.parametrize("flags", ["", "--ids examples/requirements --policy examples/policy.toml --redact"])
def test_the_sample_corpus_gives_the_same_bytes_on_both_systems(tmp_path, flags):
    shutil.copytree(ROOT / "sample-corpus", tmp_path / "archive/corpus")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    audit("scan", "archive/corpus", "--out", "linux", *flags.split(), cwd=tmp_path)
    windows("scan", "archive\\Corpus\\", "--out", "windows", *flags.replace("/", "\\").split(), cwd=tmp_path)
    assert len(tables(tmp_path / "linux")) > 30 and tables(tmp_path / "windows") == tables(tmp_path / "linux")
    assert windows("diff", "linux", "windows", "--fail-on", "warning", cwd=tmp_path).returncode == 0
    audit("merge", "linux", "windows", "--out", "both", cwd=tmp_path)
    assert tables(tmp_path / "both") == tables(tmp_path / "linux")


def test_a_share_and_names_that_only_another_system_can_make_are_read(tmp_path):
    names = ["Phase 1./a.ifc", "aux.ifc", "con/b.ifc"]
    for name in names:
        (tmp_path / "models" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / "sample-corpus/harbour-school/block-a.ifc", tmp_path / "models" / name)
    share = ROOT / os.environ["WINEPREFIX"] / "dosdevices/unc/server/projects"
    share.parent.mkdir(parents=True, exist_ok=True)
    share.symlink_to(tmp_path)
    try:
        done = windows("check", r"\\Server\Projects\MODELS", r"\\?\UNC\server\projects\models", cwd=tmp_path)
    finally:
        share.unlink()
    verdicts = [line.split(" (")[0] for line in done.stdout.splitlines() if line.startswith("//")]
    assert verdicts == [f"//server/projects/models/{name}: pass" for name in names]


def test_a_loop_that_looks_like_a_plain_folder_is_not_followed(tmp_path):
    (tmp_path / "in/a").mkdir(parents=True)
    (tmp_path / "in/a/m.ifc").write_text("")
    (tmp_path / "in/a/up").symlink_to("..")
    done = windows("list", "in", cwd=tmp_path)
    assert done.stdout == "0\tin/a/m.ifc\n" and "in/a/up is a symbolic link loop" in done.stderr
