"""Finding a life table in a sheet, by its headings in English or Spanish."""

import re
import unicodedata
from dataclasses import replace

from cohorta.demography.life_table import LifeTable, RowError
from cohorta.demography.matrix import MAX_STAGES
from cohorta.errors import InputError, excerpt
from cohorta.inputs.spreadsheet import Cell, Sheet

# For each column, groups of headings; an earlier group wins over a later one.
_HEADINGS = {
    "age": ("x age edad ages edades", "ageclass clasedeedad claseedad year years ano anos"),
    "survivorship": (
        "lx survivorship supervivencia sobrevivencia",
        "nx ax survivors supervivientes sobrevivientes alive vivos",
        "survival l n",
    ),
    "fecundity": (
        "bx mx fecundity fecundidad",
        "fertility fertilidad maternity maternidad",
        "fx b m",
    ),
}
_USUAL = {"age": "x", "survivorship": "lx", "fecundity": "bx"}
_TOTAL = re.compile(r"(grand ?)?(total(s|es)?|sum(a|s|as|atorio)?|σ|∑|r0)\b.*|[σ∑]", re.IGNORECASE)
_RANGE = re.compile(r"([0-9]+) ?[-–] ?[0-9]+")


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def find_life_table(sheet: Sheet) -> LifeTable | None:
    """The life table under the first row that has its headings, or None if no row has."""
    for index, row in enumerate(sheet.rows):
        found = {role: _candidates(row, role) for role in _HEADINGS}
        if sum(map(bool, found.values())) < 2 or any(cell.numeric for cell in row):
            continue
        missing = [role for role, cells in found.items() if not cells]
        if not missing:
            _refuse_split_decimals(sheet, row, sheet.rows[index + 1 :])
            return _read(sheet, _one_each(sheet, found), sheet.rows[index + 1 :])
        if any(
            len(cell.text) > 1 for role in ("survivorship", "fecundity") for cell in found[role]
        ):
            raise InputError(
                f"{sheet.path}, line {row[0].line}: none of the headings "
                f"{excerpt(', '.join(cell.text for cell in row))} names the {missing[0]}. Head "
                f"that column '{_USUAL[missing[0]]}'."
            )
    return None


def _refuse_split_decimals(sheet: Sheet, header: list[Cell], body: list[list[Cell]]) -> None:
    """Unquoted decimal commas in a comma-separated file would shift every column after them."""
    if sheet.delimiter != "," or any(c.numeric and "." in c.text for row in body for c in row):
        return
    for row in body:
        if len(row) > len(header) and all(cell.text.isdigit() for cell in row):
            raise InputError(
                f"{sheet.path}, line {row[0].line}: {len(row)} numbers under {len(header)} "
                "headings. With decimal commas, separate the columns by semicolons."
            )


def _spellings(text: str) -> set[str]:
    """`Age (years)`, `l(x)`, `l_x` and `Survivorship, lx`, reduced to bare letters."""
    text = unicodedata.normalize("NFKD", text).casefold()
    text = re.sub(r"\b([a-z]) ?[(\[]x[)\]]", r"\1x", text)
    if re.search(r"[*×·/]|\b[a-z]x\W*[a-z]?x\b", text):  # a product of columns
        return set()
    parts = [text, re.split(r"[(\[,]| [a-z]?x$|_[a-z]{3,}| (in|en) ", text)[0]]
    return {re.sub(r"[^a-z0-9+]", "", part) for part in parts}


def _candidates(row: list[Cell], role: str) -> list[Cell]:
    for group in _HEADINGS[role]:
        if cells := [cell for cell in row if _spellings(cell.text) & set(group.split())]:
            # Demographers' Lx, the years lived, stands beside lx.
            return [cell for cell in cells if not cell.text.startswith("L")] or cells
    return []


def _one_each(sheet: Sheet, found: dict[str, list[Cell]]) -> list[int]:
    for role, (first, *others) in found.items():
        if others:
            raise sheet.error(
                others[0],
                f"both {excerpt(first.text)} and {excerpt(others[0].text)} could be the {role}. "
                "Rename or remove one.",
            )
    return [cells[0].column for cells in found.values()]


def _read(sheet: Sheet, columns: list[int], body: list[list[Cell]]) -> LifeTable:
    rows = [[r[c - 1] if c <= len(r) else Cell("", r[0].line, c) for c in columns] for r in body]
    kept = [
        (cells, row)
        for cells, row in zip(rows, body, strict=True)
        if any(cell.numeric for cell in cells)
        and not any(is_total(cell.text) for cell in row[: columns[0]])
    ]
    if kept and not kept[-1][0][0].text and len(kept) > 2 and _sums(sheet, [c for c, _ in kept]):
        kept.pop()
    if not 2 <= len(kept) <= MAX_STAGES:
        raise InputError(
            f"{sheet.path}: {len(kept)} row(s) of numbers under the headings. A life table needs "
            f"from 2 to the limit of {MAX_STAGES}."
        )
    cells = []
    for (age, alive, births), _ in kept:
        if span := _RANGE.fullmatch(age.text):
            age = replace(age, text=span[1])
        if births.text in ("-", "–", "—") or (not births.text and not alive.text.strip("0.,")):
            births = replace(births, text="0")
        cells += [age, alive, births]
    values = sheet.numbers(cells)
    try:
        return LifeTable(values[0::3], values[1::3], values[2::3])
    except RowError as error:
        raise InputError(f"{sheet.path}, line {cells[3 * error.row].line}: {error}") from None


def _sums(sheet: Sheet, rows: list[list[Cell]]) -> bool:
    """Whether the last row, which has no age, holds the totals of the rows above it."""
    for column in (1, 2):
        if rows[-1][column].numeric:
            *values, total = sheet.numbers([row[column] for row in rows if row[column].numeric])
            if abs(sum(values) - total) > 0.01 * abs(total):
                return False
    return True
