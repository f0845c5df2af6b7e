"""The caption that a book gives each of the pipeline's figures."""

import re

from cohorta.render.report.book import Book
from cohorta.render.report.cells import Cell
from cohorta.render.report.options import Exhibit, over
from cohorta.render.report.scanner import Kind, Piece

_FIGURE = re.compile(r"""\bfigure\(\s*["']([^"']+)["']""")


def figure_captions(book: Book) -> dict[str, str]:
    """By the figure's id, as Markdown: its cell's `fig-cap`, or the last paragraph of its div."""
    captions = {}
    for chapter in book.chapters:
        divs: list[list[Piece | Cell]] = []
        for piece in chapter.source.pieces:
            if isinstance(piece, Cell) and (given := over(Exhibit(), piece.options).fig_cap):
                for index, name in enumerate(_FIGURE.findall(piece.code)):
                    captions[name] = given[min(index, len(given) - 1)]
            elif isinstance(piece, Piece) and piece.kind is Kind.OPEN_DIV:
                divs.append([])
            elif divs and isinstance(piece, Piece) and piece.kind is Kind.CLOSE_DIV:
                inside = divs.pop()
                captions = _of_div(inside) | captions
                if divs:
                    divs[-1] += [part for part in inside if isinstance(part, Cell)]
            elif divs:
                divs[-1].append(piece)
    return captions


def _of_div(pieces: list[Piece | Cell]) -> dict[str, str]:
    text = "".join("\n\n" if isinstance(piece, Cell) else piece.text for piece in pieces)
    opening, _, body = text.partition("\n")
    if "#fig-" not in opening or not (caption := body.strip().rpartition("\n\n")[2]):
        return {}
    cells = [piece for piece in pieces if isinstance(piece, Cell)]
    return {name: caption for cell in cells for name in _FIGURE.findall(cell.code)}
