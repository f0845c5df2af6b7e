"""Deep expressions work however low the caller's recursion limit is, and leave it as it was."""

import sys

import pytest

import cohorta
from cohorta.study import formula_table


@pytest.fixture(autouse=True)
def little_room():
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(200)
    yield
    left = sys.getrecursionlimit()
    sys.setrecursionlimit(usual)
    assert left == 200


def load(tmp_path, text):
    (tmp_path / "deep.yaml").write_text(text)
    return cohorta.load_model(tmp_path / "deep.yaml")


def nested(name, levels=95):
    return "sin(" * levels + name + ")" * levels


def test_an_ode_model(tmp_path):
    model = load(
        tmp_path,
        f"kind: ode\nparameters: {{a: 1}}\ndefinitions:\n  f: {nested('N')}\n"
        "state: {N: {initial: 0, rate: -a * f}}",
    )
    assert cohorta.find_equilibrium(model).eigenvalues == pytest.approx([-1])
    assert cohorta.solve_ode(model, 1, initial=[1e-6]).final["N"] == pytest.approx(3.678794e-7)
    assert cohorta.compile_formula(model, "f", "N")(0.5) == pytest.approx(
        model.evaluate("f", N=0.5)
    )
    assert formula_table(model, "", {"f": "1"}).rows[0][1].count("sin") == 95


def test_continuation(tmp_path):
    model = load(
        tmp_path,
        "kind: ode\nparameters: {a: 0.1}\n"
        f"state:\n  N: {{initial: 1, rate: {nested('a', 30)} - N}}",
    )
    (branch,) = cohorta.continue_equilibria(model, "a", (0.05, 0.2)).branches
    assert branch.stable.all()


def test_a_structured_model(tmp_path):
    model = load(
        tmp_path,
        "kind: structured\nparameters: {a: 1e-6}\nsize: {name: x, birth: 0, max: 9}\ngrowth: 1\n"
        f"mortality: {nested('a')} / a\nfertility: 0\ninitial: {{density: 1, range: [0, 1]}}",
    )
    cohorts = cohorta.solve_ebt(model, 1, step=0.01)
    cells = cohorta.solve_upwind(model, 1, step=0.005, size_step=0.01)
    for run in (cohorts, cells):
        assert run["total"][-1] / run["total"][0] == pytest.approx(0.3679, rel=0.02)


def test_the_limit_comes_back_after_an_error(tmp_path):
    with pytest.raises(cohorta.InputError, match="nested deeper"):
        load(tmp_path, f"kind: ode\nstate:\n  N: {{initial: 0, rate: {nested('N', 101)}}}")
