from pathlib import Path

import numpy as np
import pytest

from cohorta.errors import InputError
from cohorta.models.latex import equations
from cohorta.models.reader import load_model

MODEL = """kind: ode
parameters: {lambda: 2, gamma: 1e-3, no: 4}
definitions: {E: gamma * S * I}
state:
  S: {initial: 10, rate: lambda - E}
  I: {initial: no / 2, rate: E - no * I}
"""
BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(25))
DOUBLING = ", ".join(f"d{i + 1}: d{i} * sin(d{i})" for i in range(40))


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, name="model.yaml", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return load_model(tmp_path / name)

    return write_and_load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_special_elsewhere_are_the_users(load, encoding):
    model = load(MODEL + "title: Población\n", encoding=encoding)
    assert model.title == "Población"
    assert model.rhs(0, model.initial_state) == pytest.approx([1.98, -7.98])
    assert model.jacobian(0, [10, 2]) == pytest.approx(np.array([[-0.002, -0.01], [0.002, -3.99]]))


@pytest.mark.parametrize(("title", "encoding"), [("Популяция", "cp1251"), ("种群增长", "gbk")])
def test_another_code_page_is_not_garbled_in_silence(load, title, encoding):
    with pytest.warns(UserWarning, match="line 1: the file is not UTF-8"):
        load(f"title: {title}\n{MODEL}", encoding=encoding)


def test_a_variant_states_only_what_differs(load):
    load(MODEL, "base.yaml")
    variant = load("extends: base.yaml\ndefinitions: {E: gamma}\n").with_parameters({"lambda": 1})
    assert variant.rhs(0, [10, 2]) == pytest.approx([0.999, -7.999])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lambda - E", "lamda - E", "line 5: state.S.rate: unknown name 'lamda'.*mean 'lambda'"),
        ("gamma * S * I}", "F, F: E}", "circular definition"),
        ("no: 4", "no: 4, no: 5", "line 2: parameters.no: given twice"),
        ("no: 4", "no: 4, S: 5", "'S' is duplicated"),
        ("no: 4", "no: 4, t: 5", "already has a meaning"),
        ("no: 4", "no: .nan", "not a finite number"),
        ("initial: 10", "initial: I", "may not depend on 'I'"),
        ("parameters", "paramters", "unknown key. Did you mean 'parameters'"),
        ("kind: ode", "kind: odes", "Did you mean 'ode'"),
        ("lambda - E", "min(1, E)", "comma"),
        ("state:", "state: [", "line [0-9]+: not valid YAML"),
        ("kind: ode", "kind: !!python/name:os.system", "tag"),
        ("kind: ode", "kind: ode\nextends: model.yaml", "closes a circle"),
        ("kind: ode", BOMB + "kind: ode", "limit"),
        ("{E:", "{d0: S, " + DOUBLING + ", E:", "limit"),
        (MODEL, "", "holds no"),
    ],
)
def test_bad_files_name_the_file_and_the_cause(load, old, new, message):
    with pytest.raises(InputError, match="model.yaml.*" + message):
        load(MODEL.replace(old, new))


@pytest.mark.parametrize("path", sorted(Path("config/models").glob("*.yaml")), ids=str)
def test_every_shipped_model_has_an_equation_for_each_name(path):
    model = load_model(path)
    assert {*model.state, *model.definitions} <= equations(model).keys()
