"""For each statement, one change of the life table that makes it fail."""

from pathlib import Path

import pytest

from workflow.scripts.lynx.claims import collect
from workflow.scripts.lynx.compute import demography
from workflow.scripts.lynx.settings import Lynx

SURVIVORSHIP = (1, 0.5, 0.35, 0.25, 0.12, 0)
FECUNDITIES = {
    "lynx.statement.grows": (0, 0, 0.5, 1, 1, 0),
    "lynx.statement.settles": (0, 0, 2, 0, 4, 0),  # births at even ages only: a two-year cycle
    "lynx.statement.dominance": (0, 0, 0, 4, 4, 0),
}


def test_every_statement_has_a_mutation(bench):
    assert FECUNDITIES.keys() == bench.statements("lynx")


@pytest.mark.parametrize("id", FECUNDITIES)
def test_the_statement_can_fail(bench, id):
    rows = [f"{x},{lx},{FECUNDITIES[id][x]}" for x, lx in enumerate(SURVIVORSHIP)]
    Path("table.csv").write_text("\n".join(["x,lx,bx", *rows]))
    settings = bench.settings("lynx", Lynx)
    demography(settings, Path("table.csv"), Path("data.json"))
    collect(settings, Path("data.json"), Path("evidence.json"))
    assert bench.verdict("lynx", id, Path("evidence.json")) == "failed"
