"""The ledger as a file: judging a study, reading the rows back, and naming what failed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from pathlib import Path

from cohorta.errors import CohortaError, InputError, suggest
from cohorta.files import read_rows, write_rows
from cohorta.ledger.claims import read_claims
from cohorta.ledger.evidence import read_evidence
from cohorta.ledger.verdicts import Entry, Verdict, judge


def judge_study(claims: Path, evidence: Path) -> list[Entry]:
    """One entry for each claim in the claims file, whose name up to a dot is the study's."""
    declared = {claim.id: claim for claim in read_claims(claims)}
    computed, _ = read_evidence(evidence)
    for name in computed.keys() - declared.keys():
        raise InputError(
            f"{claims}: no claim is called '{name}', yet {evidence} has evidence for it. "
            + suggest(name, declared)
        )
    study = claims.name.split(".")[0]
    return [judge(study, claim, computed.get(name)) for name, claim in declared.items()]


def write_ledger(path: Path, entries: Iterable[Entry]) -> None:
    write_rows(path, [column.name for column in fields(Entry)], map(astuple, entries))


def read_ledger(*paths: Path) -> dict[str, Entry]:
    return {row["id"]: Entry(**row) for path in paths for row in read_rows(path)}


def tally(entries: Iterable[Entry]) -> dict[str, Counter[str]]:
    """The number of each verdict, by study."""
    counts: dict[str, Counter[str]] = {}
    for entry in entries:
        counts.setdefault(entry.study, Counter())[entry.verdict] += 1
    return counts


def summary(entries: Sequence[Entry]) -> str:
    """The tally as a plain-text table."""
    counts = tally(entries)
    if len(counts) > 1:
        counts["all"] = Counter(entry.verdict for entry in entries)
    width = max(map(len, ["study", *counts]))
    lines = ["  ".join(["study".ljust(width), *Verdict])]
    for study, count in counts.items():
        lines.append("  ".join([study.ljust(width), *(f"{count[v]:{len(v)}}" for v in Verdict)]))
    return "\n".join(lines)


def require_no_failure(entries: Iterable[Entry], ledger: Path) -> None:
    """Raise an error that names each failed claim with both of its values."""
    lines = []
    for entry in entries:
        if entry.verdict != Verdict.FAILED:
            continue
        printed = f'"{entry.printed}"' if entry.kind == "statement" else entry.printed
        parts = [f"printed {printed}", f"computed {entry.computed or 'nothing'}"]
        if entry.correction and entry.kind == "number":
            parts.append(f"declared correction {entry.correction}")
        lines.append(f"  {entry.id} ({entry.where}): {', '.join(parts)}. {entry.evidence}".rstrip())
    if lines:
        raise CohortaError("\n".join([f"{len(lines)} claim(s) failed; see {ledger}", *lines]))
