#!/usr/bin/env python3
"""Measure whole runs of ifc-audit beside its peers, on a folder of real models. Linux only.

Each time is the best of several runs with the files in the page cache, and the contestants take turns.
"""

import argparse
import contextlib
import csv
import hashlib
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from geometry_scaling import RULES, SHELLS, write_model
from playwright.sync_api import sync_playwright
from samples.model import ALPHABET, Model

ROOT = Path(__file__).resolve().parent.parent
Command = Sequence[str | Path]

OPEN = """import sys, ifcopenshell, ifcopenshell.validate as validate
for path in open(sys.argv[1]).read().splitlines():
    try:
        model = ifcopenshell.open(path)
    except ifcopenshell.Error:
        continue
"""
VALIDATE = OPEN + "    validate.validate(model, validate.json_logger(), express_rules=True)"

GEOMETRY = "|".join(RULES)
# Kinds of work, by their names in --rule-times.
WORK = {
    "Scanning; from `schema` on, with checking each value's type": r"\(scanning\)",
    "Resolving references": r"\(linking\)",
    "WHERE rules": r"schema\.where",
    "GlobalIds, UNIQUE rules and inverse counts": r"schema\.(?!where).*",
    "Geometry rules": GEOMETRY,
    "buildingSMART's other rules": rf"(?!{GEOMETRY})[A-Z]{{3}}\d{{3}}",
    "Views and concepts": "view.*",
    "Impacts, elements and rows": r"\(rows\)",
    "Writing the tables and the dashboard": r"\(writing\)",
}


@dataclass
class Measured:
    seconds: float
    heap: int = 0
    resident: int = 0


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


class Bench:
    def __init__(self, binary: Path, before: Path | None, corpus: Path, scratch: Path, rounds: int) -> None:
        self.before = before
        self.binary, self.scratch, self.rounds, self.out = binary, scratch, rounds, scratch / "run"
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
        self.files = sorted(self.plain.iterdir())
        self.size = sum(path.stat().st_size for path in self.files)

    def scan(self, path: Path, depth: str, jobs: int = 1) -> Command:
        return [self.binary, "scan", path, "--depth", depth, "--jobs", str(jobs), "--out", self.out]

    def once(self, command: Command, watch: bool = False) -> Measured:
        shutil.rmtree(self.out, ignore_errors=True)
        return run(command, watch)

    def race(self, commands: Sequence[Command], rounds: int | None = None) -> list[float]:
        os.sync()
        times = [[self.once(command).seconds for command in commands] for _ in range(rounds or self.rounds)]
        return [min(column) for column in zip(*times, strict=True)]

    def growth(self, first: Command, second: Command) -> str:
        """Median times, and the median ratio within a round, which is steadier than that of the best times."""
        os.sync()
        rounds = [(self.once(first).seconds, self.once(second).seconds) for _ in range(self.rounds)]
        times = ", ".join(f"{statistics.median(column):.3f} s" for column in zip(*rounds, strict=True))
        return f"{times}: {statistics.median(later / earlier for earlier, later in rounds):.2f} ×"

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

    def large_model(self, size: int) -> Path:
        """The corpus's IFC2X3 models joined over and over, with fresh instance numbers and GlobalIds."""
        path = self.scratch / f"large-{size}.ifc"
        if path.exists():
            return path
        parts = []
        for text in (file.read_bytes() for file in self.files):
            found = re.search(rb"\(\s*'IFC2X3'\s*\).*?DATA;(.*)ENDSEC;\s*END-ISO", text, re.DOTALL)
            if found:
                body = re.sub(rb"(\(\s*'[0-3])[\w$]{4}([\w$]{17}')", rb"\1@@@@\2", found[1].replace(b"%", b"%%"))
                numbers = [int(number) for number in re.findall(rb"#(\d+)", body)]
                ranks = {number: rank for rank, number in enumerate(sorted(set(numbers)), 1)}
                parts.append((re.sub(rb"#\d+", b"#%d", body), [ranks[number] for number in numbers], len(ranks)))
        with path.open("wb") as file:
            file.write(b"ISO-10303-21;HEADER;FILE_DESCRIPTION(('ViewDefinition [CoordinationView_V2.0]'),'2;1');")
            file.write(b"FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC2X3'));ENDSEC;DATA;")
            offset = turn = 0
            while file.tell() < size:
                template, numbers, span = parts[turn % len(parts)]
                mark = "".join(ALPHABET[turn >> shift & 63] for shift in (0, 6, 12, 18)).encode()
                file.write(template.replace(b"@@@@", mark) % tuple(map(offset.__add__, numbers)))
                offset, turn = offset + span, turn + 1
            file.write(b"ENDSEC;END-ISO-10303-21;\n")
        return path

    def throughput(self) -> None:
        """Each depth beside the floor and ifc-lite, and on two threads."""
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT / "benches/peers", check=True)
        peer, files = ROOT / "benches/peers/target/release/peers", self.listed(self.files)
        names = ["read + memchr", "ifc-lite scanner", "ifc-lite parse", "syntax", "schema", "full"]
        commands: list[Command] = [[peer, work, files] for work in ("floor", "scan", "parse")]
        times = self.race(commands + [self.scan(self.plain, depth, jobs) for jobs in (1, 2) for depth in names[3:]])
        for index, name in enumerate(names):
            threads = f", two threads {times[index] / times[index + 3]:.2f} ×" if index >= 3 else ""
            show(name, f"{self.size / times[index] / 1e6:.0f} MB/s, {times[2] / times[index]:.2f} × parse{threads}")

    def ifcopenshell(self) -> None:
        """IfcOpenShell opening the IFC2X3 and IFC4 models, and validating a sample, since each takes seconds."""
        official = [path for path in self.files if re.search(rb"\(\s*'IFC(2X3|4)'\s*\)", path.read_bytes()[:9000])]
        small = [path for path in official if 100_000 < path.stat().st_size < 600_000]
        sample = sorted(small, key=lambda path: hashlib.sha256(path.read_bytes()).digest())[:8]
        for name, script, models in [("open", OPEN, official), ("validate with WHERE rules", VALIDATE, sample)]:
            files, size = self.listed(models), sum(path.stat().st_size for path in models) / 1e6
            scan: Command = [self.binary, "scan", "--files-from", files, "--depth", "schema", "-j1", "-o", self.out]
            (theirs,), (ours,) = self.race([[sys.executable, "-c", script, files]], 1), self.race([scan])
            show(
                f"IfcOpenShell {name}, {size:.1f} MB", f"{size / theirs:.2f} MB/s, schema depth {size / ours:.0f} MB/s"
            )

    def stages(self, depth: str) -> tuple[float, dict[str, float]]:
        """The seconds of the fastest of several runs on one thread, and those of each rule or stage in it."""
        runs = []
        for _ in range(self.rounds):
            shutil.rmtree(self.out, ignore_errors=True)
            command = [*self.scan(self.plain, depth), "--rule-times"]
            lines = subprocess.run(command, capture_output=True, text=True, check=False).stderr
            times = {name: float(time) / 1000 for time, name in re.findall(r"([\d.]+) ms  (.+)", lines)}
            timings = json.loads((self.out / "run.json").read_text())["timings"]
            runs.append((timings["total"], times | {"(writing)": timings["write"]}))
        return min(runs, key=lambda one: one[0])

    def profile(self) -> None:
        """Where the time of each depth goes, and what views and concepts cost beside a run at schema depth."""
        runs = {depth: self.stages(depth) for depth in ("syntax", "schema", "full")}

        def spent(depth: str, pattern: str) -> float:
            return sum(time for name, time in runs[depth][1].items() if re.fullmatch(pattern, name))

        for work, pattern in WORK.items():
            show(work, ", ".join(f"{depth} {spent(depth, pattern) / total:.0%}" for depth, (total, _) in runs.items()))
        show("views and concepts", f"{spent('full', 'view.*') / runs['schema'][0]:.0%} of a run at schema depth")

    def walls(self, count: int, flawed: int) -> Path:
        """A model of many walls, of which some have no height. It has no other fault."""
        sample = (ROOT / "sample-corpus/harbour-school/block-a.ifc").read_text()
        wall = "".join(re.findall(r"^#(?:39|4[0-8])=.*\n", sample, re.MULTILINE))
        wall = re.sub(r"#(39|4[0-8])\b", r"#{n}\1", wall).replace("1S0Mr", "2{mark}").replace("2.8)", "{height})")
        marks = ("".join(ALPHABET[n >> shift & 63] for shift in (0, 6, 12, 18)) for n in range(count))
        records = "".join(
            wall.format(n=n + 1, mark=mark, height="0." if n < flawed else "2.8") for n, mark in enumerate(marks)
        )
        members = "".join(f",#{n + 1}48" for n in range(count))
        path = self.scratch / f"walls-{count}-{flawed}.ifc"
        path.write_text(sample.replace("#58),#25);\n", f"#58{members}),#25);\n{records}"))
        return path

    def impact(self) -> None:
        """What impact and elements cost: beside a build without them (--before), and as findings grow."""
        sound = self.walls(200_000, 0)
        subprocess.run([self.binary, "check", sound, "--fail-on=warning"], check=True, capture_output=True)
        for name, path in [("a model without findings", sound), ("the corpus", self.plain)] if self.before else []:
            command = self.scan(path, "full")
            show(f"{name}, full: before and now", self.growth([str(self.before), *command[1:]], command))
        models = [self.walls(count, count) for count in (20_000, 200_000)]
        for cap in ("100", "0"):
            few, many = ([*self.scan(model, "full"), "--max-findings", cap] for model in models)
            show(f"20,000 and 200,000 lost walls, --max-findings {cap}", self.growth(few, many))

    def headers(self) -> None:
        """Header depth beside ripgrep."""
        folder = self.linked(20_000)
        for jobs in (1, 2):
            grep: Command = ["rg", "-m1", "-j", str(jobs), "FILE_SCHEMA", folder]
            ours, theirs = self.race([self.scan(folder, "header", jobs), grep])
            show(f"20,000 headers, --jobs {jobs}", f"{ours:.3f} s, rg {theirs:.3f} s: {ours / theirs:.2f} × as long")

    def large(self) -> None:
        """One model of 1 GB: threads, heap, growth, header depth and zipping."""
        model, tenth = self.large_model(10**9), self.large_model(10**8)
        size = model.stat().st_size
        for depth in ("syntax", "schema", "full"):
            one, two, small = self.race(
                [self.scan(model, depth), self.scan(model, depth, 2), self.scan(tenth, depth)], 3
            )
            heap = self.once(self.scan(model, depth, 2), watch=True).heap
            growth = one / small * tenth.stat().st_size / size * 10
            speed = f"{size / one / 1e6:.0f} MB/s, two threads {one / two:.2f} ×"
            show(f"1 GB model, {depth}", f"{speed}, heap {heap / size:.2f} × its size, {growth:.1f} × a tenth's time")
        big, small = self.race([self.scan(model, "header"), self.scan(self.files[0], "header")])
        show("header depth, 1 GB and a small model", f"{big * 1000:.0f} ms and {small * 1000:.0f} ms")
        packed = self.scratch / "tenth.ifczip"
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(tenth, "model.ifc")
        inflate: Command = [sys.executable, "-m", "zipfile", "--test", packed]
        times = self.race([self.scan(packed, "syntax"), self.scan(tenth, "syntax"), inflate], 3)
        show(
            "100 MB at syntax depth: zipped, plain, Python's zlib inflating alone",
            ", ".join(f"{t:.2f} s" for t in times),
        )

    def huge(self) -> None:
        """One model of 5 GB at full depth."""
        model = self.large_model(5 * 10**9)
        result = self.once(self.scan(model, "full", 2), watch=True)
        show("5 GB model, full, two threads", f"{result.seconds:.0f} s, heap {result.heap / 1e9:.2f} GB")
        model.unlink()

    def rerun(self) -> None:
        """A second run over an unchanged archive."""
        command = self.scan(self.linked(3_000), "full", 2)
        first, second = self.once(command).seconds, run(command).seconds
        show("3,000 models, full: first run, second", f"{first:.2f} s, {second:.3f} s: {second / first:.1%}")

    def share(self) -> None:
        """Storage on which each look at a file waits, and many folders that cannot be listed."""
        library, folder = self.scratch / "slow.so", self.scratch / "share"
        subprocess.run(["cc", "-shared", "-fPIC", ROOT / "scripts/slow_storage.c", "-o", library], check=True)
        for number in range(3000):
            (folder / str(number)).mkdir(parents=True)
            os.link(self.files[number % len(self.files)], folder / str(number) / "model.ifc")
        scan: Command = [self.binary, "scan", folder, "--depth", "header", "--out", self.out]
        slow: Command = ["env", f"LD_PRELOAD={library}", "STORAGE_DELAY=3000", *scan]
        times = self.race([[*slow, "-j1"], [*slow, "-j16"], slow], 1)
        show("3,000 headers at 3 ms a look: --jobs 1, --jobs 16, neither", ", ".join(f"{t:.1f} s" for t in times))
        for number in range(3000):
            (folder / str(number) / "documents").symlink_to("unmounted")
        quiet: Command = ["sh", "-c", '"$@" 2>/dev/null', "sh", *scan]
        first, second = self.once(quiet).seconds, run(quiet).seconds
        show("3,000 folders that cannot be listed: first run, second", f"{first:.2f} s, {second:.2f} s")

    def ids(self) -> None:
        """Full depth with an IDS of 800 specifications, beside ifctester."""
        script: Command = [sys.executable, ROOT / "scripts/compare_ids.py"]
        requirements, options = self.scratch / "large.ids", ["--bin", str(self.binary), f"--cache={self.scratch}/ids"]
        subprocess.run([*script, "write", "large", requirements], check=True)
        subprocess.run([*script, "speed", requirements, self.plain, *options], check=True)

    def geometry(self) -> None:
        """How the geometry rules grow with one shell or profile."""
        subprocess.run([sys.executable, ROOT / "scripts/geometry_scaling.py", "--bin", self.binary], check=True)

    def shell(self) -> None:
        """The heap of models that are a single shell, which is the worst case."""
        for name, faces in [("torus", 2 * 10**6), ("triangulated torus", 4 * 10**6)]:
            model = self.scratch / "shell.ifc"
            write_model(model, SHELLS[name](faces))
            size, heap = model.stat().st_size, self.once(self.scan(model, "full", 2), watch=True).heap
            show(f"one {name} of {size / 1e6:.0f} MB, full", f"heap {heap / size:.2f} × its size")

    def million(self) -> None:
        """Header depth over 100,000 and 1,000,000 files."""
        few, many = (self.once(self.scan(self.linked(n), "header", 2), watch=True) for n in (10**5, 10**6))
        times = f"{few.seconds:.1f} s, {many.seconds:.1f} s: {many.seconds / few.seconds:.1f} ×"
        show("100,000 and 1,000,000 headers", f"{times}, peak {many.resident / 1e6:.0f} MB")

    def revisions(self, count: int) -> Path:
        """Small models, each of 8 walls: series of four revisions, of which every tenth has a storey too high."""
        folder, model = self.scratch / f"revisions-{count}", Model("template")
        for _ in range(8):
            model.rooted("IFCWALL", "Wall", "$,$,$,$,$")
        template = model.file().decode()
        ids = re.findall(r"IFCWALL\('(.{22})'", template)
        for number in range(count):
            series, revision = divmod(number, 4)
            text = template.replace("2025-03-14", f"2025-0{revision + 1}-14")
            for wall, old in enumerate(ids):
                text = text.replace(old, f"1{series:019}{wall + revision:02}")
            text = text.replace(".ELEMENT.,$);\n#26", f".ELEMENT.,{float(series % 10 == 0)});\n#26")
            path = folder / str(number // 200) / f"{number}.ifc"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return folder

    def projects(self) -> None:
        """Schema depth over 100,000 and 1,000,000 models in series: in projects of 200, all in one, and merged."""
        results: dict[str, list[Measured]] = {}
        for count in (10**5, 10**6):
            folder = self.revisions(count)
            scan = [*self.scan(folder, "schema", 2), "--fail-on", "never"]
            results.setdefault("scan", []).append(self.once(scan, watch=True))
            with (self.out / "projects.csv").open(encoding="utf-8-sig") as table:
                rows = list(csv.DictReader(table))
            found = [sum(int(row[column]) for row in rows) for column in ("latest", "departures")]
            if found != [count // 4, count // 40]:
                raise SystemExit(f"{count} models gave {found[0]} series and {found[1]} departures")
            results.setdefault("merge", []).append(run([self.binary, "merge", self.out, "-o", self.out], watch=True))
            results.setdefault("as one project", []).append(run([*scan, "--project-depth", "0"], watch=True))
            shutil.rmtree(folder)
        for name, (few, many) in results.items():
            times = f"{few.seconds:.1f} s, {many.seconds:.1f} s: {many.seconds / few.seconds:.1f} ×"
            show(f"100,000 and 1,000,000 revisions, {name}", f"{times}, peak {many.resident / 1e6:.0f} MB")

    def report(self) -> None:
        """The dashboard of 100,000 models. It needs Chromium."""
        sample = (ROOT / "sample-corpus/harbour-school/block-a.ifc").read_text()
        faults = ["IFCPOLYLINE((#{0}9999,#7))", "IFCMATERIAL({0},$,$)", "IFCDIRECTION((nan,{0}.))", "IFCROOM({0})"]
        folder = self.scratch / "findings"
        for number in range(100_000):
            records = "".join(f"#{900 + n}={faults[n % 4].format(number + n)};\n" for n in range(40))
            path = folder / f"project-{number // 500}" / f"discipline model {number}.ifc"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(sample.replace("ENDSEC;\nEND", f"{records}ENDSEC;\nEND"))
        self.once(self.scan(folder, "schema", 2))
        self.show_page("100,000 models with 50 findings each")
        self.once(self.scan(self.linked(100_000), "full", 2))
        self.show_page("100,000 real models")

    def show_page(self, name: str) -> None:
        """The cost of the last run's page, and the seconds until Chromium has painted each view of it anew."""
        result, page = run([self.binary, "report", self.out], watch=True), self.out / "index.html"
        with sync_playwright() as playwright:
            browser, times = playwright.chromium.launch(executable_path=shutil.which("chromium")), []
            for view in ("overview", "projects", "issues", "models", "standards"):
                tab, start = browser.new_page(), time.perf_counter()
                tab.goto(f"{page.as_uri()}#{view}")
                named = tab.evaluate(
                    "new Promise(done => requestAnimationFrame(() => setTimeout(done, 0, listedCount)))"
                )
                times.append(time.perf_counter() - start)
                tab.close()
        built = f"{result.seconds:.1f} s, peak {result.resident / 1e6:.0f} MB, page {page.stat().st_size / 1e6:.1f} MB"
        show(
            f"report of {name}", f"{built}, naming {named:,}; opens in {times[0]:.1f} s, any view in {max(times):.1f} s"
        )


PARTS: list[Callable[[Bench], None]] = [
    Bench.throughput,
    Bench.ifcopenshell,
    Bench.profile,
    Bench.impact,
    Bench.headers,
    Bench.large,
    Bench.huge,
    Bench.rerun,
    Bench.share,
    Bench.million,
    Bench.projects,
    Bench.report,
    Bench.shell,
    Bench.geometry,
    Bench.ids,
]


def main() -> None:
    parts = {part.__name__: part for part in PARTS}
    listing = "\n".join(f"  {name:13} {part.__doc__}" for name, part in parts.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"parts:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="a folder of real models")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts), help="the parts to run")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/ifc-audit")
    parser.add_argument("--before", type=Path, help="an earlier build, for the part `impact`")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--keep", type=Path, help="a new folder to leave the generated inputs and the last run in")
    options = parser.parse_args()
    if options.keep:
        options.keep.mkdir(parents=True)
    with contextlib.nullcontext(options.keep) if options.keep else tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.bin.resolve(), options.before, options.corpus, Path(scratch).resolve(), options.rounds)
        print(f"{len(bench.files)} models, {bench.size / 1e6:.1f} MB\n\n| Measure | Result |\n| --- | --- |")
        for name in options.only:
            parts[name](bench)


if __name__ == "__main__":
    main()
