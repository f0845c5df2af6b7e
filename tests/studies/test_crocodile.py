"""The crocodile study's results that no printed number pins down."""

import csv
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from cohorta.files import read_columns
from cohorta.study import read_record
from workflow.scripts.crocodile.records import AgesAndSexes

pytestmark = pytest.mark.results
RESULTS = Path(__file__).parents[2] / "results"


@pytest.mark.parametrize(("scheme", "order"), [("trapezoid", 1), ("product", 2)])
def test_orders_on_the_thesis_model(scheme, order):
    measured = read_columns(RESULTS / "tables/crocodile/refinement.csv")[f"order_{scheme}"]
    assert measured[1:] == pytest.approx(order, abs=0.2)


def test_the_sweep_persists_only_above_the_threshold():
    found = read_record(RESULTS / "data/crocodile/age_sex.json", AgesAndSexes)
    for run in found.sweep:
        assert (run.totals.F1[-1] > 1) == (run.survival > found.threshold)
        for name, level in run.steady.items():
            assert run.totals.groups[name][-1] == pytest.approx(level, abs=0.02)


def test_the_totals_are_the_integrals_of_the_densities():
    totals = read_columns(RESULTS / "data/crocodile/age_sex.csv")
    assert list(totals) == ["t", "F1", "F2", "M3"]
    found = read_record(RESULTS / "data/crocodile/age_sex.json", AgesAndSexes)
    for name, density in found.densities.items():
        grid = density.grid
        integral = np.trapezoid(grid.density[0], grid.ages)
        assert totals[name][0] == pytest.approx(integral, rel=3e-3)


@pytest.mark.parametrize(
    ("table", "expected"),
    [("table_1_2", {(2, "ratio"), (2, "total")}), ("table_1_4", {(1, "total"), (2, "total")})],
)
def test_the_cells_that_the_notes_put_down_to_ode45(table, expected):
    text = (RESULTS / f"tables/crocodile/{table}.csv").read_text(encoding="utf-8")
    rows = {row["row"]: row for row in csv.DictReader(text.splitlines())}
    differing = set()
    for case, key in product((1, 2), ("f1", "f2", "m2", "m3", "ratio", "total")):
        loose, tight = rows[f"Case {case}"], rows[f"Case {case}, converged"]
        decimals = len(loose[f"{key}_printed"].partition(".")[2])
        if round(float(loose[key]), decimals) != round(float(tight[key]), decimals):
            differing.add((case, key))
    assert differing == expected
