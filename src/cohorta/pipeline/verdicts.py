"""The jobs that judge, merge and guard the ledger."""

from pathlib import Path

from cohorta.errors import InputError
from cohorta.files import write_text
from cohorta.ledger.ledger import (
    judge_study,
    read_ledger,
    require_no_failure,
    summary,
    write_ledger,
)


def judge(claims: list[Path], printed: list[Path], evidence: list[Path], ledger: Path) -> None:
    entries = {}
    for file, computed in zip(claims, evidence, strict=True):
        for entry in judge_study(file, computed):
            if entry.id in entries:
                raise InputError(f"{file}: the id '{entry.id}' is in another file too. Keep one.")
            entries[entry.id] = entry
    write_ledger(ledger, entries.values())


def merge(ledgers: list[Path], ledger: Path) -> None:
    write_ledger(ledger, read_ledger(*ledgers).values())


def gate(ledger: Path, after: list[Path], passed: Path) -> None:
    entries = list(read_ledger(ledger).values())
    require_no_failure(entries, ledger)
    write_text(passed, summary(entries) + "\n")


def refresh(results: Path, studies: list[str]) -> None:
    """Bring the whole ledger into line with those of the studies judged so far."""
    whole = results / "claims.csv"
    parts = [path for study in studies if (path := results / "claims" / f"{study}.csv").exists()]
    if parts and not (whole.exists() and read_ledger(whole) == read_ledger(*parts)):
        merge(parts, whole)
