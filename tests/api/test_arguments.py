"""A wrong argument to a public name is an `InputError` that says what to give."""

from pathlib import Path

import numpy as np
import pytest

import cohorta
from cohorta.study import formula_table, parameter_table

MODELS = Path(__file__).parents[2] / "config/models"
ODE = cohorta.load_model(MODELS / "daphnia_moments.yaml")
DAPHNIA = cohorta.load_model(MODELS / "daphnia.yaml")
TABLE = cohorta.LifeTable([0, 1], [1, 0.5], [0, 2])
ONE = cohorta.Cohorts(np.ones(1), np.ones(1))
PEOPLE = {"n": cohorta.AgeClass(np.ones_like, np.ones_like)}
AGES = cohorta.AgeStructure(PEOPLE, {"total": ("n", np.ones_like)}, 5)

CALLS = [
    ("name of a file", lambda: cohorta.load_model(ODE)),
    ("name of a file", lambda: cohorta.read_matrix([[1]])),
    ("name of a file", lambda: cohorta.read_life_table(TABLE)),
    ("Give the class", lambda: cohorta.load_model(MODELS / "daphnia.yaml", "structured")),
    ("load_model", lambda: cohorta.compile_formula("m.yaml", "f", "S")),
    ("load_model", lambda: parameter_table("m.yaml", "")),
    ("load_model", lambda: formula_table(Path("m.yaml"), "", {})),
    ("of type CohortModel", lambda: cohorta.solve_ode(cohorta.CohortModel(print, 0), 1)),
    ("Did you mean 'mu'", lambda: parameter_table(DAPHNIA, "", ["mue"])),
    ("Did you mean 'growth'", lambda: formula_table(DAPHNIA, "", {"grow": "1"})),
    ("depends on 'S'", lambda: DAPHNIA.evaluate("f")),
    ("with_parameters", lambda: DAPHNIA.evaluate("f", S=1, K=2)),
    ("until is '5'", lambda: cohorta.solve_ode(ODE, "5")),
    ("read_life_table", lambda: cohorta.analyse_life_table("lynx.csv")),
    ("read_matrix", lambda: cohorta.analyse_matrix("plant.csv")),
    ("read_matrix", lambda: cohorta.project(Path("plant.csv"), [1], 1)),
    ("leslie_matrix", lambda: cohorta.analyse_matrix(TABLE)),
    ("steps is 2.5", lambda: cohorta.project([[1]], [1], 2.5)),
    ("number is 2.5", lambda: cohorta.initial_cohorts(DAPHNIA, 2.5)),
    ("Give Cohorts", lambda: cohorta.solve_ebt(DAPHNIA, 1, step=0.1, initial=[1, 2])),
    ("Give Cohorts", lambda: cohorta.flat_distance(ONE, DAPHNIA)),
    ("per cohort", lambda: cohorta.flat_distance(ONE, cohorta.Cohorts([1, 2], [1]))),
    ("steps is -1", lambda: cohorta.BoxcarTrain(DAPHNIA, 1, 0.1, None, ONE).advance(-1)),
    ("steps is -1", lambda: cohorta.UpwindGrid(DAPHNIA, 1, 0.1, 0.1).advance(-1)),
    ("solve_ebt", lambda: cohorta.RenewalSolver(DAPHNIA, 1, 0.1)),
    ("no population", lambda: cohorta.AgeStructure(PEOPLE, {"a": ("m", np.ones_like)}, 5)),
    ("Did you mean 'total'", lambda: AGES.lotka_rate("totl")),
    ("diagram's", lambda: cohorta.continue_cycles(ODE, "K", (1, 9), 3.0)),
    ("diagram's", lambda: cohorta.continue_curve(ODE, ("K", "r"), ((1, 9), (0, 9)), 3.0)),
    ("signature is of type function", lambda: cohorta.kernel(lambda x: x)),
]


@pytest.mark.parametrize(("remedy", "call"), CALLS, ids=[remedy for remedy, _ in CALLS])
def test_the_message_gives_the_remedy(remedy, call):
    with pytest.raises(cohorta.InputError, match=remedy):
        call()


def test_boundaries_of_one_class_keep_their_own_settings():
    class Partway(cohorta.MomentsBoundary):
        def __init__(self, share):
            self.share = share

        def apparent_size(self, birth, mean):
            return birth + self.share * (mean - birth)

    def total(boundary):
        return cohorta.solve_ebt(DAPHNIA, 2, step=0.25, boundary=boundary).final["total"]

    usual = pytest.approx(total("moments"), rel=1e-12)
    assert total(Partway(0)) != usual
    assert total(Partway(1)) == usual
