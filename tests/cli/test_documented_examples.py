"""The manual's examples, run as they are written."""

import re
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
    "line",
    "".join(blocks("sh", "commands", "model-files", "life-tables", "demography")).splitlines(),
)
def test_commands(cohorta, line):
    done = cohorta(line.removeprefix("cohorta "))
    assert done.status == 0, done.err


@pytest.mark.parametrize(
    "source",
    blocks("python", "python", "demography", "continuation", "structured-solvers"),
    ids=lambda _: "example",
)
def test_python(cohorta, source):
    exec(source, {})  # each example asserts its own result


def test_every_public_name_exists_and_is_documented():
    text = (DOCS / "python.md").read_text(encoding="utf-8")
    for name in package.__all__:
        assert getattr(package, name).__name__ == name
        assert f"`{name}`" in text
