"""Model files with several populations, an inflow or initial cohorts: faults and equations."""

import pytest

from cohorta import InputError, StructuredModel, load_model, solve_ebt
from cohorta.models.latex import equations

FILE = """kind: structured
parameters: {n: 3}
populations:
  fish:
    size: {name: x, birth: 1, max: 9}
    integrals: {F: x}
    growth: 1
    mortality: 0.1 * S
    fertility: 0
    initial: {cohorts: [{count: n, size: 2}]}
  seals:
    size: {name: a, birth: 0}
    integrals: {S: 1}
    growth: 1
    mortality: 0.2
    fertility: 0
    inflow: F
"""


@pytest.fixture
def loaded(tmp_path):
    def load(old="", new="", *kind):
        (tmp_path / "m.yaml").write_text(FILE.replace(old, new))
        return load_model(tmp_path / "m.yaml", *kind)

    return load


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("mortality: 0.2", "mortality: x", "line 15: populations.seals.mortality.*'x'"),
        ("inflow: F", "inflow: a", "populations.seals.inflow.*'a'"),
        ("{S: 1}", "{F: 1}", "'F' is duplicated"),
        ("cohorts: [{count: n, size: 2}]", "density: 1", "initial.range: missing"),
        ("size: 2", "size: 20", "3 of size 20"),
        ("inflow", "influx", "Did you mean 'inflow'"),
    ],
)
def test_a_fault_is_placed(loaded, old, new, said):
    with pytest.raises(InputError, match=said):
        solve_ebt(loaded(old, new), 1, step=0.5)


def test_a_changed_parameter_reaches_every_population(loaded):
    assert solve_ebt(loaded().with_parameters({"n": 7}), 1, step=0.5)["fish.total"][0] == 7


def test_what_takes_one_population_says_so(loaded):
    with pytest.raises(InputError, match="several `populations`"):
        loaded("", "", StructuredModel)


def test_each_population_has_its_equations(loaded):
    lines = equations(loaded())
    assert lines["fish.initial"][1] == r"n\,\delta(x - 2)"
    assert (lines["seals.inflow"][1], lines["seals.initial"][1]) == ("F", "0")
