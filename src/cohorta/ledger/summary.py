"""Counting a ledger's verdicts and findings, and naming what failed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cohorta.errors import CohortaError
from cohorta.ledger.agreement import Agreement
from cohorta.ledger.rows import LedgerRow, Verdict


@dataclass(frozen=True)
class Tally:
    """Rows by verdict; their distinct causes; and the causes that hold an erratum."""

    verdicts: Counter[str]
    findings: int
    slips: int

    @property
    def columns(self) -> dict[str, int]:
        rows = {verdict.value: self.verdicts[verdict] for verdict in Verdict}
        return rows | {"findings": self.findings, "slips": self.slips}


def tally(rows: Sequence[LedgerRow]) -> Tally:
    def causes(*verdicts: Verdict) -> int:
        return len({(row.study, row.finding or row.id) for row in rows if row.verdict in verdicts})

    counts = Counter(row.verdict for row in rows)
    return Tally(counts, causes(Verdict.AS_RUN, Verdict.ERRATUM), causes(Verdict.ERRATUM))


def by_study(rows: Sequence[LedgerRow]) -> dict[str, Tally]:
    studies = dict.fromkeys(row.study for row in rows)
    return {study: tally([row for row in rows if row.study == study]) for study in studies}


def allowances(rows: Iterable[LedgerRow]) -> str:
    """A sentence on the rows that needed more than rounding, or nothing."""
    lenient = (Agreement.TRUNCATED, Agreement.TOLERANCE)
    counts = Counter(row.allowance for row in rows if row.agreement in lenient)
    parts = [f"{count} {how}" for how, count in counts.most_common()]
    return f"Numbers that agree, but not by rounding: {'; '.join(parts)}." if parts else ""


def summary(rows: Sequence[LedgerRow]) -> str:
    """The tally as a plain-text table."""
    studies, whole = by_study(rows), tally(rows)
    if len(studies) > 1:
        studies["all"] = whole
    width = max(map(len, ["study", *studies]))
    lines = ["  ".join(["study".ljust(width), *whole.columns])]
    for study, counted in studies.items():
        cells = (f"{count:{len(name)}}" for name, count in counted.columns.items())
        lines.append("  ".join([study.ljust(width), *cells]))
    return "\n".join([*lines, allowances(rows)]).rstrip()


def require_no_failure(rows: Iterable[LedgerRow], ledger: Path) -> None:
    """Raise an error that names each failed claim with both of its values."""
    if lines := failures(rows):
        raise CohortaError("\n".join([f"{len(lines)} claim(s) failed; see {ledger}", *lines]))


def failures(rows: Iterable[LedgerRow]) -> list[str]:
    return [_failure(row) for row in rows if row.verdict == Verdict.FAILED]


def _failure(row: LedgerRow) -> str:
    printed = f'"{row.printed}"' if row.kind == "statement" else row.printed
    parts = [f"printed {printed}", f"computed {row.computed or 'nothing'}"]
    if row.correction and row.kind == "number":
        parts.append(f"declared correction {row.correction}")
    if row.allowance:
        parts.append(f"not {row.allowance}")
    sentences = [f"{row.id} ({row.where}): {', '.join(parts)}.", row.evidence, row.note]
    return "  " + " ".join(filter(None, sentences))
