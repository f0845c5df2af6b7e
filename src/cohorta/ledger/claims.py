"""Claims files: what a document prints or states, and how we declare that it is to be read."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TypeVar

from cohorta.documents import Document, read_document
from cohorta.errors import InputError, excerpt, suggest
from cohorta.ledger.agreement import Allowance, is_coarser
from cohorta.ledger.numerals import DecimalMark
from cohorta.ledger.printed import Printed, read_printed
from cohorta.ledger.printed_table import read_table
from cohorta.ledger.schema import ClaimsFile, Correction, DeclaredClaim, Remark

R = TypeVar("R", bound=Remark)
_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")


@dataclass(frozen=True)
class Fix:
    """A declared correction, its number if it has one, and its place in the claims file."""

    declared: Correction
    number: Printed | None
    place: str
    strict: bool

    def object_to(self, problem: str) -> None:
        """Refuse it. Format 1 allowed such corrections, so there it is only warned about."""
        if self.strict:
            raise InputError(f"{self.place}: {problem}")
        warnings.warn(f"{self.place}: {problem}", stacklevel=2)


@dataclass(frozen=True)
class Claim:
    """One printed number or statement (whose `number` is None), and all that is declared of it."""

    id: str
    where: str
    quantity: str
    printed: str
    number: Printed | None = None
    quote: str = ""
    allowed: Allowance = field(default_factory=Allowance)
    reading: str = ""
    reading_finding: str = ""
    fix: Fix | None = None
    hardware: str = ""
    note: str = ""
    noted_finding: str = ""
    mathematics: bool = False


def read_claims(path: Path) -> list[Claim]:
    document = read_document(path)
    file = document.validate(ClaimsFile)
    listed = list(read_table(path.parent / file.table)) if file.table else []
    listed += [(name, each, document.place(["claims", name])) for name, each in file.claims.items()]
    declared: dict[str, DeclaredClaim] = {}
    numbers: dict[str, Printed] = {}
    for name, claim, place in listed:
        if name in declared:
            raise InputError(f"{place}: the id '{name}' is given twice. Keep one.")
        if not _ID.fullmatch(name):
            raise InputError(
                f"{place}: {excerpt(name)} is not an id. Use letters, digits, '.', '_' and '-'."
            )
        declared[name] = claim
        if claim.printed is not None:
            numbers[name] = _number(claim.printed, file.decimal, place)
    if not file.decimal:
        _refuse_mixed_marks([(c.printed, place) for _, c, place in listed if c.printed])
    _check_declarations(document, file, list(declared))
    return [_claim(document, file, name, declared, numbers.get(name)) for name in declared]


def _claim(
    document: Document,
    file: ClaimsFile,
    name: str,
    declared: dict[str, DeclaredClaim],
    number: Printed | None,
) -> Claim:
    def about(remarks: Sequence[R]) -> list[R]:
        return [remark for remark in remarks if _covers(remark, name)]

    def said(*remarks: Remark) -> str:
        return " ".join(remark.note for remark in about(remarks) if remark.note)

    claim, tolerances = declared[name], about(file.tolerances)
    allowed = Allowance(
        truncation=file.format == "1" or bool(about(file.truncated)),
        relative=min((t.relative for t in tolerances if t.relative), default=0.0),
        absolute=min((t.absolute for t in tolerances if t.absolute), default=0.0),
    )
    if number and number.share and allowed.absolute >= 1:
        raise document.error(
            ["tolerances", file.tolerances.index(tolerances[0]), "absolute"],
            f"{name} is a share, so {allowed.absolute:g} allows anything. Write 2% as 0.02.",
        )
    # An unnamed reading is a finding under the id of the first claim that it covers.
    findings = (
        r.finding or next(n for n in declared if _covers(r, n)) for r in about(file.readings)
    )
    return Claim(
        name,
        claim.where,
        claim.quantity,
        printed=(claim.printed or "").strip().replace("−", "-") or claim.statement or "",
        number=number,
        quote=claim.quote,
        allowed=allowed,
        reading=said(*file.readings),
        reading_finding=next(findings, ""),
        fix=_fix(document, file, name, number) if name in file.corrections else None,
        hardware=said(*file.hardware),
        note=said(*file.notes, *file.truncated, *file.tolerances),
        noted_finding=next((note.finding for note in about(file.notes) if note.finding), ""),
        mathematics=file.mathematics,
    )


def _covers(remark: Remark, name: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in remark.claims)


def _number(text: str, mark: DecimalMark | None, place: str) -> Printed:
    try:
        return read_printed(text, mark)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def _fix(document: Document, file: ClaimsFile, name: str, misprint: Printed | None) -> Fix:
    correction, place = file.corrections[name], document.place(["corrections", name, "correct"])
    number = misprint and _number(correction.correct, file.decimal, place)
    fix = Fix(correction, number, place, strict=file.format != "1")
    if misprint and number and is_coarser(number, misprint):
        fix.object_to(
            f"the correction {number.text} is coarser than the printed {misprint.text}, so too "
            "many values would confirm it. Give it as many digits."
        )
    return fix


def _refuse_mixed_marks(printed: Sequence[tuple[str, str]]) -> None:
    """Among numbers with decimal commas, 1.234 may well be a thousand and more."""
    comma = next((text for text, _ in printed if re.fullmatch(r"[^.,]*\d,\d[^.,]*", text)), None)
    for text, place in printed if comma else ():
        if re.search(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,])", text):
            raise InputError(
                f"{place}: beside {excerpt(comma)}, the point in {excerpt(text)} may mark "
                "thousands. Use one decimal mark, and add `decimal: point` or `decimal: comma`."
            )


def _check_declarations(document: Document, file: ClaimsFile, names: list[str]) -> None:
    """A declaration that reaches no claim is a slip, and would otherwise pass in silence."""
    for section in ("readings", "hardware", "truncated", "tolerances", "notes"):
        for index, remark in enumerate(getattr(file, section)):
            for pattern in remark.claims:
                if not any(fnmatchcase(name, pattern) for name in names):
                    raise document.error(
                        [section, index, "claims"],
                        f"{excerpt(pattern)} matches no claim. {suggest(pattern, names)}",
                    )
    for name in file.corrections:
        if name not in names:
            raise document.error(["corrections", name], f"no such claim. {suggest(name, names)}")
