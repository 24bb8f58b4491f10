"""Storage that is slow, or never answers."""

import csv
import os
import shutil
import subprocess

import pytest
from conftest import BINARY, ROOT

MODEL = ROOT / "sample-corpus/harbour-school/block-a.ifc"


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "slow.so"
    subprocess.run(["cc", "-shared", "-fPIC", ROOT / "scripts/slow_storage.c", "-o", path], check=True)
    return path


@pytest.fixture
def run(library, tmp_path):
    def run(arguments, **variables):
        variables = {**os.environ, "LD_PRELOAD": str(library), **variables}
        command = [BINARY, *arguments.split()]
        return subprocess.run(
            command, cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=100, check=False
        )

    return run


def put(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(MODEL, folder / name)


def statuses(folder):
    with (folder / "run/files.csv").open(encoding="utf-8-sig", newline="") as table:
        return {row["path"]: (row["status"], "did not answer" in row["not_checked"]) for row in csv.DictReader(table)}


@pytest.mark.parametrize("jobs", ["", "--jobs 1"])
def test_what_is_never_answered_gets_its_row_and_the_run_ends_without_it(run, tmp_path, jobs):
    stuck = ["in/hang-stat.ifc", "in/hang-open.ifc", "in/hang-read-1.ifc", "in/hang-read-2.ifc"]
    put(tmp_path, "in/a.ifc", "in/hang-list/b.ifc", "in/z.ifc", *stuck)
    assert run("scan in -o run", STORAGE_HEALED="1").returncode == 0
    put(tmp_path, *stuck)
    assert run(f"scan in -o run --timeout 1 {jobs}").returncode == 1
    passing = dict.fromkeys(["in/a.ifc", "in/hang-list/b.ifc", "in/z.ifc"], ("pass", False))
    assert statuses(tmp_path) == passing | dict.fromkeys([*stuck, "in/hang-list"], ("unreadable", True))
    assert run("scan in -o run", STORAGE_HEALED="1").returncode == 0


def test_check_prints_each_file_once_around_one_that_is_never_answered(run, tmp_path):
    names = sorted([*(f"in/{number}.ifc" for number in range(100)), "in/9-hang-read.ifc"])
    put(tmp_path, *names)
    done = run("check in --timeout 1")
    assert [line.split(":")[0] for line in done.stdout.splitlines() if line.startswith("in/")] == names
    assert done.returncode == 1 and "in/9-hang-read.ifc: unreadable" in done.stdout


def test_a_read_that_is_slow_but_goes_on_is_not_given_up(run, tmp_path):
    put(tmp_path, "trickle.ifc")
    assert run("check trickle.ifc --timeout 1").returncode == 0


def test_waits_overlap_unless_the_number_of_threads_is_given(run, tmp_path):
    put(tmp_path, *(f"share/{number % 200}/{number}.ifc" for number in range(400)))
    for flags, fewest, most in [("", 16, 32), ("--jobs 3", 3, 3)]:
        log = tmp_path / f"log-{most}"
        run(f"scan share -o run --fresh --depth header {flags}", STORAGE_DELAY="20000", STORAGE_LOG=str(log))
        waits = [line.split() for line in log.read_text().splitlines()]
        for call in ("list", "stat", "open"):
            assert fewest <= max(int(count) for name, count in waits if name == call) <= max(most, os.cpu_count())
        assert len(statuses(tmp_path)) == 400


def test_a_log_shows_progress_while_the_walk_waits(run, tmp_path):
    put(tmp_path, "in/a.ifc", "in/hang-list/b.ifc")
    assert run("scan in -o run --timeout 31").stderr.startswith("ifc-audit: looking for models: 1 file so far\n")
