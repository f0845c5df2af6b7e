"""A chapter's text as the Markdown that Pandoc reads: shortcodes replaced, and slips noticed."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cohorta.errors import excerpt
from cohorta.render.report.book import Book, Chapter
from cohorta.render.report.places import Fragment, Place, locate
from cohorta.render.report.scanner import Kind, Piece, scan


def as_markdown(piece: Piece, chapter: Chapter, book: Book) -> Iterator[Fragment]:
    """Any piece but a cell or an expression, which have to run."""
    text, place = piece.text, piece.place
    if piece.kind in (Kind.CODE, Kind.SPAN, Kind.EXPRESSION):
        if not re.match(r".*\{=\w+\}\s*\n", text):  # doubled braces are how Quarto quotes its own
            text = re.sub(r"(?<=`)\{(\{+\w+\}+)\}|\{(\{\{<.*?>\}\})\}", r"\1\2", text)
        yield Fragment(text, place, "code")
    elif piece.kind is Kind.SHORTCODE:
        yield Fragment(_shortcode(piece, chapter, book), place)
    elif piece.kind is Kind.COMMENT:
        yield Fragment("<!-- -->", place)
    elif piece.kind is Kind.OPEN_DIV:
        # Straight after a paragraph, Pandoc would print the fence, and a hidden draft with it.
        yield Fragment(f"\n{text}", place)
    elif piece.kind is not Kind.METADATA:
        yield Fragment(text, place, "prose")


def with_tables_fenced(piece: Piece) -> list[Piece]:
    """Pandoc would take an HTML table apart tag by tag. Fenced, it reaches the filter whole."""
    if piece.kind is not Kind.HTML_TABLE:
        return [piece]
    end = piece.place.after(piece.text)
    return [
        Piece(Kind.OPEN_DIV, "~~~~~~{=html}\n<", piece.place),
        *scan(piece.text[1:], piece.place),
        Piece(Kind.PROSE, "\n~~~~~~\n", end),
    ]


def without_false_lists(fragments: Sequence[Fragment]) -> list[Fragment]:
    """An inline value that starts a line, with a full stop after it, is no item of a list."""
    kept = list(fragments)
    for index, (before, value, after) in enumerate(zip(kept, kept[1:], kept[2:], strict=False), 1):
        starts_line = re.search(r"\n[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?\Z", before.text)
        if starts_line and value.text.isalnum() and re.match(r"[.)]\s", after.text):
            kept[index] = replace(value, text="[]{}" + value.text)
    return kept


def generated(text: str, place: Place, chapter: Chapter, book: Book) -> str:
    """Markdown that a cell or an option gave, treated like the chapter's own."""
    pieces = [part for piece in scan(text, place) for part in with_tables_fenced(piece)]
    pieces = [Piece(piece.kind, piece.text, place) for piece in pieces]
    return "".join(part.text for piece in pieces for part in as_markdown(piece, chapter, book))


def _shortcode(piece: Piece, chapter: Chapter, book: Book) -> str:
    if piece.text.startswith("{{{"):
        return piece.text[1:-1].replace("<", r"\<")
    name, *arguments = piece.text.strip("{<>}").split() or [""]
    if name == "pagebreak":
        return "\n\n::: {shape=page-break}\n:::\n\n"
    if name in ("meta", "var") and len(arguments) == 1:
        known = metadata(chapter, book) if name == "meta" else book.variables.data
        value = _look_up(arguments[0], known)
        if value is None or isinstance(value, dict):
            where = "_variables.yml" if name == "var" else "the chapter's header or _quarto.yml"
            raise piece.place.error(f"{excerpt(arguments[0])} has no text. Give it in {where}.")
        return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    piece.place.warn(
        f"the shortcode {excerpt(piece.text)} is not supported here, and is printed as it is. "
        "Choose from include, pagebreak, meta and var."
    )
    return piece.text.replace("<", r"\<")


def metadata(chapter: Chapter, book: Book) -> dict[str, object]:
    return {**book.document.data["book"], **book.document.data, **chapter.metadata.data}


def _look_up(dotted: str, data: object) -> object:
    for part in dotted.strip("\"'").split("."):
        if isinstance(data, list):
            data = {str(index): item for index, item in enumerate(data, 1)}
        data = data.get(part) if isinstance(data, dict) else None
    return data


def check_divs(pieces: Iterable[Piece]) -> None:
    opened = []
    for piece in pieces:
        if piece.kind is Kind.OPEN_DIV:
            opened.append(piece.place)
        elif opened:
            opened.pop()
        else:
            piece.place.warn("this ::: closes no div, and is printed as it is. Remove it.")
    for place in opened:
        place.warn("this div is never closed, so it takes in the rest of the chapter. Add `:::`.")


def check_footnotes(fragments: Sequence[Fragment]) -> None:
    """Each chapter has its own notes, so a mark and its text must be in the same one."""
    text = "".join("`" if part.kind == "code" else part.text for part in fragments)
    found = re.findall(r"(?m)^ {0,3}(\[\^[^\]\s]+\]):|(?<!\\)(\[\^[^\]\s]+\])", text)
    notes, marks = Counter(note for note, _ in found if note), {mark for _, mark in found if mark}
    problems = {f"{n}:": "is given twice. Rename one." for n, count in notes.items() if count > 1}
    problems |= {f"{n}:": "has no mark in this chapter. Add one." for n in notes if n not in marks}
    problems |= dict.fromkeys(sorted(marks - set(notes)), "has no text in this chapter. Add it.")
    for quoted, problem in problems.items():
        if place := locate(fragments, quoted, last=True):
            place.warn(f"the footnote {quoted.rstrip(':')} {problem}")
