"""The manual's examples, run as they are written."""

import csv
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import cohorta as package

DOCS = Path(__file__).parents[2] / "docs"


def blocks(language, *pages):
    text = "".join((DOCS / f"{page}.md").read_text(encoding="utf-8") for page in pages)
    found = re.findall(rf"^ *```{language}\n(.*?)^ *```$", text, re.M | re.S)
    assert found
    return found


@pytest.mark.parametrize(
    "line", "".join(blocks("sh", "commands", "model-files", "life-tables")).splitlines()
)
def test_commands(cohorta, line):
    done = cohorta(line.removeprefix("cohorta "))
    assert done.status == 0, done.err


@pytest.mark.parametrize("source", blocks("python", "python"), ids=lambda _: "example")
def test_python(cohorta, source):
    exec(source, {})  # each example asserts its own result


def test_every_public_name_exists_and_is_documented():
    text = (DOCS / "python.md").read_text(encoding="utf-8")
    for name in package.__all__:
        assert getattr(package, name).__name__ == name
        assert f"`{name}`" in text


def test_the_guide_leads_from_a_printed_number_to_a_verdict(cohorta):
    command, claim, code, prose = (
        textwrap.indent(textwrap.dedent(blocks(language, "own-replication")[0]), indent)
        for language, indent in (("sh", ""), ("yaml", "  "), ("python", ""), ("markdown", ""))
    )
    assert cohorta(command.removeprefix("cohorta ")).status == 0
    folder = Path("my-paper").rename("my paper")

    def edit(name, change):
        (folder / name).write_text(change((folder / name).read_text()))

    def build():
        command = [sys.executable, "-m", "snakemake", "--cores", "1"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert (folder / "results/report/report.pdf").exists(), done.stderr
        with (folder / "results/claims.csv").open() as ledger:
            return done, [row["verdict"] for row in csv.DictReader(ledger)]

    edit("config/claims/paper.yaml", lambda text: text + claim)
    edit("analysis.py", lambda text: text.replace("evidence = {\n", "evidence = {\n" + code))
    edit("report/index.qmd", lambda text: f"{text}\n{prose}")
    done, verdicts = build()
    assert (done.returncode, verdicts) == (0, ["reproduced"] * 3)
    assert "After five years" in (folder / "results/report/index.html").read_text()

    edit("config/claims/paper.yaml", lambda text: text.replace("57.5", "57.7"))
    done, verdicts = build()
    assert (done.returncode, verdicts[-1]) == (1, "failed")
    assert "paper.midway (Table 1): printed 57.7, computed 57.5" in done.stderr
