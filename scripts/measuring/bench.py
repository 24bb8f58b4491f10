"""Runs commands side by side on a copy of the corpus, and times them."""

import hashlib
import os
import re
import shutil
import statistics
import subprocess
import time
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
Command = Sequence[str | Path]


@dataclass
class Measured:
    seconds: float
    heap: int = 0
    resident: int = 0


@dataclass
class Builds:
    plain: Path
    before: Path | None
    trained: Path | None


def statuses(pid: int) -> str:
    """What Linux says of a process and of its worker."""
    try:
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return "".join(Path(f"/proc/{one}/status").read_text() for one in [pid, *children])
    except OSError:
        return ""


def run(command: Command, watch: bool = False) -> Measured:
    """Time one command. With `watch`, also sample its anonymous memory and its peak resident size."""
    result = Measured(time.perf_counter())
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while watch and process.poll() is None:
            status = statuses(process.pid)
            heap, resident = (sum(map(int, re.findall(rf"{name}:\s+(\d+)", status))) for name in ("RssAnon", "VmHWM"))
            result.heap, result.resident = max(result.heap, heap * 1024), max(result.resident, resident * 1024)
            time.sleep(0.01)
    result.seconds = time.perf_counter() - result.seconds
    if process.returncode not in (0, 1):
        raise SystemExit(f"{command[0]} ended with {process.returncode}")
    return result


def show(name: str, value: str) -> None:
    print(f"| {name} | {value} |", flush=True)


def spread(values: Sequence[float], digits: int = 2) -> str:
    """The median and the range."""
    return f"{statistics.median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def ratios(these: Sequence[float], those: Sequence[float]) -> str:
    """Of two commands within each round, which is steadier than the ratio of their best times."""
    return spread([one / other for one, other in zip(these, those, strict=True)])


class Bench:
    def __init__(self, builds: Builds, corpus: Path, scratch: Path, rounds: int) -> None:
        self.binary, self.before, self.trained = builds.plain, builds.before, builds.trained
        self.scratch, self.rounds, self.out = scratch, rounds, scratch / "run"
        self.plain = scratch / "plain"
        self.plain.mkdir()
        # The peers read no archives, so everyone gets the models unpacked.
        for number, path in enumerate(sorted(corpus.rglob("*"))):
            if path.suffix.lower() == ".ifc":
                shutil.copyfile(path, self.plain / f"{number}.ifc")
            elif path.suffix.lower() == ".ifczip" and zipfile.is_zipfile(path):
                with zipfile.ZipFile(path) as archive:
                    for name in [name for name in archive.namelist() if name.lower().endswith(".ifc")][:1]:
                        (self.plain / f"{number}.ifc").write_bytes(archive.read(name))
        # The peers would read a copy again, and ifc-audit would not.
        distinct = {hashlib.sha256(path.read_bytes()).digest(): path for path in sorted(self.plain.iterdir())}
        for path in set(self.plain.iterdir()) - set(distinct.values()):
            path.unlink()
        self.files = sorted(distinct.values())
        self.held_out = sorted(path for digest, path in distinct.items() if digest[0] % 3 > 0)
        self.size = sum(path.stat().st_size for path in self.files)

    def scan(self, path: Path, depth: str, jobs: int = 1) -> Command:
        return [self.binary, "scan", path, "--depth", depth, "--jobs", str(jobs), "--out", self.out]

    def once(self, command: Command, watch: bool = False) -> Measured:
        shutil.rmtree(self.out, ignore_errors=True)
        return run(command, watch)

    def turns(self, commands: Sequence[Command], rounds: int | None = None) -> list[Sequence[float]]:
        """For each command, its seconds in each round."""
        os.sync()
        times = [[self.once(command).seconds for command in commands] for _ in range(rounds or self.rounds)]
        return list(zip(*times, strict=True))

    def race(self, commands: Sequence[Command], rounds: int | None = None) -> list[float]:
        return [min(times) for times in self.turns(commands, rounds)]

    def growth(self, first: Command, second: Command) -> str:
        earlier, later = self.turns([first, second])
        return f"{statistics.median(earlier):.3f} s, {statistics.median(later):.3f} s: {ratios(later, earlier)} ×"

    def listed(self, files: Sequence[Path]) -> Path:
        (self.scratch / "list.txt").write_text("".join(f"{path}\n" for path in files))
        return self.scratch / "list.txt"

    def linked(self, count: int) -> Path:
        folder = self.scratch / f"links-{count}"
        for number in range(0 if folder.exists() else count):
            if number % 1000 == 0:
                (folder / str(number // 1000)).mkdir(parents=True)
            os.link(self.files[number % len(self.files)], folder / str(number // 1000) / f"model-{number}.ifc")
        return folder
