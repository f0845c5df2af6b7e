"""A matrix as it is typed in MATLAB, Julia, NumPy or R."""

import math
import re
from itertools import islice
from pathlib import Path

from cohorta.errors import InputError, excerpt

Entry = str | float
Rows = list[tuple[int, list[Entry]]]

_BRACKETED = re.compile(
    r"(?m)^[ \t\"]*(?:[\w.]+ *(?:=|<-)\s*)?(?:[\w.]+\(\s*)?(\[[-+\d\s.,;/eE\[\]NAa]*\])[); \t\",]*$"
)
_R_CODE = re.compile(r"(?m)^\s*(?:[\w.]+ *(?:=|<-) *)?(?:matrix|[rc]bind|data\.frame|c) ?\(")
_VECTOR = r"c\(([^()]*)\)"
_ASSIGNED = r"\s*(?:[\w.]+ *(?:=|<-)\s*)?"
_BOUND = re.compile(rf"{_ASSIGNED}([rc])bind\(((?:\s*{_VECTOR}\s*,?)+)\s*\)[\s;]*")
_FILLED = re.compile(rf"{_ASSIGNED}matrix\(\s*(?:data *= *)?{_VECTOR}([^()]*)\)[\s;]*")


def typed_matrix(path: Path, text: str) -> Rows | None:
    """Each row with its line, or nothing if the text is no such code."""
    return _in_brackets(path, text) or _in_r(path, text)


def _in_brackets(path: Path, text: str) -> Rows | None:
    # R's printing and COMPADRE's export have brackets too.
    if "[" not in text or re.search(r'\[,\d+\]|\[\d+,\]|mat[AUF]"?[,;\t\n]', text):
        return None
    # A continued line is joined to the next. The form feed keeps the count of lines.
    text = re.sub(r"\.\.\.[ \t]*\n", "\f", re.sub(r"(?m)(?:^|(?<=[\s;\]]))%.*", "", text))
    found = list(islice(_BRACKETED.finditer(text), 2))
    if not found or re.search(r"(?m)^[\d.]+[\s,;]+[\d.]", _BRACKETED.sub("", text)):
        return None
    if len(found) > 1:
        raise InputError(f"{path}: holds several matrices. Save each in a file of its own.")
    line, rows = len(re.findall("[\n\f]", text[: found[0].start(1)])) + 1, []
    # NumPy wraps long rows, and closes each with a bracket.
    nested = found[0][1].count("[") > 1
    for row in re.split(r"(?<=[;\]])" if nested else r"(?<=[;\n])", found[0][1]):
        entries = re.findall(r"[^\s,;\[\]]+", re.sub(r" */ *", "/", row))
        rows.append((line, [_quotient(entry) for entry in entries]))
        line += len(re.findall("[\n\f]", row))
    return rows


def _in_r(path: Path, text: str) -> Rows | None:
    """One call and nothing else, since any other statement might change the matrix."""
    if not (start := _R_CODE.search(text)):
        return None
    line = text.count("\n", 0, start.end()) + 1
    place, text = f"{path}, line {line}", re.sub("#.*", "", text)
    if bound := _BOUND.fullmatch(text):
        vectors = [_entries(place, vector) for vector in re.findall(_VECTOR, bound[2])]
        by_row = bound[1] == "r"
    elif filled := _FILLED.fullmatch(text):
        entries = _entries(place, filled[1])
        size = math.isqrt(len(entries))
        vectors = [entries[i : i + size] for i in range(0, len(entries), size)]
        by_row = _fills_by_row(place, filled[2], size)
    else:
        raise InputError(
            f"{place}: this is R code, and more than one plain matrix(c(...)) or rbind(c(...), "
            "...). Run it in R, and save the table with write.csv()."
        )
    if any(len(vector) != len(vectors) for vector in vectors):
        raise InputError(
            f"{place}: these {sum(map(len, vectors))} entries make no square. Write every entry, "
            "zeros too."
        )
    return [(line, list(row)) for row in (vectors if by_row else zip(*vectors, strict=True))]


def _fills_by_row(place: str, arguments: str, size: int) -> bool:
    """R fills a matrix column by column, unless it is told otherwise."""
    given = re.sub(r"\s", "", arguments).split(",")[1:]
    shapes = [f"{name}{size}{end}" for name in ("", "nrow=", "ncol=") for end in ("", "L")]
    others = [argument for argument in given if argument not in shapes]
    order = re.fullmatch(r"(?:byrow=)?(T|TRUE|F|FALSE)|", ",".join(others))
    if not order or others == given:
        raise InputError(
            f"{place}: {excerpt(', '.join(given))} makes no square of these entries. Give nrow, "
            "and at most ncol and byrow, or save the matrix with write.csv()."
        )
    return (order[1] or "").startswith("T")


def _entries(place: str, vector: str) -> list[Entry]:
    entries = [entry.strip() for entry in vector.split(",")]
    if name := next((entry for entry in entries if re.search(r"(?<![\d.])[^\W\d]", entry)), None):
        raise InputError(f"{place}: {excerpt(name)} is not a number. Write its value there.")
    return [_quotient(entry) for entry in entries]


def _quotient(text: str) -> Entry:
    above, _, below = text.partition("/")
    try:
        return float(above) / float(below)
    except (ValueError, ZeroDivisionError):
        return text
