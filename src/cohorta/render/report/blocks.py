"""Tables, equations and lists of claims as Pandoc Markdown."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from cohorta.ledger.rows import LedgerRow, Verdict
from cohorta.ledger.summary import allowances, by_study, tally
from cohorta.render.table_layout import Layout, Shown
from cohorta.render.text import markdown, markdown_number
from cohorta.versions import versions


class Markdown(str):
    """Text that Jupyter and Quarto show as Markdown."""

    def _repr_markdown_(self) -> str:
        return str(self)


def _table(
    kind: str, header: Sequence[str], right: Sequence[bool], rows: Sequence[Sequence[str]]
) -> str:
    rule = ["--:" if numeric else ":--" for numeric in right]
    lines = ["| " + " | ".join(cells) + " |" for cells in (header, rule, *rows)]
    return "\n".join([f"::: {{.{kind}}}", *lines, ":::"])


def laid_out(layout: Layout) -> Markdown:
    def cell(shown: Shown) -> str:
        text = f"**{shown.markdown}**" if shown.strong and shown.markdown else shown.markdown
        # On the baseline: raised beside a power of ten, a mark would read as one more digit.
        return text + (f"\u202f{markdown(shown.mark)}" if shown.mark else "")

    rows = []
    for index, group in enumerate(layout.groups):
        lines = [[cell(shown) for shown in line] for line in group]
        if index and max(len(group), len(layout.groups[index - 1])) > 1:
            lines[0][0] = "[]{.opens}" + lines[0][0]
        rows += lines
    kind = "wrapping" if any(layout.wrap) else "numeric"
    text = _table(kind, [cell(shown) for shown in layout.header], layout.numeric, rows)
    return Markdown(text + _legend(markdown(layout.legend)))


def _legend(text: str) -> str:
    return f"\n\n::: {{.legend}}\n{text}\n:::" if text else ""


def equations_of(path: Path) -> Markdown:
    from cohorta.models.latex import equations  # SymPy is slow to import
    from cohorta.models.reader import load_model

    lines = [f"{left} &= {right}" for left, right in equations(load_model(path)).values()]
    return Markdown("$$\\begin{aligned}" + " \\\\ ".join(lines) + "\\end{aligned}$$")


def counts(rows: Sequence[LedgerRow]) -> Markdown:
    whole = tally(rows)
    lines = [
        [markdown(name), *map(str, counted.columns.values())]
        for name, counted in (by_study(rows) | {"all": whole}).items()
    ]
    table = _table(
        "numeric", ["Study", *whole.columns], [False, *[True] * len(whole.columns)], lines
    )
    return Markdown(table + _legend(markdown(allowances(rows))))


def _ours(row: LedgerRow, value: str) -> str:
    if row.verdict == Verdict.NOT_COMPARABLE and row.kind == "number":
        return markdown_number(f"{float(value):.2g}")
    return markdown_number(row.ours(value))


def errata(rows: Sequence[LedgerRow]) -> Markdown:
    """One line for each slip, however many cells it spoils."""
    slips: dict[str, list[LedgerRow]] = {}
    for row in rows:
        if row.verdict == Verdict.ERRATUM:
            slips.setdefault(row.finding or row.id, []).append(row)
    if not slips:
        return Markdown("We found no erratum.")
    header = ["Place", "Printed", "Right", "Evidence"]
    return Markdown(_table("listing", header, [False] * 4, [*map(_slip, slips.values())]))


def _slip(rows: Sequence[LedgerRow]) -> list[str]:
    def distinct(texts: Iterable[str], between: str = " ") -> str:
        return markdown(between.join(dict.fromkeys(filter(None, texts))))

    def as_printed(row: LedgerRow) -> str:
        if row.quote:
            return f"“{markdown(row.quote)}”"
        return markdown_number(row.theirs) if row.kind == "number" else f"*{markdown(row.printed)}*"

    places = [distinct((getattr(row, key) for row in rows), "; ") for key in ("where", "quantity")]
    reasons = (text for row in rows for text in (row.note, row.evidence))
    routes = (f"Confirmed by {row.confirmed_by.rstrip('.')}." for row in rows)
    leeway = (f"The correction holds {row.allowance}." for row in rows if row.allowance)
    return [
        ": ".join(places),
        "; ".join(dict.fromkeys(map(as_printed, rows))),
        "; ".join(markdown_number(row.correction) for row in rows),
        distinct([*reasons, *routes, *leeway]),
    ]


def ledger(rows: Sequence[LedgerRow]) -> Markdown:
    lines = [
        [
            f"[{markdown(row.id)}]{_searchable(row)}",
            markdown_number(row.theirs),
            _ours(row, row.computed),
            f"{row.verdict} ({markdown_number(row.allowance)})" if row.allowance else row.verdict,
            markdown(f"{row.where}: {row.quantity}. {row.note} {row.evidence}"),
        ]
        for row in rows
    ]
    header = ["Claim", "Printed", "Ours", "Verdict", "Note"]
    return Markdown(_table("ledger", header, [False] * 5, lines))


def _searchable(row: LedgerRow) -> str:
    """The attributes that the web page's search box and menus read."""
    printed = row.printed if row.kind == "number" else ""
    facts = {"study": row.study, "verdict": row.verdict, "printed": printed}
    pairs = (f'data-{name}="{markdown(text)}"' for name, text in facts.items())
    return "{" + " ".join(pairs) + "}"


def provenance() -> Markdown:
    return Markdown(", ".join(markdown(f"{name} {number}") for name, number in versions().items()))
