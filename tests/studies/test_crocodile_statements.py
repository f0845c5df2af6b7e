"""For each statement, one change of a model or a setting that makes it fail."""

from pathlib import Path

import pytest

from workflow.scripts.crocodile import age, age_claims, age_sex, nesting, nesting_claims
from workflow.scripts.crocodile.settings import Crocodile

SETTINGS = "crocodile"
NESTS, SIMPLE, SHARP, AGES, PRINTED = (
    f"models/crocodile_{name}" for name in ("nesting", "simplified", "arctangent", "age", "printed")
)
FEWER_BIRTHS = (NESTS, "value: b * p1 * f1", "value: 0.9 * b * p1 * f1")
CHAPTER_1 = {
    "statement.critical_points": FEWER_BIRTHS,
    "table_1_1.p0": FEWER_BIRTHS,
    "table_1_1.p1": FEWER_BIRTHS,
    "table_1_1.p2": FEWER_BIRTHS,
    "statement.approach": FEWER_BIRTHS,
    "table_1_1.p1.j22": (NESTS, "B2 - d*f2", "B2 - 1.1*d*f2"),
    "statement.extinction": (NESTS, "B3 - d*m3", "B3 - d*m3 + 1"),
    "statement.simplification": (SIMPLE, "k3 / (k3 + f1 + f2)", "k3 / (k3 + f1/2 + f2)"),
    "statement.fraction_limits": (SHARP, "1/2 - atan(f1 - k1) / pi", "k1 / (k1 + f1)"),
    "statement.fraction_slope": (PRINTED, "atan(x + c)", "atan(2*x + c)"),
    "statement.arctangent": (SHARP, "1/2 - atan(f1 - k1) / pi", "k1 / (k1 + f1)"),
    "statement.second_start": (SETTINGS, "[8000, 1000, 1500, 50]", "[8e6, 1e6, 1.5e6, 50]"),
}
CHAPTER_2 = {
    "statement.flux_sign": (PRINTED, "-(J_in - J_out) / da", "-(J_in - J_out) / (2*da)"),
    "statement.example_1": (PRINTED, "x - alpha * t", "x + alpha * t"),
    "statement.example_2": (PRINTED, "x * exp(-t)", "x * exp(t)"),
    "statement.example_3": (PRINTED, "-t^2 / 2", "t^2 / 2"),
    "statement.survival_sign": (AGES, "value: 0.139", "value: 0.14"),  # (2.19) then disagrees
    "statement.birth_jump": (AGES, "value: 0.844", "value: 0.3"),
    "statement.flat_stretches": (AGES, "value: 0.151", "value: 0.12"),
    "statement.third_case": (AGES, "value: 31", "value: 35"),
    "statement.founders": (AGES, "value: 31", "value: 35"),
    "statement.murray": (AGES, "value: 0.151", "value: 0.35"),
}
CHAPTER_3 = {
    "statement.decline": (SETTINGS, "survival: 0.01 ", "survival: 0.0001 "),
    "statement.cohort": (AGES, "value: 31", "value: 35"),
    "statement.ridge": (SETTINGS, "survival: 0.01 ", "survival: 0.057 "),
    "statement.settling": (SETTINGS, "survival: 0.01 ", "survival: 0.0001 "),
    "statement.steady_state": (SETTINGS, "survival: 0.01 ", "survival: 0.0001 "),
}


def spoilt(bench, file, old, new):
    bench.edit(f"config/{file}.yaml", old, new)
    return bench.settings("crocodile", Crocodile)


def test_every_statement_has_a_mutation(bench):
    mutated = {f"crocodile.{name}" for name in CHAPTER_1 | CHAPTER_2 | CHAPTER_3}
    assert mutated == bench.statements("crocodile")


@pytest.mark.parametrize("name", CHAPTER_1)
def test_a_statement_on_nests_can_fail(bench, name):
    settings, data, evidence = (
        spoilt(bench, *CHAPTER_1[name]).nesting,
        Path("d.json"),
        Path("e.json"),
    )
    models = bench.models("crocodile_simplified", "crocodile_nesting", "crocodile_arctangent")
    nesting.simulate(settings, **models, data=data)
    models = bench.models("crocodile_arctangent", "crocodile_printed")
    nesting_claims.collect(settings, data, **models, evidence=evidence)
    assert bench.verdict("crocodile", f"crocodile.{name}", evidence) == "failed"


@pytest.mark.results
@pytest.mark.parametrize("name", CHAPTER_2 | CHAPTER_3)
def test_a_statement_on_ages_can_fail(bench, name):
    bench.edit("config/crocodile.yaml", "sweep: [0.001, ", "sweep: [0.001] # ")  # for speed
    file, old, new = (CHAPTER_2 | CHAPTER_3)[name]
    settings, data = spoilt(bench, file, old, new), bench.copy_data("crocodile")
    if name in CHAPTER_3:
        models = bench.models("crocodile_age", "crocodile_simplified")
        age_sex.simulate(
            settings.age_sex, **models, data=data / "age_sex.json", totals=Path("t.csv")
        )
    elif file != PRINTED:
        age.simulate(settings.age, **bench.models("crocodile_age"), data=data / "age.json")
    models, evidence = bench.models("crocodile_age", "crocodile_printed"), Path("e.json")
    age_claims.collect(
        settings, data / "age.json", data / "age_sex.json", **models, evidence=evidence
    )
    assert bench.verdict("crocodile.age", f"crocodile.{name}", evidence) == "failed"
