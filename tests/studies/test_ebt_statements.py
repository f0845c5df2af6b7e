"""For each statement, one change of a model, a setting or the data that makes it fail."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cohorta.ledger.evidence import read_evidence
from cohorta.study import read_record, write_record
from workflow.scripts.ebt import claims
from workflow.scripts.ebt.forest import claims as forest_claims
from workflow.scripts.ebt.forest.records import Unpruned
from workflow.scripts.ebt.forest.settings import Forest
from workflow.scripts.ebt.records import AgeErrors, DaphniaErrors, Timing, UpwindErrors
from workflow.scripts.ebt.settings import Ebt
from workflow.scripts.ebt.theory import claims as theory_claims
from workflow.scripts.ebt.theory import dynamics
from workflow.scripts.ebt.theory.records import Courses, SchemeErrors
from workflow.scripts.ebt.theory.settings import Beyond, DaphniaRuns

pytestmark = pytest.mark.results
DATA, EVIDENCE = Path("data"), Path("evidence.json")


def edit(file, old, new):
    return lambda bench: bench.edit(f"config/{file}.yaml", old, new)


def alter(name, kind, **changes):
    """Replace columns of a stored record, where a rerun would be slow."""

    def change(bench):
        found = read_record(DATA / name, kind)
        write_record(DATA / name, replace(found, **{k: f(found) for k, f in changes.items()}))

    return change


def relabel(scheme, other):
    """Give one scheme the errors of another, of another order."""

    def totals(found):
        return np.where(found.scheme == scheme, np.tile(found.curve(other, "total")[1], 4), 1.0)

    return alter("orders.csv", SchemeErrors, total=totals)


def rerun_daphnia(mutation):
    def change(bench):
        mutation(bench)
        runs = DaphniaRuns(
            dynamics=bench.settings("ebt_beyond", Beyond).dynamics,
            as_run=bench.settings("ebt", Ebt).daphnia.as_run,
        )
        models = bench.models("daphnia", "daphnia_moments")
        dynamics.simulate(runs, **models, courses=DATA / "daphnia_dynamics.json")

    return change


AS_STATED = alter(
    "daphnia_errors.csv", DaphniaErrors, P_as_run=lambda e: e.P, S_as_run=lambda e: e.S
)
TABLES = {
    "equation_2_13": edit("models/ebt_printed", "M_w^2 / lambda_w^2", "M_w^2 / lambda_w"),
    "fertility": edit("models/age", "a * exp(-a) * (2", "exp(-1) * (2"),
    "table_1_order": alter("age_ebt.csv", AgeErrors, error_p_as_run=lambda e: e.error_p_stated),
    "upwind_order": alter("age_upwind.csv", UpwindErrors, density=lambda e: e.cell),
    "best_ratio": alter("age_upwind.csv", UpwindErrors, cell=lambda e: e.total * 2.0**-e.da),
    "equation_4_21": edit("models/ebt_printed", "2 * (S / (1 + S))", "3 * (S / (1 + S))"),
    "cohorts_irrelevant": AS_STATED,
    "step_order": AS_STATED,
    "middle_order": AS_STATED,
    "interval_order": alter("daphnia_errors.csv", DaphniaErrors, P_as_run=lambda e: 2.0**-e.step),
    "unbounded": edit("models/daphnia", "mu: {value: 0.1", "mu: {value: 1.5"),
}
THEORY = {
    "second_order": relabel("ebt2", "characteristic"),
    "third_order": relabel("ebt3", "ebt2"),
    "upwind_order": relabel("upwind", "ebt2"),
    "flat_convergence": alter("orders.csv", SchemeErrors, flat=lambda e: e.flat + 0.1),
    "equilibrium_stated": rerun_daphnia(edit("ebt_beyond", "until: 250", "until: 25")),
    "equilibrium_as_run": rerun_daphnia(edit("config", "K: 8.3", "K: 8")),  # the eigenvalues object
    "hopf": rerun_daphnia(edit("config", "r: 3,", "r: 0.6,")),
}
FOREST = {
    "equilibrium": alter(
        "forest_unpruned.json", Unpruned, total=lambda run: run.total * np.exp(run.t / 1000)
    ),
    "bang_bang": edit("models/forest", "c_r2: {value: 50", "c_r2: {value: 10"),
    "crown": edit("models/forest", "2*eta/h", "eta/h"),
    "beta4": edit("models/forest", "phi^(-beta4)", "phi^beta4"),
    "density_unit": edit("models/forest", "c_d1*rho", "c_d1*rho^2"),
    "respiration_unit": edit("models/forest", "(m_s + 2*m_b)/rho*c_Rs", "(m_s + 2*m_b)/rho^2*c_Rs"),
}
TIMED = {"coarse_efficiency": 1e4, "efficiency": 1e-4}


@pytest.fixture
def spoilt(bench):
    bench.copy_data("ebt")
    return bench


def judge_tables(bench):
    files = ("age_ebt", "age_ebt_timing", "age_upwind", "age_upwind_timing", "daphnia_errors")
    models = bench.models("age", "daphnia", "daphnia_moments", "ebt_printed").values()
    claims.collect(
        bench.settings("ebt", Ebt), *models, *(DATA / f"{f}.csv" for f in files), EVIDENCE
    )


def judge_forest(bench):
    files = DATA / "forest_unpruned.json", DATA / "forest_refinement.csv"
    model = Path("config/models/forest.yaml")
    forest_claims.collect(bench.settings("forest", Forest), model, *files, EVIDENCE)


def test_every_statement_has_a_mutation(bench):
    groups = {"statement": TABLES | TIMED, "beyond": THEORY, "forest": FOREST}
    assert {f"ebt.{g}.{name}" for g in groups for name in groups[g]} == bench.statements("ebt")


@pytest.mark.parametrize("name", TABLES)
def test_a_statement_on_the_tables_can_fail(spoilt, name):
    TABLES[name](spoilt)
    judge_tables(spoilt)
    assert spoilt.verdict("ebt", f"ebt.statement.{name}", EVIDENCE) == "failed"


@pytest.mark.parametrize("name", TIMED)
def test_a_statement_on_speed_can_turn_false(spoilt, name):
    """It is never comparable, and so never fails."""
    for file, factor in (("age_ebt_timing.csv", TIMED[name]), ("age_upwind_timing.csv", 1)):
        rows = read_record(DATA / file, Timing).cpu_seconds.size
        write_record(DATA / file, Timing(np.full(rows, factor)))
    judge_tables(spoilt)
    assert read_evidence(EVIDENCE)[0][f"ebt.statement.{name}"].stated is False


@pytest.mark.parametrize("name", THEORY)
def test_a_statement_on_theory_can_fail(spoilt, name):
    THEORY[name](spoilt)
    settings = spoilt.settings("ebt_beyond", Beyond)
    theory_claims.collect(
        settings,
        DATA / "orders.csv",
        DATA / "daphnia_dynamics.json",
        DATA / "maturation.json",
        EVIDENCE,
    )
    assert spoilt.verdict("ebt.beyond", f"ebt.beyond.{name}", EVIDENCE) == "failed"


@pytest.mark.parametrize("name", FOREST)
def test_a_statement_on_the_forest_can_fail(spoilt, name):
    FOREST[name](spoilt)
    judge_forest(spoilt)
    assert spoilt.verdict("ebt.forest", f"ebt.forest.{name}", EVIDENCE) == "failed"


def test_the_second_route_to_the_unit_of_respiration_can_disagree(spoilt):
    spoilt.edit("config/models/forest.yaml", "w * h / theta", "w / theta")
    judge_forest(spoilt)
    found = read_evidence(EVIDENCE)[0]["ebt.forest.respiration_unit"]
    assert found.corrected
    assert not found.confirmation


def test_the_two_routes_to_the_hopf_point_must_meet(spoilt):
    found = read_record(DATA / "daphnia_dynamics.json", Courses)
    apart = replace(found.as_run, hopf_by_continuation=found.as_run.hopf * (1 + 1e-6))
    assert theory_claims.has_a_hopf_point(found).as_run
    assert not theory_claims.has_a_hopf_point(replace(found, as_run=apart)).as_run


def test_the_stated_scheme_of_table_1_is_plain_eulers_method(spoilt):
    """(4.1)-(4.6), written out: every cohort ages by a step, and the newborn one closes at 0."""
    k = 0.25
    ages = np.arange(k / 2, 5, k)
    counts = k * np.exp(-ages) / 2
    for t in np.arange(0, 20, k):
        total = counts.sum()
        factor = 4 * total * (2 + np.exp(-t)) ** 2 / ((1 + total) ** 2 * (1 + np.exp(-t)))
        born = k * factor * (ages * np.exp(-ages)) @ counts
        ages, counts = np.append(0, ages + k), np.append(born, counts * (1 - k * total))
    error = abs(counts.sum() - 1 / (1 + np.exp(-20)))
    assert read_record(DATA / "age_ebt.csv", AgeErrors).error_p_stated[0] == pytest.approx(error)
