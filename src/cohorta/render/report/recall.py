"""Giving the last build's cell outputs again, when nothing but the prose has changed."""

import hashlib
import json
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from cohorta.errors import InputError
from cohorta.files import read_json, write_text
from cohorta.render.report.book import Book
from cohorta.render.report.cells import Cell, Output
from cohorta.render.report.kernel import Kernel, Ran, started_kernel
from cohorta.render.report.options import Running
from cohorta.render.report.places import Place
from cohorta.render.report.scanner import Kind

_KEPT = Path(".snakemake/cohorta-cells")
_PACKAGE = Path(__file__).parents[2]


@dataclass
class Runner:
    """Runs code in `kernel` and adds to `ran` or, if there is no kernel, takes from `ran`."""

    kernel: Kernel | None
    ran: list[Ran] = field(default_factory=list)

    def begin(self, folder: Path, running: Running, place: Place) -> None:
        if self.kernel:
            self.kernel.begin(folder, running, place)

    def run(self, code: str, place: Place) -> Ran:
        if not self.kernel:
            return self.ran.pop(0)
        self.ran.append(self.kernel.run(code, place))
        return self.ran[-1]


@contextmanager
def runner_for(
    book: Book, data: Iterable[Path], environment: Mapping[str, str]
) -> Iterator[Runner]:
    """`data` are the files that the code may read without our seeing it.

    If the prose is the same too, the build was forced, and the code runs.
    """
    code, prose = _digests(book)
    folders = [Path(environment["COHORTA_RESULTS"], name) for name in ("data", "tables", "figures")]
    files = [*data, *_PACKAGE.rglob("*.py"), *(path for at in folders for path in at.rglob("*"))]
    state = _digest([code, environment, sys.executable, _stamps(files), _stamps(_libraries())])
    path = _KEPT / f"{_digest(str(book.folder))[:16]}.json"
    wanted = _KEPT.parent.is_dir() and all(chapter.running.cache for chapter in book.chapters)
    ran = _recalled(path, state, prose) if wanted else None
    if ran is None:
        with started_kernel(environment) as kernel:
            yield (runner := Runner(kernel))
        ran = runner.ran
    else:
        yield Runner(None, list(ran))
    if wanted and all(run.repeatable for run in ran):
        kept = {
            "state": state,
            "prose": prose,
            "touched": _touched(ran),
            "ran": [*map(asdict, ran)],
        }
        with suppress(InputError):
            write_text(path, json.dumps(kept))


def _recalled(path: Path, state: str, prose: str) -> list[Ran] | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        kept = read_json(path)
        path.unlink()  # so that a run which fails, or cannot be repeated, leaves nothing older
        ran = [
            Ran(**run | {"outputs": [Output(**o) for o in run["outputs"]]}) for run in kept["ran"]
        ]
        if (kept["state"], kept["touched"]) == (state, _touched(ran)) and kept["prose"] != prose:
            return ran
    return None


def _digests(book: Book) -> tuple[str, str]:
    """Of all that decides what runs, and of the rest of the chapters' text."""
    code: list[object] = [book.project]
    prose = []
    for chapter in book.chapters:
        code += [chapter.path, chapter.running, chapter.display[""]]
        for piece in chapter.source.pieces:
            if isinstance(piece, Cell):
                code.append((piece.language, piece.source, piece.options.data, piece.saved))
            elif piece.kind in (Kind.EXPRESSION, Kind.HTML_TABLE):
                code.append(piece.text)
            else:
                prose.append(piece.text)
    return _digest(code), _digest(prose)


def _touched(ran: list[Ran]) -> str:
    return _digest(_stamps(Path(path) for run in ran for path in (*run.read, *run.written)))


def _libraries() -> list[Path]:
    """Installing or upgrading any library changes its folder."""
    return [Path(sysconfig.get_path(kind)) for kind in ("purelib", "platlib")]


def _stamps(paths: Iterable[Path]) -> list[tuple[str, int, int]]:
    stamps = []
    for path in sorted(set(map(str, paths))):
        with suppress(OSError):
            found = Path(path).stat()
            stamps.append((path, found.st_size, found.st_mtime_ns))
    return stamps


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
