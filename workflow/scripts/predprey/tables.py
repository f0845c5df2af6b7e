"""The special points of each figure."""

import re
from pathlib import Path
from typing import Any

from cohorta.files import read_json
from cohorta.ledger.rows import read_ledger
from cohorta.study import Cell, Claimed, Column, Table, write_tables

_COLUMNS = [
    Column("figure", "Figure"),
    Column("branch", "Branch"),
    Column("point", "Point"),
    Column("parameter", "Parameter", ".9f"),
    Column("second", "Second", ".9f"),
    Column("period", "Period", ".7f"),
]


def tabulate(data: Path, ledger: Path, tables: list[Path]) -> None:
    entries = read_ledger(ledger)
    rows = [
        [name.replace("_", "."), *row]
        for name, found in sorted(read_json(data).items(), key=lambda item: _in_order(item[0]))
        for row in (_of_diagram(found) if "branches" in found else _of_curve(found))
    ]
    printed: list[list[Cell]] = [
        [e.where, e.quantity, Claimed(e.id)] for e in entries.values() if e.kind == "number"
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
    return round(value, 11) + 0.0  # a zero is printed without a sign


def _of_diagram(found: dict[str, Any]) -> list[list[Cell]]:
    owned = [
        (b["kind"] if "D" in found["names"] else "", p)
        for b in found["branches"]
        for p in b["points"]
    ]
    owned += [("cycles", point) for point in found.get("cycle_points", ())]
    rows: dict[tuple[str, float, float], list[Cell]] = {}
    for branch, p in owned:
        name = f"{p['criticality']} Hopf" if p["kind"] == "hopf" else p["kind"]
        key = (name, round(p["parameter"], 7), round(sum(p["state"]), 4))
        rows.setdefault(key, [branch, name, _clean(p["parameter"]), None, p["period"]])
    return list(rows.values())


def _of_curve(found: dict[str, Any]) -> list[list[Cell]]:
    points = [("end", found["parameters"][index]) for index in (0, -1)]
    points += [(f"turn in {p['turning']}", p["parameters"]) for p in found["turning_points"]]
    return [["Hopf curve", name, *map(_clean, values), None] for name, values in points]
