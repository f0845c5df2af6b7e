"""Finding a square matrix in a sheet, with or without the names of its stages."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from cohorta.arrays import Array
from cohorta.demography.matrix import MAX_STAGES
from cohorta.errors import InputError, excerpt, suggest
from cohorta.inputs.life_tables import is_total
from cohorta.inputs.spreadsheet import Cell, Sheet


@dataclass(frozen=True)
class NamedMatrix:
    """A matrix from a file. It serves wherever an array does.

    Attributes
    ----------
    values : array
        Columns are "from", and rows are "to".
    stages : tuple of str
        Empty if the file names none.

    Examples
    --------
    >>> import cohorta
    >>> cohorta.read_matrix("plant.csv").stages
    ('seed', 'rosette', 'flowering')
    """

    values: Array
    stages: tuple[str, ...]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype=dtype, copy=copy)

    def ordered_like(self, other: "NamedMatrix") -> Array:
        """The values with the stages in the order of `other`, if both name them."""
        if not self.stages or len(self.stages) != len(other.stages):
            return self.values
        for name in self.stages:
            if name not in other.stages:
                raise InputError(
                    f"the matrix has no stage {excerpt(name)}. {suggest(name, other.stages)}"
                )
        order = [self.stages.index(name) for name in other.stages]
        return self.values[np.ix_(order, order)]


def find_matrix(sheet: Sheet) -> NamedMatrix:
    margin = min((_indent(row) for row in sheet.rows if _count(row)), default=0)
    rows = [row[margin:] for row in sheet.rows if len(row) > margin]
    widest = max(map(_count, rows))
    # A title may hold a number, and a note may follow the matrix.
    data = [i for i, row in enumerate(rows) if _count(row) > (widest > 2 and not row[0].numeric)]
    if not data:
        raise InputError(
            f"{sheet.path}: holds no numbers that can be read. Give a life table headed x, lx, bx, "
            "or a square matrix."
        )
    body = [row for row in rows[data[0] : data[-1] + 1] if not is_total(row[0].text)] or [rows[-1]]
    header = rows[data[0] - 1] if data[0] else []
    if _numbered_header(body):
        header, *body = body
    named = all(not row[0].numeric for row in body) or _numbered_rows(body, header)
    labels = [row[0] for row in body] if named else _names_on_the_right(body, header)
    body = _without_extras([row[named:] for row in body], header[named:])
    _require_square(sheet, body, [row[0].line for row in rows[data[0] :]])
    values = np.reshape(sheet.numbers([cell for row in body for cell in row]), (len(body), -1))
    if (bad := np.argwhere(~((values >= 0) & (values < 1e100)))).size:
        i, j = bad[0]
        raise sheet.error(
            body[i][j], f"{excerpt(body[i][j].text)} is not allowed. A rate is zero or positive."
        )
    # R writes no cell above the row names.
    titles = [
        c for c in header if c.text and (len(header) == len(body) or c.column > margin + named)
    ]
    return _named(sheet, values, labels, titles[: len(body)] if len(titles) >= len(body) else [])


def _count(row: list[Cell]) -> int:
    return sum(cell.numeric for cell in row)


def _indent(row: list[Cell]) -> int:
    return next(index for index, cell in enumerate(row) if cell.text)


def _is_numbering(cells: list[Cell]) -> bool:
    texts = [cell.text for cell in cells]
    return any(texts == [str(first + i) for i in range(len(texts))] for first in (0, 1))


def _numbered_header(body: list[list[Cell]]) -> bool:
    """Whether the first row is stage names that happen to be numbers."""
    first, *rest = body
    if not first[0].numeric and [c.text for c in first[1:]] == [row[0].text for row in rest]:
        return bool(rest)
    return len(first) == len(rest) and _is_numbering(first)


def _numbered_rows(body: list[list[Cell]], header: list[Cell]) -> bool:
    firsts = [row[0] for row in body]
    repeated = [cell.text for cell in header[1:]] == [cell.text for cell in firsts]
    wider = all(_count(row) == len(body) + 1 for row in body)
    return wider and (repeated or (len(body) > 1 and _is_numbering(firsts)))


def _names_on_the_right(body: list[list[Cell]], header: list[Cell]) -> list[Cell]:
    """The last column, if it holds the header's names and so gives the order of the rows."""
    last = [row[-1] for row in body if not row[-1].numeric]
    return last if len(last) == len(body) and _texts(last) <= _texts(header) else []


def _texts(cells: list[Cell]) -> set[str]:
    return {cell.text for cell in cells}


def _without_extras(body: list[list[Cell]], header: list[Cell]) -> list[list[Cell]]:
    """Drop columns of notes, and a column of totals, to the right of the square."""
    size = len(body)
    totals = {cell.column for cell in header if is_total(cell.text)}
    return [
        row[:size] if all(not c.numeric or c.column in totals for c in row[size:]) else row
        for row in body
    ]


def _require_square(sheet: Sheet, body: list[list[Cell]], lines: list[int]) -> None:
    widths = [len(row) for row in body]
    usual = len(body) if len(body) in widths else max(widths, key=widths.count)
    for row, line in zip(body, lines, strict=False):
        if len(row) != usual:
            raise InputError(
                f"{sheet.path}, line {row[0].line if row else line}: the matrix is ragged: this "
                f"row has {len(row)} entries and others have {usual}. Write every entry, zeros too."
            )
    if not usual == len(body) <= MAX_STAGES:
        raise InputError(
            f"{sheet.path}: {len(body)} row(s) of {usual} entries. A projection matrix is square, "
            f"within the limit of {MAX_STAGES} stages; a life table needs the headings x, lx, bx."
        )


def _named(sheet: Sheet, values: Array, labels: list[Cell], titles: list[Cell]) -> NamedMatrix:
    for cells in (labels, titles):
        seen = set()
        for cell in cells:
            if cell.text in seen:
                raise sheet.error(
                    cell, f"the stage {excerpt(cell.text)} is duplicated. Rename one."
                )
            seen.add(cell.text)
    rows, columns = ([cell.text for cell in cells] for cells in (labels, titles))
    if rows and sorted(rows) == sorted(columns):
        values = values[:, [columns.index(name) for name in rows]]
    return NamedMatrix(values, tuple(rows or columns))
