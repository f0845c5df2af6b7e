"""Building `index.html` and `report.pdf` from a Quarto project, without Quarto."""

import subprocess
import tempfile
from pathlib import Path

import pypandoc
import typst

from cohorta.documents import read_document
from cohorta.errors import InputError
from cohorta.files import write_bytes
from cohorta.render.report.execute import execute

ASSETS = Path(__file__).with_name("assets")


def build_report(sources: Path, results: Path, models: Path) -> None:
    """Build the chapters that `sources/_quarto.yml` lists, into `results/report`."""
    project = read_document(sources / "_quarto.yml")
    book = project.data.get("book") or {}
    if not (chapters := [sources / name for name in book.get("chapters") or ()]):
        raise project.error(["book", "chapters"], "missing. List the .qmd files there.")
    folders = {"COHORTA_RESULTS": str(results.resolve()), "COHORTA_MODELS": str(models.resolve())}
    text = execute(chapters, folders)
    options = [
        "--from=markdown-implicit_figures-fancy_lists",
        f"--lua-filter={ASSETS / 'quarto.lua'}",
    ]
    options += [f"--metadata={k}:{book[k]}" for k in ("title", "subtitle", "author") if k in book]
    options += ["--citeproc", "--metadata=lang:en-GB", "--metadata=link-citations"]
    if bibliography := project.data.get("bibliography"):
        options.append(f"--bibliography={sources / bibliography}")
    page = ["--to=html5", f"--template={ASSETS / 'page.html'}", "--embed-resources", "--mathml"]
    html = _pandoc(text, [*options, *page, "--toc", "--toc-depth=2", "--number-sections"])
    body = _pandoc(text, [*options, "--to=typst-citations", f"--template={ASSETS / 'page.typ'}"])
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "report.typ")).write_bytes(body)
        try:
            pdf = typst.compile(
                str(source), root=source.anchor, timestamp=0, ignore_system_fonts=True
            )
        except typst.TypstError as error:
            raise InputError(f"{sources}: the PDF cannot be set: {error}") from None
    write_bytes(results / "report/index.html", html)
    write_bytes(results / "report/report.pdf", pdf)


def job(sources: list[Path], html: Path, pdf: Path) -> None:
    build_report(sources[0].parent, html.parents[1], Path("config/models"))


def _pandoc(text: str, options: list[str]) -> bytes:
    done = subprocess.run(
        [pypandoc.get_pandoc_path(), *options], input=text.encode(), capture_output=True
    )
    complaint = done.stderr.decode().strip()
    if done.returncode or "not found" in complaint or "Could not" in complaint:
        raise InputError(f"The report cannot be built: {complaint}")
    return done.stdout
