"""Claims files: what a document prints or states, and how we declare that it is to be read."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from cohorta.documents import Document, Schema, read_document
from cohorta.errors import InputError, excerpt, suggest
from cohorta.files import MEGABYTE, read_text
from cohorta.ledger.precision import NUMBER

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")
_TABLE_COLUMNS = ("id", "where", "quantity", "printed")


def _number(text: str) -> str:
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if not NUMBER.fullmatch(text):
        raise ValueError(
            f"{excerpt(text)} is not a number. Keep the printed digits, with a decimal point and "
            "no thousands separator, as in 2.18 or 6.66e-7."
        )
    return text


class Entry(Schema):
    where: str
    quantity: str
    printed: Annotated[str, AfterValidator(_number)] | None = None
    statement: str | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.printed is None) == (self.statement is None):
            raise ValueError("give either `printed` (a number) or `statement`.")
        return self


class Remark(Schema):
    claims: Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
    note: str


class Tolerance(Remark):
    relative: float = Field(gt=0, lt=1)


class Correction(Schema):
    correct: str
    note: str
    confirmed_by: str


class ClaimsFile(Schema):
    format: Literal["1"] = "1"
    table: str | None = None
    claims: dict[str, Entry] = Field(default_factory=dict)
    readings: list[Remark] = Field(default_factory=list)
    corrections: dict[str, Correction] = Field(default_factory=dict)
    hardware: list[Remark] = Field(default_factory=list)
    tolerances: list[Tolerance] = Field(default_factory=list)
    notes: list[Remark] = Field(default_factory=list)


@dataclass(frozen=True)
class Claim:
    """One printed number or statement, with all that is declared about it."""

    id: str
    where: str
    quantity: str
    printed: str
    is_statement: bool = False
    reading: str = ""
    correction: Correction | None = None
    hardware: str = ""
    relative: float = 0.0
    note: str = ""


def read_claims(path: Path) -> list[Claim]:
    document = read_document(path)
    file = document.validate(ClaimsFile)
    entries = dict(_table(path.parent / file.table)) if file.table else {}
    for name, entry in file.claims.items():
        if problem := _bad_id(name, entries):
            raise document.error(["claims", name], problem)
        entries[name] = entry
    _check_declarations(document, file, entries)

    def about(name: str, remarks: list[Any]) -> list[Any]:
        return [r for r in remarks if any(fnmatchcase(name, pattern) for pattern in r.claims)]

    def said(name: str, remarks: list[Any]) -> str:
        return " ".join(remark.note for remark in about(name, remarks))

    return [
        Claim(
            name,
            entry.where,
            entry.quantity,
            printed=entry.printed or entry.statement or "",
            is_statement=entry.printed is None,
            reading=said(name, file.readings),
            correction=file.corrections.get(name),
            hardware=said(name, file.hardware),
            relative=min((t.relative for t in about(name, file.tolerances)), default=0.0),
            note=said(name, file.notes + file.tolerances),
        )
        for name, entry in entries.items()
    ]


def _bad_id(name: str, taken: dict[str, Entry]) -> str:
    if name in taken:
        return f"the id '{name}' is given twice. Keep one."
    if not _ID.fullmatch(name):
        return f"{excerpt(name)} is not an id. Use letters, digits, '.', '_' and '-'."
    return ""


def _table(path: Path) -> Iterator[tuple[str, Entry]]:
    text = read_text(path, 16 * MEGABYTE)
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    header = [cell.strip().lower() for cell in next(reader, [])]
    if missing := [name for name in _TABLE_COLUMNS if name not in header]:
        raise InputError(
            f"{path}, line 1: no column '{missing[0]}'. Start with {','.join(_TABLE_COLUMNS)}."
        )
    seen: dict[str, Entry] = {}
    for cells in reader:
        if not "".join(cells).strip():
            continue
        place = f"{path}, line {reader.line_num}"
        if len(cells) != len(header):
            raise InputError(
                f"{place}: {len(cells)} cells under {len(header)} headings. Quote any text that "
                f"holds {delimiter!r}."
            )
        name, where, quantity, printed = (cells[header.index(c)].strip() for c in _TABLE_COLUMNS)
        if problem := _bad_id(name, seen):
            raise InputError(f"{place}: {problem}")
        try:
            seen[name] = Entry(where=where, quantity=quantity, printed=printed)
        except ValidationError as error:
            raise InputError(f"{place}: {error.errors()[0]['ctx']['error']}") from None
        yield name, seen[name]


def _check_declarations(document: Document, file: ClaimsFile, entries: dict[str, Entry]) -> None:
    """A declaration that reaches no claim is a slip, and would otherwise pass in silence."""
    for section in ("readings", "hardware", "tolerances", "notes"):
        for index, remark in enumerate(getattr(file, section)):
            for pattern in remark.claims:
                if not any(fnmatchcase(name, pattern) for name in entries):
                    raise document.error(
                        [section, index, "claims"],
                        f"{excerpt(pattern)} matches no claim. {suggest(pattern, entries)}",
                    )
    for name, correction in file.corrections.items():
        if name not in entries:
            raise document.error(["corrections", name], f"no such claim. {suggest(name, entries)}")
        if entries[name].printed is not None and not NUMBER.fullmatch(correction.correct):
            raise document.error(
                ["corrections", name, "correct"],
                f"{excerpt(correction.correct)} is not a number. Write it as in 2.18 or 6.66e-7.",
            )
