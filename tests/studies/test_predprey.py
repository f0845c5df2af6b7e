"""The branches against closed forms, the printed equations, and values from AUTO-07p 0.9.2."""

import math
from pathlib import Path

import numpy as np
import pytest

from cohorta import continue_curve, continue_equilibria
from cohorta.documents import read_document
from cohorta.ledger.claims import read_claims
from cohorta.study import read_record
from workflow.scripts.predprey.printed import as_model, differing, substituted
from workflow.scripts.predprey.records import Continued
from workflow.scripts.predprey.settings import Predprey
from workflow.scripts.predprey.thesis import Thesis

pytestmark = pytest.mark.results
A, B = math.sqrt(10) - 1.1, 2.7 - math.sqrt(5)


@pytest.fixture(scope="module")
def found():
    settings = read_document(Path("config/predprey.yaml")).validate(Predprey, "predprey")
    continued = read_record("results/data/predprey/branches.json", Continued)
    return Thesis(settings, sorted(Path("config/models").glob("*.yaml")), continued)


def printed(name):
    claims = {claim.id: claim for claim in read_claims(Path("config/claims/predprey.yaml"))}
    return float(claims[f"predprey.{name}"].printed)


@pytest.mark.parametrize(
    ("figure", "branch", "kind", "expected"),
    [
        ("3_1", "prey only", "branch", [A / 3, A * 0.3 / B]),
        ("3_1", "sterile", "hopf", [0]),
        ("3_3", "coexistence", "fold", []),
        ("3_5", "coexistence", "hopf", [0.19941895147]),
        ("3_6", "coexistence", "hopf", [0.016793019489]),
        ("3_6", "sterile", "hopf", [0.030861862]),
        ("3_8", "coexistence", "branch", [0.2342149622]),
        ("3_8", "coexistence", "hopf", [0.2420683236, 0.3904248824]),
        ("daphnia", "coexistence", "hopf", [8.160093937]),
    ],
)
def test_special_points(found, figure, branch, kind, expected):
    points = found.diagrams[figure].branch(branch).points_of(kind)
    assert [point.parameter for point in points] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("figure", "period", "variable", "maximum"),
    [
        ("3_1", 8, 0, 26.8326037),
        ("3_5", 16.58633532, 3, 57.31938515),
        ("3_8", 4.937731341, 0, 6.856164657),
    ],
)
def test_cycles(found, figure, period, variable, maximum):
    cycle = found.families[figure].requested[-1]
    assert [cycle.period, cycle.maximum[variable]] == pytest.approx([period, maximum], rel=1e-7)
    assert found.families[figure].points == []


def test_hopf_curves_and_norm(found):
    r1, r2 = found.curves["3_4"].parameters.T
    assert r1 == pytest.approx(-0.3 * A * r2 / (0.9 * (0.6 - r2) + A * r2), abs=1e-9)
    (tip,) = found.curves["3_9"].turning_points
    assert tip.parameters == pytest.approx([0.323008797, 0.00140628412], abs=1e-9)
    assert np.linalg.norm(found.diagrams["3_3"].branch().states[-1]) == pytest.approx(32.453659)


def test_a_stretch_has_the_closed_form(found):
    stretch = found.along("3_1", high=found.at("3_1", "branch"))
    assert stretch.series["D"] == pytest.approx((A - stretch.parameter * B / 0.3) / 0.6, abs=1e-9)
    assert found.along("3_1", "prey only").series["P"] == pytest.approx(
        A / found.along("3_1", "prey only").parameter
    )


def test_the_printed_tip_lies_on_our_curve_within_a_step(found):
    s, r1 = printed("figure_3_9.tip_s"), printed("figure_3_9.tip_r1")
    start, ranges = found.diagrams["3_8"].point("hopf"), found.settings.curves["3_9"].ranges
    curve = continue_curve(found.model("3_8"), ("s", "r1"), ranges, start, at=[s])
    (point,), (tip,) = curve.requested, curve.turning_points
    assert r1 <= point.parameters[1] < r1 + 1e-6  # the printed digits, cut short
    near = curve.parameters[np.abs(curve.parameters[:, 0] - s) < 0.02, 0]
    assert abs(tip.parameters[0] - s) < np.median(np.abs(np.diff(near)))


def test_the_printed_upper_end_is_the_hopf_point_of_figure_3_8(found):
    assert round(found.at("3_8", "hopf", 1), 5) == printed("figure_3_9.s_upper")


@pytest.mark.parametrize(("cited", "has_it"), [(("3.19", "3.24"), False), (("3.52", "3.57"), True)])
def test_only_the_selective_system_has_the_printed_hopf_point(found, cited, has_it):
    model = as_model(found.printed.rates(*cited), found.model("3_5"))
    start = found.settings.diagrams["3_5" if has_it else "3_1"].starts[0]
    points = continue_equilibria(model, "r1", (0.01, 2), start=start, max_norm=25).points
    hopf = [point.parameter for point in points if point.kind == "hopf"]
    assert any(0 <= r1 - printed("figure_3_5.hopf") < 1e-5 for r1 in hopf) == has_it


@pytest.mark.parametrize(
    ("figure", "cited", "zeros"),
    [
        ("3_1", ("3.19", "3.24"), ["r2"]),
        ("3_3", ("3.36", "3.41"), ["r1"]),
        ("3_5", ("3.52", "3.57"), []),
        ("3_8", ("3.71", "3.76"), ["r2"]),
        ("3_10a", ("3.83", "3.88"), ["r1", "r2"]),
        ("3_10b", ("3.83", "3.88"), ["r1", "r2"]),
    ],
)
def test_our_models_are_the_printed_systems(found, figure, cited, zeros):
    model = found.model(figure)
    ours = substituted(dict(zip(model.state, model.rates, strict=True)), dict.fromkeys(zeros, 0))
    theirs = substituted(found.printed.rates(*cited), {"h": model.definitions["h"].expr})
    assert differing(ours, theirs) == []
    assert not any(model.parameters[name] for name in zeros)
