"""Many files, and the storage that they are on."""

import csv
import json
import os
import re
import shutil
import statistics
import subprocess
import time
import zipfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from samples.model import Model

from .bench import ROOT, Bench, Command, Measured, ratios, run, show


def tenfold(bench: Bench, are_distinct: bool) -> Path:
    """Each model ten times, either as it is or with more line ends after it each time."""
    folder = bench.scratch / f"tenfold-{are_distinct}"
    for number in range(0 if folder.exists() else 10):
        (folder / str(number)).mkdir(parents=True)
        for path in bench.files:
            (folder / str(number) / path.name).write_bytes(path.read_bytes() + b"\n" * (number if are_distinct else 0))
    return folder


def copies(bench: Bench) -> None:
    """Each model ten times, beside as many that differ."""
    distinct, identical = (bench.scan(tenfold(bench, are_distinct), "full", 2) for are_distinct in (True, False))
    show("each model ten times, full: distinct, identical", bench.growth(distinct, identical))


def members(bench: Bench) -> None:
    """The corpus as one zip, on one thread and on two."""
    packed = bench.scratch / "delivery.zip"
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in bench.files:
            archive.write(path, path.name)
    for depth in ("syntax", "full"):
        show(f"one zip, {depth}: two threads, one", bench.growth(*(bench.scan(packed, depth, n) for n in (2, 1))))


def cold(bench: Bench) -> None:
    """Files that are not in the page cache, beside reading them alone and checking them from the cache."""
    paths = sorted(tenfold(bench, True).rglob("*.ifc"))

    def uncached(command: Command) -> float:
        os.sync()
        for path in paths:
            with path.open("rb") as file:
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        return bench.once(command).seconds

    for depth in ("syntax", "full"):
        scan: Command = [bench.binary, "scan", paths[0].parents[1], "--depth", depth, "--out", bench.out]
        rounds = [(uncached(["cat", *paths]), uncached(scan), bench.once(scan).seconds) for _ in range(bench.rounds)]
        reading, both, checking = zip(*rounds, strict=True)
        times = ", ".join(f"{statistics.median(column):.2f} s" for column in (reading, checking, both))
        longer = list(map(max, reading, checking))
        show(f"cold cache, {depth}: reading, checking, both", f"{times}: {ratios(both, longer)} × the longer")


def rerun(bench: Bench) -> None:
    """A second run over an unchanged archive, and a third under a new policy."""
    command, policy = bench.scan(tenfold(bench, True), "full", 2), bench.scratch / "policy.toml"
    first, second = bench.once(command).seconds, run(command).seconds
    show("each model ten times, full: first run, second", f"{first:.2f} s, {second:.3f} s: {second / first:.1%}")
    policy.write_text("severity = { 'header.*' = 'warning' }\nwaiver = [{ rule = 'IFC106', reason = 'agreed' }]")
    third = run([*command, "--policy", policy]).seconds
    read = json.loads((bench.out / "run.json").read_text())["counts"]["audited"]
    show("the same with new severities and a waiver", f"{third:.2f} s: {third / first:.0%}, {read} files read")


def share(bench: Bench) -> None:
    """Storage on which each look at a file waits, and many folders that cannot be listed."""
    library, folder = bench.scratch / "slow.so", bench.scratch / "share"
    subprocess.run(["cc", "-shared", "-fPIC", ROOT / "scripts/slow_storage.c", "-o", library], check=True)
    for number in range(3000):
        (folder / str(number)).mkdir(parents=True)
        os.link(bench.files[number % len(bench.files)], folder / str(number) / "model.ifc")
    scan: Command = [bench.binary, "scan", folder, "--depth", "header", "--out", bench.out]
    slow: Command = ["env", f"LD_PRELOAD={library}", "STORAGE_DELAY=3000", *scan]
    times = bench.race([[*slow, "-j1"], [*slow, "-j16"], slow], 1)
    show("3,000 headers at 3 ms a look: --jobs 1, --jobs 16, neither", ", ".join(f"{t:.1f} s" for t in times))
    for number in range(3000):
        (folder / str(number) / "documents").symlink_to("unmounted")
    quiet: Command = ["sh", "-c", '"$@" 2>/dev/null', "sh", *scan]
    first, second = bench.once(quiet).seconds, run(quiet).seconds
    show("3,000 folders that cannot be listed: first run, second", f"{first:.2f} s, {second:.2f} s")


def million(bench: Bench) -> None:
    """Header depth over 100,000 and 1,000,000 files."""
    few, many = (bench.once(bench.scan(bench.linked(n), "header", 2), watch=True) for n in (10**5, 10**6))
    times = f"{few.seconds:.1f} s, {many.seconds:.1f} s: {many.seconds / few.seconds:.1f} ×"
    show("100,000 and 1,000,000 headers", f"{times}, peak {many.resident / 1e6:.0f} MB")


def revisions(bench: Bench, count: int) -> Path:
    """Small models, each of 8 walls: series of four revisions, of which every tenth has a storey too high."""
    folder, model = bench.scratch / f"revisions-{count}", Model("template")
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


def projects(bench: Bench) -> None:
    """Schema depth over 100,000 and 1,000,000 models in series: in projects of 200, all in one, and merged."""
    results: dict[str, list[Measured]] = {}
    for count in (10**5, 10**6):
        folder = revisions(bench, count)
        scan = [*bench.scan(folder, "schema", 2), "--fail-on", "never"]
        results.setdefault("scan", []).append(bench.once(scan, watch=True))
        with (bench.out / "projects.csv").open(encoding="utf-8-sig") as table:
            rows = list(csv.DictReader(table))
        found = [sum(int(row[column]) for row in rows) for column in ("latest", "departures")]
        if found != [count // 4, count // 40]:
            raise SystemExit(f"{count} models gave {found[0]} series and {found[1]} departures")
        results.setdefault("merge", []).append(run([bench.binary, "merge", bench.out, "-o", bench.out], watch=True))
        results.setdefault("as one project", []).append(run([*scan, "--project-depth", "0"], watch=True))
        shutil.rmtree(folder)
    for name, (few, many) in results.items():
        times = f"{few.seconds:.1f} s, {many.seconds:.1f} s: {many.seconds / few.seconds:.1f} ×"
        show(f"100,000 and 1,000,000 revisions, {name}", f"{times}, peak {many.resident / 1e6:.0f} MB")


def report(bench: Bench) -> None:
    """The dashboard of 100,000 models. It needs Chromium."""
    sample = (ROOT / "sample-corpus/harbour-school/block-a.ifc").read_text()
    faults = ["IFCPOLYLINE((#{0}9999,#7))", "IFCMATERIAL({0},$,$)", "IFCDIRECTION((nan,{0}.))", "IFCROOM({0})"]
    folder = bench.scratch / "findings"
    for number in range(100_000):
        records = "".join(f"#{900 + n}={faults[n % 4].format(number + n)};\n" for n in range(40))
        path = folder / f"project-{number // 500}" / f"discipline model {number}.ifc"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(sample.replace("ENDSEC;\nEND", f"{records}ENDSEC;\nEND"))
    bench.once(bench.scan(folder, "schema", 2))
    show_page(bench, "100,000 models with 50 findings each")
    bench.once(bench.scan(bench.linked(100_000), "full", 2))
    show_page(bench, "100,000 real models")


def show_page(bench: Bench, name: str) -> None:
    """The cost of the last run's page, and the seconds until Chromium has painted each view of it anew."""
    result, page = run([bench.binary, "report", bench.out], watch=True), bench.out / "index.html"
    with sync_playwright() as playwright:
        browser, times = playwright.chromium.launch(executable_path=shutil.which("chromium")), []
        for view in ("overview", "projects", "issues", "models", "standards"):
            tab, start = browser.new_page(), time.perf_counter()
            tab.goto(f"{page.as_uri()}#{view}")
            named = tab.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 0, listedCount)))")
            times.append(time.perf_counter() - start)
            tab.close()
    built = f"{result.seconds:.1f} s, peak {result.resident / 1e6:.0f} MB, page {page.stat().st_size / 1e6:.1f} MB"
    show(f"report of {name}", f"{built}, naming {named:,}; opens in {times[0]:.1f} s, any view in {max(times):.1f} s")
