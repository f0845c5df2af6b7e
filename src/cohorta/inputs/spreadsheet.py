"""CSV, TSV and xlsx files as rows of cells, and their numbers in the file's own notation."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from cohorta.errors import InputError, excerpt
from cohorta.files import MEGABYTE, read_bytes, read_text

MAX_BYTES = 32 * MEGABYTE
MAX_ROWS = 20_000
MAX_COLUMNS = 2100

_DELIMITERS = ("\t", ";", ",", "|", " ")
_GROUPING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_NUMBER = re.compile(
    r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+|[1-9][0-9]{0,2}(?P<group>[.,])[0-9]{3}"
    r"((?P=group)[0-9]{3})*((?!(?P=group))[.,][0-9]+)?)([eE][+-]?[0-9]{1,3})?( ?%)?"
)
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


@dataclass(frozen=True)
class Cell:
    """`value` is set where a workbook stored a number, so that no notation is in doubt."""

    text: str
    line: int
    column: int
    value: float | None = None

    @property
    def numeric(self) -> bool:
        return self.value is not None or bool(_NUMBER.fullmatch(_compact(self.text)))


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, each without its empty cells on the right."""

    path: Path
    rows: list[list[Cell]]
    delimiter: str = ""

    def error(self, cell: Cell, problem: str) -> InputError:
        return InputError(f"{self.path}, line {cell.line}, column {cell.column}: {problem}")

    def numbers(self, cells: list[Cell]) -> list[float]:
        """The cells' values. Together they show whether '.' or ',' marks the decimals."""
        for cell in cells:
            if not cell.numeric:
                found = (
                    f"{excerpt(cell.text)} is not a number" if cell.text else "the cell is empty"
                )
                raise self.error(cell, f"{found}. Write a number there (0 for none).")
        decimal = {_decimal_mark(_compact(cell.text)) for cell in cells if cell.value is None} - {
            ""
        }
        return [self._number(c, decimal) if c.value is None else c.value for c in cells]

    def _number(self, cell: Cell, decimal: set[str]) -> float:
        text = _compact(cell.text)
        mark = _decimal_mark(text)
        if either := _EITHER.fullmatch(text):
            if len(decimal) == 1:
                (mark,) = decimal
            elif self.delimiter == "," and either[1] == ".":
                mark = "."
            else:
                raise self.error(
                    cell,
                    f"{excerpt(cell.text)} is ambiguous: '{either[1]}' may mark decimals or "
                    f"thousands. Write {re.sub('[.,]', '', text)} or {text}0.",
                )
        digits = "".join("." if c == mark else c for c in text if c == mark or c not in ".,% ")
        return float(digits) / (100 if text.endswith("%") else 1)


def read_sheet(path: Path) -> Sheet:
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old .xls or a protected workbook. Save it as .xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        sheet = Sheet(path, _cells(path, _workbook_rows(path, content)))
    else:
        sheet = _delimited(path, read_text(path, MAX_BYTES))
    if not sheet.rows:
        raise InputError(f"{path}: the file is empty. Give a life table or a square matrix.")
    return sheet


def _delimited(path: Path, text: str) -> Sheet:
    text = re.sub(r"(?m)^[ \t]*#.*|\A\"?sep=.\"?$|\x1a\s*\Z", "", text)

    def split(delimiter: str) -> Iterable[tuple[int, list[str]]]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        return ((reader.line_num, row) for row in reader)

    def score(delimiter: str) -> int:
        """Cells that are numbers, less those in which digits are mixed with something else."""
        rows = islice((row for _, row in split(delimiter) if row), 200)
        lines = [[cell for cell in row[:50] if re.search("[0-9]", cell)] for row in rows]
        scores = [sum(1 if Cell(c, 0, 0).numeric else -1 for c in cells) for cells in lines]
        return sum(max(points, 0) for points in scores)

    try:
        present = [delimiter for delimiter in _DELIMITERS if delimiter in text] or [","]
        scores = {delimiter: score(delimiter) for delimiter in present}
        # Decimal commas inflate the comma's score, so a tab or semicolon that works comes first.
        best = max(scores.values())
        delimiter = next(d for d in present if scores[d] >= (best / 2 if d in "\t;" else best))
        return Sheet(path, _cells(path, split(delimiter)), delimiter)
    except csv.Error as error:
        raise InputError(f"{path}: not a table ({error}). Check its quotation marks.") from None


def _workbook_rows(path: Path, content: bytes) -> list[tuple[int, Iterable[object]]]:
    """The rows of the first sheet that holds numbers."""
    import openpyxl  # slow to import, and most files are text

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked <= 8 * MAX_BYTES:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
                for sheet in book.worksheets:
                    sheet.reset_dimensions()
                    rows = list(islice(sheet.iter_rows(values_only=True), MAX_ROWS + 1))
                    if any(Cell(str(value), 0, 0).numeric for row in rows for value in row):
                        return list(enumerate(rows, 1))
            return []
    except Exception:  # openpyxl raises a dozen kinds for a damaged file
        raise InputError(f"{path}: not a readable workbook. Save it as .xlsx or CSV.") from None
    raise InputError(
        f"{path}: unpacks to more than the limit of {8 * MAX_BYTES // MEGABYTE} MB. Save the one "
        "sheet as CSV."
    )


def _cells(path: Path, lines: Iterable[tuple[int, Iterable[object]]]) -> list[list[Cell]]:
    rows = []
    for line, values in lines:
        row = [
            Cell(
                "" if value is None else str(value).strip().strip("\ufeff\u200b"),
                line,
                column,
                float(value) if type(value) in (int, float) else None,  # type: ignore[arg-type]
            )
            for column, value in enumerate(values, 1)
        ]
        while row and not row[-1].text:
            row.pop()
        if row:
            rows.append(row)
        if len(row) > MAX_COLUMNS or len(rows) > MAX_ROWS:
            raise InputError(
                f"{path}, line {line}: beyond the limit of {MAX_ROWS} rows and {MAX_COLUMNS} "
                "columns. Check that it is the right file."
            )
    return rows


def _compact(text: str) -> str:
    return _GROUPING.sub("", text.strip().replace("\N{MINUS SIGN}", "-").replace("\xa0", " "))


def _decimal_mark(text: str) -> str:
    """The decimal mark that this number alone shows, or nothing."""
    marks = re.findall("[.,]", text)
    if not marks or _EITHER.fullmatch(text):
        return ""
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1]
