"""The ledger's rows as Pandoc Markdown: counts, errata, readings, statements and tolerances."""

import re
from collections.abc import Iterable, Mapping, Sequence

from cohorta.ledger.agreement import Agreement
from cohorta.ledger.rows import LedgerRow, Verdict
from cohorta.ledger.summary import allowances, by_study, tally
from cohorta.render.report.blocks import Markdown, legend, pipe_table
from cohorta.render.text import Markup, markdown, markdown_number, markdown_prose

_FEW = 20


def prose(row: LedgerRow, text: str) -> str:
    """Some of a row's words. They hold mathematics only if its claims file says so."""
    if not row.mathematics:
        return markdown(text)
    pieces = re.split(r"(\$[^$]+\$)", text)
    return "".join(
        markdown(Markup(piece)) if index % 2 else markdown_prose(piece)
        for index, piece in enumerate(pieces)
    )


def _distinct(texts: Iterable[str], between: str = " ") -> str:
    return between.join(dict.fromkeys(filter(None, texts)))


def _by_finding(rows: Sequence[LedgerRow], verdict: Verdict) -> list[list[LedgerRow]]:
    found: dict[str, list[LedgerRow]] = {}
    for row in rows:
        if row.verdict == verdict:
            found.setdefault(row.finding or row.id, []).append(row)
    return list(found.values())


def _places(rows: Sequence[LedgerRow]) -> str:
    return _distinct((prose(row, row.where) for row in rows), "; ")


def _quotes(rows: Sequence[LedgerRow]) -> str:
    quotes = _distinct((f"“{prose(row, row.quote)}”" for row in rows if row.quote), " and ")
    return quotes and f"The source has {quotes}."


def _listed(texts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(texts[:-1]), texts[-1]]))


def counts(rows: Sequence[LedgerRow], titles: Mapping[str, str] | None = None) -> Markdown:
    whole = tally(rows)
    lines = [
        [markdown((titles or {}).get(name, name)), *map(str, counted.columns.values())]
        for name, counted in (by_study(rows) | {"all": whole}).items()
    ]
    header = [name.replace("reproduced-", "").replace("-", " ") for name in whole.columns]
    header = ["Study", *map(str.capitalize, header)]
    table = pipe_table("numeric", header, [False, *[True] * len(whole.columns)], lines)
    return Markdown(table + legend(markdown_prose(allowances(rows))))


def errata(rows: Sequence[LedgerRow]) -> Markdown:
    """One paragraph for each slip, however many cells it spoils."""
    slips = _by_finding(rows, Verdict.ERRATUM)
    return Markdown("\n\n".join(map(_slip, slips)) or "We found no erratum.")


def _slip(rows: Sequence[LedgerRow]) -> str:
    def sentence(row: LedgerRow, text: str) -> str:
        return text and prose(row, text if text[-1] in ".!?" else f"{text}.")

    said = [_quotes(rows)]
    if numbers := [row for row in rows if row.kind == "number"]:
        wrong = _listed([markdown_number(row.theirs) for row in numbers])
        right = _listed([markdown_number(row.correction) for row in numbers])
        said.append(f"The printed {wrong} should read {right}.")
    for row in rows:
        if row.kind == "statement":
            said.append(f"The claim, in our words: *{sentence(row, row.printed.strip())}*")
            said.append(f"Corrected: *{sentence(row, row.correction.strip())}*")
    said += [sentence(row, text) for row in rows for text in (row.note, row.evidence)]
    said += [sentence(row, f"The correction is confirmed by {row.confirmed_by}") for row in rows]
    said += [f"It holds {markdown_number(row.allowance)}." for row in rows if row.allowance]
    about = f": {prose(rows[0], rows[0].quantity)}" if len(rows) == 1 else ""
    return f"**{_places(rows)}{about}.** {_distinct(said)}"


def readings(rows: Sequence[LedgerRow]) -> Markdown:
    """One paragraph for each finding whose rows agree only as run."""

    def paragraph(group: Sequence[LedgerRow]) -> str:
        notes = (
            prose(row, s) for row in group for s in re.split(r"(?<=\.) (?=[A-Z])", row.reading)
        )
        count = f"{len(group)} claims rest" if len(group) > 1 else "One claim rests"
        quote = _quotes(group) if len(group) == 1 else ""  # else it may be about something else
        return f"**{_places(group)}.** " + _distinct([quote, *notes, f"{count} on this."])

    found = _by_finding(rows, Verdict.AS_RUN)
    return Markdown("\n\n".join(map(paragraph, found)) or "Nothing needed a reading.")


def statements(rows: Sequence[LedgerRow]) -> Markdown:
    """Each statement with what its test measured. Its reading or erratum is told elsewhere."""

    def line(row: LedgerRow) -> list[str]:
        note = "" if row.verdict == Verdict.ERRATUM else row.note.removeprefix(row.reading)
        found = prose(row, f"{row.evidence} {note.strip()}".strip())
        verdict = row.verdict.replace("reproduced-", "").replace("-", " ")
        about = prose(row, f"{row.where}: {row.quantity}.".strip())
        return [f"*{about}* {prose(row, row.printed)}", found, verdict]

    lines = [line(row) for row in rows if row.kind == "statement"]
    header = ["Statement", "What we find", "Verdict"]
    table = pipe_table("listing", header, [False] * 3, lines)
    return Markdown(table if lines else "No statement is claimed.")


def tolerances(rows: Sequence[LedgerRow]) -> Markdown:
    """Each declared tolerance, where it applies, and how many numbers needed it."""
    groups: dict[tuple[str, str], list[LedgerRow]] = {}
    for row in rows:
        if row.tolerance:
            groups.setdefault((row.study, row.tolerance), []).append(row)
    lines = [
        [
            _places(group),
            markdown_number(size),
            str(len(group)),
            str(sum(row.agreement == Agreement.TOLERANCE for row in group)),
        ]
        for (_, size), group in groups.items()
    ]
    header = ["Place", "Tolerance", "Numbers covered", "Numbers that need it"]
    table = pipe_table("numeric", header, [False, False, True, True], lines)
    cut = [
        f"{markdown_number(row.theirs)} for {markdown_number(f'{float(row.computed):.7g}')} "
        f"({prose(row, row.where)})"
        for row in rows
        if row.agreement == Agreement.TRUNCATED
    ]
    note = (
        legend(f"Cut short instead of rounded: {'; '.join(cut)}.") if 0 < len(cut) <= _FEW else ""
    )
    return Markdown(table + note if lines else "No tolerance is declared.")


def ledger(rows: Sequence[LedgerRow]) -> Markdown:
    lines = [
        [
            f"[{markdown(row.id)}]{_searchable(row)}",
            markdown_number(row.theirs) if row.kind == "number" else prose(row, row.printed),
            _ours(row),
            f"{row.verdict} ({markdown_number(row.allowance)})" if row.allowance else row.verdict,
            prose(row, f"{row.where}: {row.quantity}. {row.note} {row.evidence}"),
        ]
        for row in rows
    ]
    header = ["Claim", "Printed", "Ours", "Verdict", "Note"]
    return Markdown(pipe_table("ledger", header, [False] * 5, lines))


def _ours(row: LedgerRow) -> str:
    if row.verdict == Verdict.NOT_COMPARABLE and row.kind == "number":
        return markdown_number(f"{float(row.computed):.2g}")
    return markdown_number(row.ours(row.computed))


def _searchable(row: LedgerRow) -> str:
    """The attributes that the web page's search box and menus read."""
    printed = row.printed if row.kind == "number" else ""
    facts = {"study": row.study, "verdict": row.verdict, "printed": printed}
    pairs = (f'data-{name}="{markdown(text)}"' for name, text in facts.items())
    return "{" + " ".join(pairs) + "}"
