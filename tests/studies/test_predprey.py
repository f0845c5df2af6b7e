"""The computed branches against closed forms, and against values from AUTO-07p 0.9.2."""

import math
from pathlib import Path

import numpy as np
import pytest

from cohorta.files import read_json
from workflow.scripts.predprey.stored import branch_of, points_of

pytestmark = pytest.mark.results
A, B = math.sqrt(10) - 1.1, 2.7 - math.sqrt(5)


@pytest.fixture(scope="module")
def found():
    return read_json(Path("results/data/predprey/branches.json"))


@pytest.mark.parametrize(
    ("figure", "branch", "kind", "expected"),
    [
        ("3_1", "prey only", "branch", [A / 3, A * 0.3 / B]),
        ("3_1", "sterile", "hopf", [0]),
        ("3_3", "coexistence", "fold", []),
        ("3_5", "coexistence", "hopf", [0.19941895147]),
        ("3_6", "coexistence", "hopf", [0.016793019489]),
        ("3_8", "coexistence", "branch", [0.2342149622]),
        ("3_8", "coexistence", "hopf", [0.2420683236, 0.3904248824]),
        ("daphnia", "coexistence", "hopf", [8.160093937]),
    ],
)
def test_special_points(found, figure, branch, kind, expected):
    points = points_of(branch_of(found[figure], branch), kind)
    assert [point["parameter"] for point in points] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("figure", "period", "variable", "maximum"),
    [
        ("3_1", 8, 0, 26.8326037),
        ("3_5", 16.58633532, 3, 57.31938515),
        ("3_8", 4.937731341, 0, 6.856164657),
    ],
)
def test_cycles(found, figure, period, variable, maximum):
    cycle = found[figure]["requested"][-1]
    assert [cycle["period"], cycle["maximum"][variable]] == pytest.approx(
        [period, maximum], rel=1e-7
    )
    assert found[figure]["cycle_points"] == []


def test_hopf_curves_and_norm(found):
    r1, r2 = np.transpose(found["3_4"]["parameters"])
    assert r1 == pytest.approx(-0.3 * A * r2 / (0.9 * (0.6 - r2) + A * r2), abs=1e-9)
    (tip,) = found["3_9"]["turning_points"]
    assert tip["parameters"] == pytest.approx([0.323008797, 0.00140628412], abs=1e-9)
    assert np.linalg.norm(branch_of(found["3_3"])["states"][-1]) == pytest.approx(32.453659)
