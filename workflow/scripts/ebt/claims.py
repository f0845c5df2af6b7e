"""Evidence for Tables 1 to 13, and for what the thesis says of them."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import sympy
from scipy.integrate import quad

from cohorta import OdeModel, StructuredModel, load_model, solve_ebt
from cohorta.files import read_columns, read_rows
from cohorta.study import Evidence, write_evidence
from workflow.scripts.ebt.convergence import observed_orders
from workflow.scripts.ebt.settings import Ebt

Columns = dict[str, Any]


def collect(
    settings: Ebt,
    age: Path,
    daphnia: Path,
    daphnia_moments: Path,
    ebt: Path,
    ebt_timing: Path,
    upwind: Path,
    upwind_timing: Path,
    moments: Path,
    evidence: Path,
) -> None:
    claims: dict[str, Evidence | float] = {}
    for row, timing in zip(read_rows(ebt), read_rows(ebt_timing), strict=True):
        name = f"table_1.k{row['level']}"
        claims[f"{name}.n_max"] = int(row["cohorts"])
        claims[f"{name}.cpu"] = float(timing["cpu_seconds"])
        for error in ("error_p", "error_cohort"):
            claims[f"{name}.{error}"] = Evidence(float(row[error]), float(row[f"{error}_as_run"]))
    for row, timing in zip(read_rows(upwind), read_rows(upwind_timing), strict=True):
        values = (row["total"], row["density"], row["cell"], timing["cpu_seconds"])
        for table, value in enumerate(values, 2):
            claims[f"table_{table}.dt{row['dt']}.da{row['da']}"] = float(value)
    for row in read_rows(moments):
        offset = settings.daphnia.interval_levels.index(int(row["interval"]))
        for table, name in ((8 + offset, "P"), (11 + offset, "S")):
            cell = f"table_{table}.n{row['cohorts']}.k{row['step']}"
            claims[cell] = Evidence(float(row[name]), float(row[f"{name}_as_run"]))

    table_1 = read_columns(ebt) | read_columns(ebt_timing)
    grids, errors = read_columns(upwind) | read_columns(upwind_timing), read_columns(moments)
    halved = {key: column[grids["dt"] == grids["da"] + 1] for key, column in grids.items()}
    finest = (errors["interval"] == errors["interval"].max()) & (
        errors["cohorts"] == errors["cohorts"].max()
    )

    def of_order(order: int, levels: Any, *series: Any) -> Evidence:
        measured = [_finest_order(levels, values) for values in series]
        return Evidence(
            all(abs(value - order) <= settings.order_tolerance for value in measured),
            detail=f"Measured order: {', '.join(f'{value:.2f}' for value in measured)}.",
        )

    upwind_order = of_order(1, halved["da"], halved["total"], halved["density"])
    step_order = of_order(2, *(errors[k][finest] for k in ("step", "P_as_run", "S_as_run")))
    daphnia_models = load_model(daphnia, StructuredModel), load_model(daphnia_moments, OdeModel)
    statements = {
        "table_1_order": of_order(2, table_1["level"], table_1["error_p"]),
        "upwind_order": upwind_order,
        "step_order": step_order,
        "efficiency": _efficiency(table_1, halved),
        "cohorts_irrelevant": _cohorts_irrelevant(settings, errors),
        "fertility": _fertility(load_model(age, StructuredModel), upwind_order),
        "equation_2_13": _variance(load_model(age, StructuredModel)),
        "equation_4_21": _second_moment(*daphnia_models, step_order),
    }
    claims |= {f"statement.{name}": found for name, found in statements.items()}
    quoted = {
        "ebt.age.stalled_error": table_1["max_error_p"][-1],
        "ebt.age.cohort_order": _finest_order(table_1["level"], table_1["error_cohort"]),
    }
    write_evidence(evidence, {f"ebt.{name}": found for name, found in claims.items()}, quoted)


def _finest_order(levels: Any, errors: Any) -> float:
    return float(observed_orders(errors, 2.0**-levels)[-1])


def _efficiency(ebt: Columns, upwind: Columns) -> Evidence:
    error, seconds = np.log(upwind["cell"][::-1]), np.log(upwind["cpu_seconds"][::-1])
    needed = np.exp(np.interp(np.log(ebt["error_cohort"][-1]), error, seconds))
    return Evidence(bool(needed < ebt["cpu_seconds"][-1]))


def _cohorts_irrelevant(settings: Ebt, errors: Columns) -> Evidence:
    shape = (-1, len(settings.daphnia.cohorts), len(settings.daphnia.step_levels))
    table = np.concatenate([errors["P_as_run"], errors["S_as_run"]]).reshape(shape)
    spread = float((np.ptp(table, axis=1) / table.max(axis=1)).max())
    return Evidence(spread < 0.05, detail=f"The largest change is {spread:.1%}.")


def _fertility(model: StructuredModel, converges: Evidence) -> Evidence:
    """Put the exact solution into the birth law. No constant alpha gives more than alpha = 1."""
    t, age = 1.0, model.size_symbol
    total, newborns = model.evaluate("P_exact", t=t), model.evaluate("u_exact", t=t, a=0)

    def balanced(fertility: sympy.Expr) -> bool:
        births = fertility * model.definitions["u_exact"].expr
        rate, _ = quad(lambda a: float(model.evaluate(births, t=t, a=a, P=total)), 0, np.inf)
        return math.isclose(rate, newborns, rel_tol=1e-8)

    ours = model.fertility.expr
    return Evidence(
        balanced(ours.subs(age, 1)),
        corrected=balanced(ours),
        confirmation=converges.stated,
        detail="The printed form is tested with alpha = 1.",
    )


def _second_moment(model: StructuredModel, moments: OdeModel, converges: Evidence) -> Evidence:
    """Derive N2' from the vital rates, and compare it with the equation in both forms."""
    x, (n1, n2) = model.size_symbol, sympy.symbols("N1 N2")
    change = sympy.Poly(2 * x * model.growth.expr - model.mortality.expr * x**2, x)
    derived = change.coeff_monomial(x) * n1 + change.coeff_monomial(x**2) * n2
    ours = moments.state["N2"].rate.expr
    return Evidence(
        sympy.simplify(ours.subs(n1, 2 * n1) - derived) == 0,
        corrected=sympy.simplify(ours - derived) == 0,
        confirmation=converges.stated,
    )


def _variance(model: StructuredModel) -> Evidence:
    """Take the moments of the exact density over one boundary cohort, and its variance directly."""
    width = 1 / 16

    def moment(power: int, about: float = 0.0) -> float:
        weighted = (model.size_symbol - about) ** power * model.definitions["u_exact"].expr
        return float(quad(lambda a: float(model.evaluate(weighted, t=width, a=a)), 0, width)[0])

    count, first, second = moment(0), moment(1), moment(2)
    mean = first / count
    variance = moment(2, mean) / count
    run = solve_ebt(model, width, step=width / 8, cohort_interval=width, size_step=width, order=3)
    closed = run.cohorts.variance
    return Evidence(
        math.isclose(second / count - (mean / count) ** 2, variance, rel_tol=1e-8),
        corrected=math.isclose(second / count - (first / count) ** 2, variance, rel_tol=1e-8),
        # The scheme drops the third moment, which is smaller by a factor of the width.
        confirmation=closed is not None and math.isclose(closed[0], variance, rel_tol=width),
    )
