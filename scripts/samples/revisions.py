"""A project of three disciplines with revisions, in which the latest ducts lie a kilometre from the building."""

from .model import DUCTLING, GIRDERWORKS, PLUMBLINE_11, PLUMBLINE_12, Exporter, Model, edited


def issue(name: str, exporter: Exporter, month: int, walls: int, east: float = 0) -> bytes:
    """Models of one name share their GlobalIds, as far as they have the same elements."""
    model = Model(name, exporter=exporter)
    model.time_stamp = f"2025-{month:02}-14T09:26:53"
    for number in range(walls):
        model.element("IFCWALL", f"Wall {number + 1}", model.box(8, 0.3, 2.8))
    site = f"IFCLOCALPLACEMENT($,{model.origin})"
    if east:
        model.records[model.records.index(site)] = f"IFCLOCALPLACEMENT($,{model.axes(east, 0, 0)})"
    return model.file()


def with_empty_list(content: bytes) -> bytes:
    """A fault of Plumbline 11 that release 12 has mended."""
    return edited(content, "'SweptSolid',(#32)", "'SweptSolid',()")


def samples() -> dict[str, bytes]:
    files = {
        "RVL-ARC-shell_P01.ifc": with_empty_list(issue("shell", PLUMBLINE_11, 2, 4)),
        "RVL-ARC-shell_P02.ifc": with_empty_list(issue("shell", PLUMBLINE_11, 4, 5)),
        "RVL-ARC-shell_P03.ifc": issue("shell", PLUMBLINE_12, 6, 6),
        "RVL-ARC-interior_P01.ifc": with_empty_list(issue("interior", PLUMBLINE_11, 3, 3)),
        "RVL-ARC-interior_P02.ifc": issue("interior", PLUMBLINE_12, 6, 3),
        "RVL-STR-frame_P01.ifc": issue("frame", GIRDERWORKS, 3, 4),
        "RVL-MEP-ducts_P01.ifc": issue("ducts", DUCTLING, 4, 3),
        "RVL-MEP-ducts_P02.ifc": issue("ducts", DUCTLING, 7, 4, east=1000),
    }
    return {f"riverside-library/{name}": content for name, content in files.items()}
