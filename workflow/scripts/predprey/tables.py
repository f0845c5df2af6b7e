"""The special points of each figure."""

import re
from pathlib import Path

from cohorta import Curve, SpecialPoint
from cohorta.study import Cell, Claimed, Column, Table, read_record, write_tables
from workflow.scripts.predprey.records import Branches, Continued, CycleFamily

_COLUMNS = [
    Column("figure", "Figure"),
    Column("branch", "Branch"),
    Column("point", "Point"),
    Column("parameter", "Parameter", ".9f"),
    Column("second", "Second", ".9f"),
    Column("period", "Period", ".7f"),
]
_PRINTED = [
    ("3_1", "branch_point", "r1 at label 2"),
    ("3_5", "hopf", "r1 at the Hopf point"),
    ("3_6", "hopf", "r2 at the Hopf point"),
    ("3_8", "branch_point", "s at label 2"),
    ("3_9", "s_lower", "least s with a Hopf point at r1>=0"),
    ("3_9", "s_upper", "greatest s with a Hopf point at r1>=0"),
    ("3_9", "tip_r1", "r1 at the turning point"),
    ("3_9", "tip_s", "s at the turning point"),
]


def tabulate(data: Path, ledger: Path, tables: list[Path]) -> None:
    found = read_record(data, Continued)
    points = {name: _of_diagram(d, found.families.get(name)) for name, d in found.diagrams.items()}
    points |= {name: _of_curve(curve) for name, curve in found.curves.items()}
    rows = [
        [name.replace("_", "."), *row]
        for name in sorted(points, key=_in_order)
        for row in points[name]
    ]
    printed: list[list[Cell]] = [
        [f"Figure {key.replace('_', '.')}", quantity, Claimed(f"predprey.figure_{key}.{name}")]
        for key, name, quantity in _PRINTED
    ]
    columns = [Column("where", "Where"), Column("quantity", "Quantity"), Column("value", "Value")]
    made = {
        "special_points": Table("Special points, figure by figure", _COLUMNS, rows),
        "printed_points": Table("The printed bifurcation values", columns, printed),
    }
    write_tables(tables, made, ledger)


def _in_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(3), name)


def _clean(value: float) -> float:
    return round(float(value), 11) + 0.0  # a zero is printed without a sign


def _of_diagram(found: Branches, family: CycleFamily | None) -> list[list[Cell]]:
    owned: list[tuple[str, SpecialPoint]] = [
        (b.kind if "D" in found.names else "", p) for b in found.branches for p in b.points
    ]
    owned += [("cycles", point) for point in (family.points if family else ())]
    rows: dict[tuple[str, float, float], list[Cell]] = {}
    for branch, p in owned:
        name = f"{p.criticality} Hopf" if p.kind == "hopf" else p.kind
        key = (name, round(p.parameter, 7), round(sum(p.state), 4))  # a crossing is listed once
        rows.setdefault(key, [branch, name, _clean(p.parameter), None, p.period])
    return list(rows.values())


def _of_curve(curve: Curve) -> list[list[Cell]]:
    points = [("end", curve.parameters[index]) for index in (0, -1)]
    points += [(f"turn in {p.turning}", p.parameters) for p in curve.turning_points]
    return [["Hopf curve", name, *map(_clean, values), None] for name, values in points]
