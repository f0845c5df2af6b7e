"""What a report chapter calls to put in a claim, value, table, figure or equation by its id."""

import os
from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import TypeVar

from cohorta.errors import InputError, suggest
from cohorta.ledger.evidence import read_evidence
from cohorta.ledger.notation import tidy
from cohorta.ledger.rows import LedgerRow, Verdict, read_ledger
from cohorta.ledger.summary import failures
from cohorta.records import read_record
from cohorta.render.report import blocks
from cohorta.render.report.blocks import Markdown
from cohorta.render.table_layout import Layout
from cohorta.render.text import markdown, markdown_number

__all__ = [
    "claim",
    "equations",
    "errata",
    "figure",
    "ledger",
    "printed",
    "provenance",
    "require",
    "table",
    "value",
    "verdict_counts",
]
T = TypeVar("T")


def claim(id: str, format: str | None = None) -> Markdown:
    """A claim's computed value, by default with the digits of the printed one."""
    entry = _known("claim", id, _entries())
    if entry.kind == "statement" or not entry.computed:
        return Markdown(markdown(entry.evidence or entry.computed))
    text = tidy(f"{float(entry.computed):{format}}") if format else entry.ours(entry.computed)
    return Markdown(markdown_number(text))


def printed(id: str) -> Markdown:
    """What the document prints."""
    return Markdown(markdown_number(_known("claim", id, _entries()).theirs))


def require(pattern: str, *verdicts: str) -> None:
    """Stop the build unless every claim that matches `pattern` has one of `verdicts`."""
    for verdict in verdicts or [""]:
        _known("verdict", verdict, dict.fromkeys(Verdict))
    rows = [row for id, row in _entries().items() if fnmatchcase(id, pattern)]
    for row in rows or [_known("claim", pattern, _entries())]:
        if row.verdict not in verdicts:
            # The gate comes after the report, so it will not get to name what failed.
            raise InputError(
                f"this chapter needs {row.id} to be {' or '.join(verdicts)}, but it is "
                f"{row.verdict}. Mend the claim, or rewrite the prose and this line.\n"
                + "\n".join(failures(_entries().values()))
            )


def value(id: str, format: str = ".4g") -> Markdown:
    """One of the further values stored with a study's evidence."""
    return Markdown(markdown_number(tidy(f"{_known('value', id, _values()):{format}}")))


def figure(id: str) -> Markdown:
    """`results/figures/<id>.png`, and its vector version in the PDF."""
    path = _known("figure", id, _files(_folder("results") / "figures", ".png"))
    return Markdown(f"![](<{os.path.relpath(path)}>)")


def table(id: str) -> Markdown:
    """The table `results/tables/<id>`, with printed and computed values line by line."""
    path = _known("table", id, _files(_folder("results") / "tables", ".json"))
    return blocks.laid_out(read_record(path, Layout))


def equations(model: str) -> Markdown:
    """The equations of a model file, named without its `.yaml`."""
    return blocks.equations_of(_known("model", model, _files(_folder("config/models"), ".yaml")))


def verdict_counts() -> Markdown:
    return blocks.counts(list(_entries().values()))


def errata(study: str) -> Markdown:
    entries = list(_entries().values())
    _known("study", study, {entry.study: entry for entry in entries})
    return blocks.errata([entry for entry in entries if entry.study == study])


def ledger() -> Markdown:
    return blocks.ledger(list(_entries().values()))


def provenance() -> Markdown:
    return blocks.provenance()


def _known(kind: str, name: str, choices: Mapping[str, T]) -> T:
    if name not in choices:
        raise InputError(f"no {kind} is called '{name}'. {suggest(name, choices)}")
    return choices[name]


def _folder(name: str) -> Path:
    """The builder names the folders; in a notebook they are found beside `report/`."""
    if given := os.environ.get(f"COHORTA_{Path(name).name.upper()}"):
        return Path(given)
    return Path(name) if Path(name).is_dir() else Path("..", name)


def _files(folder: Path, suffix: str) -> dict[str, Path]:
    paths = sorted(folder.rglob(f"*{suffix}"))
    return {path.relative_to(folder).as_posix().removesuffix(suffix): path for path in paths}


@cache
def _entries() -> dict[str, LedgerRow]:
    return read_ledger(_folder("results") / "claims.csv")


@cache
def _values() -> dict[str, float]:
    paths = sorted(_folder("results").rglob("*evidence.json"))
    return {name: number for path in paths for name, number in read_evidence(path)[1].items()}
