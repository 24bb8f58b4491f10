#!/usr/bin/env python3
"""Measure how the time of the geometry rules grows with the size of one shell or profile.

Each shape is generated at a size and at a tenth of it. A ratio near 10 is linear, and one near 100 quadratic.
"""

import argparse
import csv
import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

Point = tuple[float, float]
Records = Iterator[str]

RULES = ["BRP002", "BRP003", "GEM001", "GEM111", "GEM112", "GEM113", "SWE001"]
HEAD = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [DesignTransferView_V1.0]'),'2;1');
FILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#2=IFCCARTESIANPOINT((0.,0.,0.));
#3=IFCAXIS2PLACEMENT3D(#2,$,$);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-7,#3,$);
#5=IFCSHAPEREPRESENTATION(#4,'Body',$,(#1));
#6=IFCDIRECTION((0.,0.,1.));
"""
PROFILE = "#1=IFCEXTRUDEDAREASOLID(#7,$,#6,1.);\n#7=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#8);"
FIRST = 10


def coordinates(point: tuple[float, ...]) -> str:
    return "(" + ",".join(f"{value:.9f}" for value in point) + ")"


def references(numbers: list[int]) -> str:
    return "(" + ",".join(f"#{number}" for number in numbers) + ")"


def polar(radius: float, angle: float) -> Point:
    return radius * math.cos(angle), radius * math.sin(angle)


def circle(size: int) -> list[Point]:
    return [polar(size, math.tau * step / size) for step in range(size)]


def star(size: int) -> list[Point]:
    return [polar(size * (1000 if step % 2 else 1), math.tau * step / size) for step in range(size)]


def spiral(size: int) -> list[Point]:
    """A band with four corners a turn, so that the box of each edge holds parts of all smaller turns."""
    turns = range(size // 2)
    return [polar(10 + step, step * math.pi / 2) for step in turns] + [
        polar(8 + step, step * math.pi / 2) for step in reversed(turns)
    ]


def comb(size: int, slant: float = 0) -> list[Point]:
    """Teeth as long as the comb is wide."""
    teeth = [(step % 2 * size, step + step % 2 * size * slant) for step in range(size - 3)]
    return [*teeth, (-1, size), (-1, 0)]


def diagonals(size: int) -> list[Point]:
    return comb(size, slant=1)


def equal_points(size: int) -> list[Point]:
    return [(1, 1)] * size


def polyline(points: list[Point]) -> Records:
    yield PROFILE
    yield f"#8=IFCPOLYLINE({references([*range(FIRST, FIRST + len(points)), FIRST])});"
    for number, point in enumerate(points, FIRST):
        yield f"#{number}=IFCCARTESIANPOINT({coordinates(point)});"


def arcs(size: int) -> Records:
    """A scalloped ring, as an indexed poly curve."""
    points = [polar(size + step % 2 / 4, math.tau * step / size) for step in range(size)]
    segments = (f"IFCARCINDEX(({first},{first + 1},{(first + 1) % size + 1}))" for first in range(1, size, 2))
    yield PROFILE
    yield f"#8=IFCINDEXEDPOLYCURVE(#9,({','.join(segments)}),$);"
    yield f"#9=IFCCARTESIANPOINTLIST2D(({','.join(map(coordinates, points))}));"


Mesh = tuple[list[tuple[float, float, float]], list[list[int]]]


def torus(size: int) -> Mesh:
    """Flat quadrilaterals."""
    side = math.isqrt(size)
    rings = [polar(1000, math.tau * step / side) for step in range(side)]
    points = [(*polar(3000 + out, math.tau * step / side), up) for step in range(side) for out, up in rings]
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    cells = ((row, column) for row in range(side) for column in range(side))
    return points, [[(row + i) % side * side + (column + j) % side for i, j in corners] for row, column in cells]


def cone(size: int) -> Mesh:
    """One vertex that every face but one meets at, and one face with nearly every vertex."""
    points = [(x, y, 0.0) for x, y in circle(size)] + [(0.0, 0.0, 1.0)]
    return points, [[step, (step + 1) % size, size] for step in range(size)] + [list(reversed(range(size)))]


def collapsed(size: int) -> Mesh:
    points, faces = torus(size)
    return [(1.0, 1.0, 1.0)] * len(points), faces


def brep(mesh: Mesh) -> Records:
    points, faces = mesh
    for number, point in enumerate(points, FIRST):
        yield f"#{number}=IFCCARTESIANPOINT({coordinates(point)});"
    numbers = range(FIRST + len(points), FIRST + len(points) + 3 * len(faces), 3)
    for number, face in zip(numbers, faces, strict=True):
        yield f"#{number + 2}=IFCPOLYLOOP({references([FIRST + corner for corner in face])});"
        yield f"#{number + 1}=IFCFACEOUTERBOUND(#{number + 2},.T.);\n#{number}=IFCFACE((#{number + 1}));"
    yield f"#1=IFCFACETEDBREP(#7);\n#7=IFCCLOSEDSHELL({references(list(numbers))});"


def triangulated(size: int) -> Records:
    points, faces = torus(size // 2)
    triangles = (f"({a + 1},{b + 1},{c + 1}),({a + 1},{c + 1},{d + 1})" for a, b, c, d in faces)
    yield f"#1=IFCTRIANGULATEDFACESET(#7,$,.T.,({','.join(triangles)}),$);"
    yield f"#7=IFCCARTESIANPOINTLIST3D(({','.join(map(coordinates, points))}));"


SHELLS: dict[str, Callable[[int], Records]] = {
    "torus": lambda size: brep(torus(size)),
    "cone": lambda size: brep(cone(size)),
    "collapsed shell": lambda size: brep(collapsed(size)),
    "triangulated torus": triangulated,
}
PROFILES: dict[str, Callable[[int], Records]] = {
    "circle": lambda size: polyline(circle(size)),
    "star": lambda size: polyline(star(size)),
    "spiral": lambda size: polyline(spiral(size)),
    "comb": lambda size: polyline(comb(size)),
    "long diagonals": lambda size: polyline(diagonals(size)),
    "equal points": lambda size: polyline(equal_points(size)),
    "arcs": arcs,
}


def write_model(path: Path, records: Records) -> None:
    with path.open("w") as file:
        file.write(HEAD)
        file.writelines(f"{record}\n" for record in records)
        file.write("ENDSEC;\nEND-ISO-10303-21;\n")


def measure(binary: Path, records: Records, repeats: int) -> tuple[float, list[str]]:
    """The least time of the geometry rules together, in milliseconds, and those that did not pass."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.ifc")
        write_model(model, records)
        times = []
        for repeat in range(repeats):
            # A folder that holds a run of the same model would be resumed, not measured.
            run = Path(folder, f"run-{repeat}")
            command = [str(binary), "scan", "--jobs=1", "--rule-times", "--fail-on=never", f"--out={run}", str(model)]
            lines = subprocess.run(command, check=True, capture_output=True, text=True).stderr.splitlines()
            spent = {rule: float(time) for time, _, rule in (line.partition(" ms  ") for line in lines) if rule}
            times.append(sum(spent[rule] for rule in RULES))
        with (run / "checks.csv").open(encoding="utf-8-sig", newline="") as table:
            failed = [row["rule"] for row in csv.DictReader(table) if row["rule"] in RULES and row["outcome"] != "pass"]
    return min(times), failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("target/release/ifc-audit"))
    parser.add_argument("--faces", type=int, default=1_000_000, help="faces of the larger shell")
    parser.add_argument("--points", type=int, default=100_000, help="points of the larger profile")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    print("| Shape | Size | A tenth, ms | Full size, ms | Ratio | Fails |\n| --- | ---: | ---: | ---: | ---: | --- |")
    for shapes, size in (PROFILES, options.points), (SHELLS, options.faces):
        for name, generate in shapes.items():
            small, _ = measure(options.bin, generate(size // 10), options.repeats)
            large, failed = measure(options.bin, generate(size), options.repeats)
            cells = [name, f"{size:,}", f"{small:.1f}", f"{large:.0f}", f"{large / small:.1f}"]
            print("|", " | ".join([*cells, ", ".join(failed)]), "|", flush=True)


if __name__ == "__main__":
    main()
