"""A table is described once, and written as CSV, as booktabs LaTeX and for the report."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from cohorta.files import read_json, write_json, write_rows, write_text
from cohorta.ledger.precision import like, tidy
from cohorta.ledger.verdicts import Entry, Verdict
from cohorta.render.text import latex, latex_number, markdown, markdown_number, plain

_MARKS: dict[str, tuple[str, str]] = {
    Verdict.ERRATUM: ("†", "erratum"),
    Verdict.AS_RUN: ("‡", "agrees as run, not as stated"),
    Verdict.NOT_COMPARABLE: ("§", "depends on the hardware"),
    Verdict.FAILED: ("¶", "failed"),
}


@dataclass(frozen=True)
class Column:
    """`key` heads the CSV, and starts with `cpu` for a timing. `wrap` is a share of the line."""

    key: str
    header: str
    format: str = ".6g"
    wrap: float = 0.0


@dataclass(frozen=True)
class Claimed:
    """A cell that shows a claim's printed and computed values, taken from the ledger."""

    id: str


Cell = float | int | str | Claimed | None


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Shown:
    """One cell as a reader sees it."""

    latex: str = ""
    markdown: str = ""
    mark: str = ""
    strong: bool = False


@dataclass(frozen=True)
class Layout:
    """A table as a reader sees it: `groups` of lines, one group for each row of the data."""

    header: list[Shown]
    numeric: list[bool]
    wrap: list[float]
    groups: list[list[list[Shown]]]
    legend: str


def write_tables(
    paths: Sequence[Path], tables: Mapping[str, Table], ledger: Mapping[str, Entry] | None = None
) -> None:
    """Write each table, with its layout for the report, into the folder of a rule's outputs."""
    for name, table in tables.items():
        layout = write_table(paths[0].parent, name, table, ledger)
        write_json(paths[0].parent / f"{name}.json", asdict(layout))


def write_table(
    folder: Path, name: str, table: Table, ledger: Mapping[str, Entry] | None = None
) -> Layout:
    rows = [
        [(ledger or {})[cell.id] if isinstance(cell, Claimed) else cell for cell in row]
        for row in table.rows
    ]
    _write_csv(folder / f"{name}.csv", table.columns, rows)
    layout = _lay_out(table.columns, rows)
    write_text(folder / f"{name}.tex", _booktabs(table.title, layout))
    return layout


def read_layout(path: Path) -> Layout:
    stored = read_json(path)
    stored["header"] = [Shown(**cell) for cell in stored["header"]]
    stored["groups"] = [[[Shown(**c) for c in line] for line in g] for g in stored["groups"]]
    return Layout(**stored)


def _write_csv(path: Path, columns: Sequence[Column], rows: list[list[Any]]) -> None:
    data: dict[str, list[Any]] = {}
    for index, column in enumerate(columns):
        cells = [row[index] for row in rows]
        data[column.key] = [
            c.computed if isinstance(c, Entry) else plain(c) if isinstance(c, str) else c
            for c in cells
        ]
        for extra in ("printed", "as_stated"):
            values = [getattr(cell, extra, "") for cell in cells]
            if any(values):
                data[f"{column.key}_{extra}"] = values
    write_rows(path, list(data), zip(*data.values(), strict=True))


def _lay_out(columns: Sequence[Column], rows: list[list[Any]]) -> Layout:
    header = [_shown(column.header) for column in columns]
    wrap = [column.wrap for column in columns]
    numeric = [
        any(row[index] is not None and not isinstance(row[index], str) for row in rows)
        for index in range(len(columns))
    ]
    groups = [_lines(columns, row) for row in rows]
    claimed = [(i, c) for row in rows for i, c in enumerate(row) if isinstance(c, Entry)]
    if claimed:
        at = min(index for index, _ in claimed)
        header.insert(at, Shown())
        numeric.insert(at, False)
        wrap.insert(at, 0.0)
        for group in groups:
            sources = ["printed", "ours", "as stated"] if len(group) > 1 else ["ours"]
            for line, source in zip(group, sources, strict=False):
                line.insert(at, Shown(rf"\emph{{{source}}}", f"*{source}*".replace(" ", "\xa0")))
    verdicts = {entry.verdict for _, entry in claimed}
    legend = "; ".join(" ".join(_MARKS[verdict]) for verdict in _MARKS if verdict in verdicts)
    return Layout(header, numeric, wrap, groups, legend)


def _lines(columns: Sequence[Column], row: list[Any]) -> list[list[Shown]]:
    """One line; or for a row with claims, the printed line, ours, and perhaps the text's."""
    entries = [cell for cell in row if isinstance(cell, Entry)]
    cells = [
        None if isinstance(cell, Entry) else _shown(cell, column.format)
        for cell, column in zip(row, columns, strict=True)
    ]
    if not entries:
        return [[cell or Shown() for cell in cells]]
    first = cells.index(None)
    lines = []
    for index, cell in enumerate(cells):
        if cell is None:
            lines.append(_compared(row[index]))
        else:
            lines.append((cell, Shown(), Shown()) if index < first else (Shown(), cell, Shown()))
    count = 3 if any(entry.as_stated for entry in entries) else 2
    return [list(line) for line in zip(*lines, strict=True)][:count]


def _compared(entry: Entry) -> tuple[Shown, Shown, Shown]:
    def ours(value: str) -> str:
        if not value:
            return ""
        if entry.verdict == Verdict.NOT_COMPARABLE:
            return tidy(f"{float(value):.2e}" if "e" in entry.printed else f"{float(value):.3g}")
        return like(float(value), entry.correction or entry.printed)

    mark = _MARKS.get(entry.verdict, ("",))[0]
    strong = entry.verdict in (Verdict.ERRATUM, Verdict.FAILED)
    return (
        _figure(entry.printed, strong=strong),
        _figure(ours(entry.computed), mark, strong),
        _figure(ours(entry.as_stated)),
    )


def _shown(cell: Any, spec: str = "") -> Shown:
    if cell is None:
        return Shown()
    if isinstance(cell, str):
        return Shown(latex(cell), markdown(cell))
    return _figure(tidy(format(cell, spec)))


def _figure(text: str, mark: str = "", strong: bool = False) -> Shown:
    return Shown(latex_number(text), markdown_number(text), mark, strong)


def _booktabs(title: str, layout: Layout) -> str:
    def cell(shown: Shown) -> str:
        text = rf"{{\boldmath {shown.latex}}}" if shown.strong else shown.latex
        return text + (rf"\rlap{{\textsuperscript{{{latex(shown.mark)}}}}}" if shown.mark else "")

    def line(cells: list[Shown]) -> str:
        return " & ".join(map(cell, cells)) + r" \\"

    spec = "".join(
        rf"p{{{wrap}\linewidth}}" if wrap else "r" if numeric else "l"
        for numeric, wrap in zip(layout.numeric, layout.wrap, strict=True)
    )
    spaced = any(len(group) > 1 for group in layout.groups)
    body = ("\n\\addlinespace\n" if spaced else "\n").join(
        "\n".join(map(line, group)) for group in layout.groups
    )
    legend = rf"\multicolumn{{{len(layout.header)}}}{{l}}{{\footnotesize {latex(layout.legend)}}}"
    parts = [
        f"% {latex(title)}",
        rf"\begin{{tabular}}{{{spec}}}",
        r"\toprule",
        line(layout.header),
        r"\midrule",
        body,
        r"\bottomrule",
        *([legend] if layout.legend else []),
        r"\end{tabular}",
    ]
    return "\n".join(parts) + "\n"
