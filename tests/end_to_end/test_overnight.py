import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import BINARY, ROOT, audit, tables


def test_a_full_disk_keeps_the_earlier_run_and_the_next_one_resumes(archive, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=600k", "none", disk], check=False).returncode != 0:
        pytest.skip("mounting a small disk needs root")
    try:
        audit("scan", archive / "mill-lane", "--depth", "header", "--out", disk / "run")
        earlier = tables(disk / "run")
        done = subprocess.run([BINARY, "scan", archive, "--out", disk / "run"], capture_output=True, check=False)
        assert done.returncode == 2 and b"No space left" in done.stderr and tables(disk / "run") == earlier
        subprocess.run(["mount", "-o", "remount,size=20m", disk], check=True)
        assert "unchanged since the last run" in audit("scan", archive, "--out", disk / "run")
        audit("scan", archive, "--out", tmp_path / "unbroken")
        assert tables(disk / "run") == tables(tmp_path / "unbroken")
    finally:
        subprocess.run(["umount", disk], check=True)


def ancestors(pid):
    while pid > 1:
        yield pid
        pid = int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[1])


def test_spark_survives_the_loss_of_an_executor(archive, tmp_path):
    # The first task to finish its scan holds still, so that its executor dies with a whole result unreported.
    wrapper, held = tmp_path / "ifc-audit", tmp_path / "held"
    wrapper.write_text(
        f'#!/bin/sh\n"{BINARY}" "$@"; code=$?\n'
        f'if [ "$1" = scan ] && mkdir "{held}" 2>/dev/null; then touch "{held}/$$"; sleep 20; fi\nexit $code\n'
    )
    wrapper.chmod(0o755)
    command = [sys.executable, ROOT / "scripts/spark_scan.py", archive, "--out", tmp_path / "spark", "--bin", wrapper]
    with (tmp_path / "log").open("w") as log:
        job = subprocess.Popen([*command, "--local-executors", "2", "--profile", "service"], cwd=tmp_path, stderr=log)
    try:
        while not list(held.glob("*")):
            assert job.poll() is None, (tmp_path / "log").read_text()
            time.sleep(0.05)
        line = list(ancestors(int(next(held.iterdir()).name)))
        executor = next(pid for pid in line if b"ExecutorBackend" in Path(f"/proc/{pid}/cmdline").read_bytes())
        assert job.pid in line
        os.kill(executor, signal.SIGKILL)
        assert job.wait(timeout=300) == 1, (tmp_path / "log").read_text()
    finally:
        job.terminate()
    assert "Lost executor" in (tmp_path / "log").read_text()
    audit("scan", archive, "--profile", "service", "--out", tmp_path / "single")
    assert tables(tmp_path / "spark") == tables(tmp_path / "single")
