#!/usr/bin/env python3
"""Write reports/sample/: the dashboard and the summary tables of the sample corpus."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SUMMARIES = [
    "projects",
    "coordination",
    "vendors",
    "mvds",
    "schemas",
    "failure_classes",
    "benchmark_scores",
    "benchmark",
]
KEPT = ["index.html", *(f"{table}.csv" for table in SUMMARIES)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/ifc-audit")
    parser.add_argument("--check", action="store_true", help="only say whether the folder is up to date")
    options = parser.parse_args()
    binary, kept = options.bin.resolve(), ROOT / "reports/sample"
    with tempfile.TemporaryDirectory() as scratch:
        run = Path(scratch) / "run"
        # Of two identical files the one that was modified later is the latest revision.
        shutil.copytree(ROOT / "sample-corpus", Path(scratch) / "sample-corpus")
        for path in (Path(scratch) / "sample-corpus").rglob("*"):
            os.utime(path, (0, 0))
        scan = [binary, "scan", "sample-corpus", "--fail-on", "never", "--out", run]
        subprocess.run(scan, cwd=scratch, check=True, stdout=subprocess.DEVNULL)
        # A fixed date keeps the page the same from run to run.
        manifest = json.loads((run / "run.json").read_text()) | {"started": "2026-12-01T06:00:00Z"}
        (run / "run.json").write_text(json.dumps(manifest))
        subprocess.run([binary, "report", run], check=True, stdout=subprocess.DEVNULL)
        kept.mkdir(exist_ok=True)
        stale = [n for n in KEPT if not (kept / n).exists() or (kept / n).read_bytes() != (run / n).read_bytes()]
        for name in stale:
            if options.check:
                print(f"reports/sample/{name} is out of date", file=sys.stderr)
            else:
                shutil.copyfile(run / name, kept / name)
    return int(options.check and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
