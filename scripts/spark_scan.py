#!/usr/bin/env python3
"""Scan an archive on Apache Spark, into an ordinary run folder.

The driver lists the files and deals them into parts of about equal size. Each task runs ifc-audit on one part, and
the driver merges the results. The binary, the archive and the output's parent folder must have the same paths on
every machine. Flags that are not listed here, such as --depth, go to `ifc-audit scan`; write them after the paths.
"""

import argparse
import heapq
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from pyspark import SparkConf, SparkContext, TaskContext

# Opening a file and writing its rows cost about as much as checking this many bytes.
FILE_COST = 50_000
# Bytes in a part, unless --parts says otherwise or that would leave cores idle.
PART_SIZE = 4_000_000_000
# Runs on one command line.
MERGE_WIDTH = 256


@dataclass(frozen=True)
class Job:
    binary: str
    flags: list[str]
    jobs: int | None
    folder: str
    work: Path

    def scan(self, part: int) -> str:
        """Audit one part on an executor, and return its run folder.

        Each attempt has a folder of its own, and Spark returns the result of exactly one attempt for each part. So
        a retry, or a lost attempt that is still running, can neither lose nor double a row.
        """
        task = TaskContext.get()
        if task is None:
            raise RuntimeError("not in a Spark task")
        out = self.work / f"run-{part}-{task.taskAttemptId()}"
        command = [self.binary, "scan", "--files-from", str(self.work / f"part-{part}"), "--out", str(out)]
        command += ["--fail-on", "never", "--jobs", str(self.jobs or task.cpus()), *self.flags]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"ifc-audit ended with {done.returncode}: {done.stderr.strip()}")
        shutil.rmtree(out / ".state")
        return str(out)


def deal(files: list[tuple[int, bytes]], count: int) -> list[list[bytes]]:
    """Give each file, largest first, to the part with the least work so far."""
    parts: list[list[bytes]] = [[] for _ in range(min(count, len(files)))]
    loads = [(0, index) for index in range(len(parts))]
    for size, path in sorted(files, reverse=True):
        load, index = loads[0]
        parts[index].append(path)
        heapq.heapreplace(loads, (load + size + FILE_COST, index))
    return parts


def call(command: list[str], stdin: int | None = None) -> bytes:
    """Run ifc-audit, and stop as it does if it fails. It has then said why."""
    done = subprocess.run(command, stdin=stdin, stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(2)
    return done.stdout


def configuration(local_executors: int | None) -> SparkConf:
    conf = SparkConf().setAppName("ifc-audit")
    if local_executors:
        os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost", PYSPARK_PYTHON=sys.executable)
        conf.setMaster(f"local-cluster[{local_executors},1,1024]").set("spark.ui.enabled", "false")
    return conf


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("paths", nargs="*", metavar="PATH")
    parser.add_argument("--out", type=Path, required=True, help="the run folder")
    parser.add_argument("--bin", default="ifc-audit", help="the binary (default: the one on PATH)")
    parser.add_argument("--parts", type=int, help="tasks (default: one for each 4 GB, and at least four a core)")
    parser.add_argument("--jobs", "-j", type=int, metavar="N", help="threads of a task (default: spark.task.cpus)")
    parser.add_argument("--local-executors", type=int, metavar="N", help="start a cluster on this machine")
    parser.add_argument("--files-from", metavar="FILE")
    parser.add_argument("--exclude", action="append", default=[], metavar="GLOB")
    parser.add_argument("--fail-on", choices=["error", "warning", "never", "file", "element", "data"], default="error")
    parser.add_argument("--project-depth", metavar="N")
    parser.add_argument("--project-pattern", metavar="REGEX")
    parser.add_argument("--latest", action="store_true")
    options, flags = parser.parse_known_args()
    found = shutil.which(options.bin) or parser.error(f"cannot find {options.bin}; name it with --bin")
    if any(number is not None and number < 1 for number in (options.parts, options.jobs)):
        parser.error("--parts and --jobs must be at least 1")
    binary = os.path.abspath(found)

    # A slip in the flags should stop the job here, not fail every task.
    call([binary, "check", "-", *flags], stdin=subprocess.DEVNULL)
    grouping = {"--project-depth": options.project_depth, "--project-pattern": options.project_pattern}
    of_whole = [f"{flag}={value}" for flag, value in grouping.items() if value is not None] + [
        "--latest"
    ] * options.latest
    call([binary, "merge", *of_whole, "--help"])
    # The merge would refuse such a folder too, but only after all the work.
    is_run = (options.out / ".state").exists() or (options.out / "run.json").exists()
    if not is_run and options.out.exists() and any(options.out.iterdir()):
        parser.error(f"{options.out} is not empty and is not a run folder; choose another with --out")
    excluded = [f"--exclude={pattern}" for pattern in options.exclude]
    listed = [f"--files-from={options.files_from}"] if options.files_from else []
    entries = call([binary, "list", "--null", *excluded, *listed, "--", *options.paths]).split(b"\0")[:-1]
    files = [(int(size), path) for size, _, path in (entry.partition(b"\t") for entry in entries)]

    parent = options.out.resolve().parent
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".ifc-audit-parts-", dir=parent, ignore_cleanup_errors=True) as work:
        # Executors may run as another user of the same group.
        os.chmod(work, 0o2770)
        job = Job(binary, flags, options.jobs, os.getcwd(), Path(work))
        with SparkContext(conf=configuration(options.local_executors)) as spark:
            spark.setLogLevel("WARN")
            # Spark counts only the cores of executors that have registered, which so early may be none.
            by_size = sum(size + FILE_COST for size, _ in files) // PART_SIZE
            parts = deal(files, options.parts or max(by_size, 4 * spark.defaultParallelism))
            for index, part in enumerate(parts):
                (job.work / f"part-{index}").write_bytes(b"".join(path + b"\0" for path in part))
            runs = spark.parallelize(range(len(parts)), len(parts)).map(job.scan).collect()
        while len(runs) > MERGE_WIDTH:
            joined = str(job.work / f"joined-{len(runs)}")
            call([binary, "merge", "--out", joined, *runs[:MERGE_WIDTH]])
            runs = [*runs[MERGE_WIDTH:], joined]
        merge = [binary, "merge", "--out", str(options.out), "--fail-on", options.fail_on, *of_whole, *runs]
        return subprocess.run(merge, check=False).returncode


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Exception as error:  # noqa: BLE001
        # Exit 1 stands for findings, so a failed job must not end with Python's usual 1.
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
