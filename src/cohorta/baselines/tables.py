"""Comparing two tables, cell by cell."""

import numpy as np

from cohorta.arrays import Array
from cohorta.baselines.changes import Change
from cohorta.baselines.noise import Noise, rounding
from cohorta.baselines.sheets import Sheet, number

RELATIVE = 1e-5
_OF_COLUMN = 1e-8


def compare_tables(old: Sheet, new: Sheet, noise: Noise) -> list[Change]:
    if old.header != new.header:
        return [Change("the header", ",".join(old.header), ",".join(new.header))]
    changes = []
    if len(old.rows) != len(new.rows):
        changes.append(Change("the number of rows", str(len(old.rows)), str(len(new.rows))))
    before, after = _numbers(old), _numbers(new)
    floors = _floors(old, before) + [noise.get(("", name), 0.0) for name in old.header]
    shared = slice(min(len(before), len(after)))
    close = np.abs(after[shared] - before[shared]) <= RELATIVE * np.abs(before[shared]) + floors
    for row, column in np.argwhere(~close).tolist():
        was, now = old.rows[row][column], new.rows[row][column]
        if was != now:
            name = old.header[column] or f"column {column + 1}"
            changes.append(Change(f"row {row + 1}, {name}", was, now))
    return changes


def rounding_columns(table: Sheet) -> list[str]:
    """The columns that are not zero, but are taken for rounding."""
    numbers = _numbers(table)
    faint = (_largest(numbers) > 0) & (_largest(numbers) <= _floors(table, numbers))
    return [f"column {name}" for name, taken in zip(table.header, faint, strict=True) if taken]


def _floors(table: Sheet, numbers: Array) -> Array:
    """Each column's absolute tolerance. One that holds text too has no common scale, and none."""
    largest = _largest(numbers)
    level = rounding(largest.max(initial=0))
    floors = np.where(largest <= level, level, _OF_COLUMN * largest)
    for row, column in np.argwhere(np.isnan(numbers)).tolist():
        if table.rows[row][column].lower().lstrip("-") not in ("", "nan", "inf"):
            floors[column] = 0
    return floors


def _numbers(table: Sheet) -> Array:
    values = [number(cell) for row in table.rows for cell in row]
    return np.reshape(values, (len(table.rows), len(table.header)))


def _largest(numbers: Array) -> Array:
    return np.nan_to_num(np.abs(numbers)).max(axis=0, initial=0)
