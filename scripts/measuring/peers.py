"""ifc-audit beside other programs."""

import hashlib
import os
import re
import subprocess
import sys

from .bench import ROOT, Bench, Command, ratios, show, spread

OPEN = """import sys, ifcopenshell, ifcopenshell.validate as validate
for path in open(sys.argv[1]).read().splitlines():
    try:
        model = ifcopenshell.open(path)
    except ifcopenshell.Error:
        continue
"""
VALIDATE = OPEN + "    validate.validate(model, validate.json_logger(), express_rules=True)"
IFCFAST = """import sys
from ifcfast import _core
for path in open(sys.argv[1]).read().splitlines():
    try:
        _core.index_ifc(path)
        print(path)
    except (_core.IfcfastError, ValueError, OSError):
        continue
"""


def throughput(bench: Bench) -> None:
    """Each depth beside the floor, ifc-lite and ifcfast, and on two threads, on the models that nothing is tuned on."""
    native = os.environ | {"RUSTFLAGS": "-C target-cpu=native"}
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT / "benches/peers", env=native, check=True)
    peer, files = ROOT / "benches/peers/target/release/peers", bench.listed(bench.held_out)
    size, depths = sum(path.stat().st_size for path in bench.held_out) / 1e6, ["syntax", "schema", "full"]
    commands: dict[str, Command] = {
        "read + memchr": [peer, "floor", files],
        "ifc-lite scanner": [peer, "scan", files],
        "ifc-lite parse": [peer, "parse", files],
        "ifcfast": ["env", "RAYON_NUM_THREADS=1", sys.executable, "-c", IFCFAST, files],
        "idle ifcfast": [sys.executable, "-c", IFCFAST, os.devnull],
    }
    for depth in depths:
        scan: Command = ["scan", "--files-from", files, "--depth", depth, "--out", bench.out]
        commands |= {depth: [bench.binary, *scan, "-j1"], f"{depth} on two": [bench.binary, *scan, "-j2"]}
        commands |= {f"{depth}, trained": [bench.trained, *scan, "-j1"]} if bench.trained else {}
    times = dict(zip(commands, bench.turns(list(commands.values())), strict=True))
    # A library is not to blame for the time that Python takes to load it, and gains nothing by refusing a file.
    taken = subprocess.run(commands["ifcfast"], capture_output=True, text=True, check=True).stdout.splitlines()
    share, loading = sum(map(os.path.getsize, taken)) / 1e6 / size, min(times["idle ifcfast"])
    times["ifcfast"] = [(seconds - loading) / share for seconds in times["ifcfast"]]
    show("Models", f"{len(bench.held_out)}, {size:.1f} MB; ifcfast reads {len(taken)}")
    for name in [name for name in commands if not name.startswith("idle") and not name.endswith("on two")]:
        own = times[name]
        figures = [f"{spread([size / seconds for seconds in own], 0)} MB/s"]
        figures += [f"{ratios(times[f'ifc-lite {work}'], own)} × {work}" for work in ("scanner", "parse")]
        figures += [f"two threads {ratios(own, times[f'{name} on two'])} ×"] if name in depths else []
        figures += [f"{ratios(times[name.split(',')[0]], own)} × untrained"] if name.endswith("trained") else []
        show(name, ", ".join(figures))


def ifcopenshell(bench: Bench) -> None:
    """IfcOpenShell opening the IFC2X3 and IFC4 models, and validating a sample, since each takes seconds."""
    official = [path for path in bench.files if re.search(rb"\(\s*'IFC(2X3|4)'\s*\)", path.read_bytes()[:9000])]
    small = [path for path in official if 100_000 < path.stat().st_size < 600_000]
    sample = sorted(small, key=lambda path: hashlib.sha256(path.read_bytes()).digest())[:8]
    for name, script, models in [("open", OPEN, official), ("validate with WHERE rules", VALIDATE, sample)]:
        files, size = bench.listed(models), sum(path.stat().st_size for path in models) / 1e6
        scan: Command = [bench.binary, "scan", "--files-from", files, "--depth", "schema", "-j1", "-o", bench.out]
        (theirs,), (ours,) = bench.race([[sys.executable, "-c", script, files]], 1), bench.race([scan])
        show(f"IfcOpenShell {name}, {size:.1f} MB", f"{size / theirs:.2f} MB/s, schema depth {size / ours:.0f} MB/s")


def headers(bench: Bench) -> None:
    """Header depth beside ripgrep."""
    folder = bench.linked(20_000)
    for jobs in (1, 2):
        grep: Command = ["rg", "-m1", "-j", str(jobs), "FILE_SCHEMA", folder]
        show(f"20,000 headers, --jobs {jobs}: rg, ifc-audit", bench.growth(grep, bench.scan(folder, "header", jobs)))
        if bench.trained:
            show("the same, trained", bench.growth(grep, [bench.trained, *bench.scan(folder, "header", jobs)[1:]]))


def ids(bench: Bench) -> None:
    """Full depth with an IDS of 800 specifications, beside ifctester."""
    script: Command = [sys.executable, ROOT / "scripts/compare_ids.py"]
    requirements, options = bench.scratch / "large.ids", ["--bin", str(bench.binary), f"--cache={bench.scratch}/ids"]
    subprocess.run([*script, "write", "large", requirements], check=True)
    subprocess.run([*script, "speed", requirements, bench.plain, *options], check=True)
