"""Tables, equations and lists of claims as Pandoc Markdown."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cohorta.ledger.ledger import tally
from cohorta.ledger.precision import like
from cohorta.ledger.verdicts import Entry, Verdict
from cohorta.provenance import versions
from cohorta.render.tables import Layout, Shown
from cohorta.render.text import markdown, markdown_number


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
        return text + (f"\u202f{shown.mark}" if shown.mark else "")

    rows = []
    for index, group in enumerate(layout.groups):
        lines = [[cell(shown) for shown in line] for line in group]
        if index and max(len(group), len(layout.groups[index - 1])) > 1:
            lines[0][0] = "[]{.opens}" + lines[0][0]
        rows += lines
    kind = "wrapping" if any(layout.wrap) else "numeric"
    text = _table(kind, [cell(shown) for shown in layout.header], layout.numeric, rows)
    return Markdown(text + (f"\n\n::: {{.legend}}\n{layout.legend}\n:::" if layout.legend else ""))


def equations_of(path: Path) -> Markdown:
    from cohorta.models.latex import equations  # SymPy is slow to import
    from cohorta.models.reader import load_model

    lines = [f"{left} &= {right}" for left, right in equations(load_model(path)).values()]
    return Markdown("$$\\begin{aligned}" + " \\\\ ".join(lines) + "\\end{aligned}$$")


def counts(entries: Sequence[Entry]) -> Markdown:
    studies = tally(entries) | {"all": Counter(entry.verdict for entry in entries)}
    rows = [[markdown(name), *(str(count[v]) for v in Verdict)] for name, count in studies.items()]
    return Markdown(_table("numeric", ["Study", *Verdict], [False] + [True] * len(Verdict), rows))


def _ours(entry: Entry, value: str) -> str:
    if entry.kind == "statement" or not value:
        return value
    if entry.verdict == Verdict.NOT_COMPARABLE:
        return markdown_number(f"{float(value):.2g}")
    return markdown_number(like(float(value), entry.correction or entry.printed))


def errata(entries: Sequence[Entry]) -> Markdown:
    rows = []
    for entry in (entry for entry in entries if entry.verdict == Verdict.ERRATUM):
        second = f" ({_ours(entry, entry.confirmation)})" if entry.kind == "number" else ""
        why = markdown(
            f"{entry.note} {entry.evidence} Confirmed by {entry.confirmed_by.rstrip('.')}"
        )
        place = f"{markdown(entry.where)}: {markdown(entry.quantity)}"
        rows.append(
            [place, *map(markdown_number, (entry.printed, entry.correction)), f"{why}{second}."]
        )
    if not rows:
        return Markdown("We found no erratum.")
    return Markdown(_table("listing", ["Place", "Printed", "Right", "Evidence"], [False] * 4, rows))


def ledger(entries: Sequence[Entry]) -> Markdown:
    rows = [
        [
            f'[{markdown(entry.id)}]{{title="{entry.study}"}}',
            markdown_number(entry.printed),
            _ours(entry, entry.computed),
            entry.verdict,
            markdown(f"{entry.where}: {entry.quantity}. {entry.note} {entry.evidence}"),
        ]
        for entry in entries
    ]
    return Markdown(
        _table("ledger", ["Claim", "Printed", "Ours", "Verdict", "Note"], [False] * 5, rows)
    )


def provenance() -> Markdown:
    return Markdown(", ".join(markdown(f"{name} {number}") for name, number in versions().items()))
