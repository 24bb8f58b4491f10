#!/usr/bin/env python3
"""Measure whole runs of ifc-audit beside its peers, on a folder of real models. Linux only.

The contestants take turns, and the files are in the page cache unless a part says otherwise.
"""

import argparse
import contextlib
import tempfile
from collections.abc import Callable
from pathlib import Path

from measuring import archives, models, peers, stages
from measuring.bench import ROOT, Bench, Builds

PARTS: list[Callable[[Bench], None]] = [
    peers.throughput,
    peers.ifcopenshell,
    stages.profile,
    stages.impact,
    peers.headers,
    models.large,
    models.huge,
    models.annotated,
    archives.rerun,
    archives.copies,
    archives.members,
    archives.cold,
    archives.share,
    archives.million,
    archives.projects,
    archives.report,
    models.shell,
    models.geometry,
    peers.ids,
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
    parser.add_argument("--trained", type=Path, help="a build by `release.py --train`, for throughput and headers")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--keep", type=Path, help="a new folder to leave the generated inputs and the last run in")
    options = parser.parse_args()
    builds = Builds(options.bin.resolve(), options.before, options.trained)
    if options.keep:
        options.keep.mkdir(parents=True)
    with contextlib.nullcontext(options.keep) if options.keep else tempfile.TemporaryDirectory() as scratch:
        bench = Bench(builds, options.corpus, Path(scratch).resolve(), options.rounds)
        print(f"{len(bench.files)} models, {bench.size / 1e6:.1f} MB\n\n| Measure | Result |\n| --- | --- |")
        for name in options.only:
            parts[name](bench)


if __name__ == "__main__":
    main()
