"""Tests of what the thesis says about the forest."""

from pathlib import Path

import numpy as np
import sympy
from scipy.integrate import quad

from cohorta import Formulas, load_model
from cohorta.files import read_columns
from cohorta.study import Evidence, write_evidence
from workflow.scripts.ebt.convergence import extrapolated, observed_orders
from workflow.scripts.ebt.forest.compute import seedling_size
from workflow.scripts.ebt.forest.settings import Forest


def collect(
    settings: Forest, forest: Path, series: Path, cohorts: Path, refinement: Path, evidence: Path
) -> None:
    model, run, refined = (
        load_model(forest, Formulas),
        read_columns(series),
        read_columns(refinement),
    )
    # The total swings within each cohort interval, so it is compared at their ends.
    ends = np.arange(settings.until, 0.75 * settings.until, -settings.cohort_interval)
    late = np.interp(ends, run["t"], run["total"])
    drift = float(np.ptp(late) / late.mean())
    total, area = refined["total"], refined["leaf_area"]
    claims = {
        "equilibrium": Evidence(
            drift < settings.settled, detail=f"relative change of {drift:.2g} in the last quarter"
        ),
        "largest_leaf_mass": Evidence(float(read_columns(cohorts)["leaf_mass"].max())),
        "bang_bang": _bang_bang(model),
        "crown": _crown(model),
        "beta4": _dimensions(model),
    }
    values = {
        "seedling": seedling_size(model),
        "total": total[0],
        "limit": extrapolated(total),
        "shortfall": 1 - total[0] / extrapolated(total),
        "leaf_area_excess": area[0] / extrapolated(area) - 1,
        "order": observed_orders(np.diff(total), refined["cohort_interval"][1:])[-1],
    }
    write_evidence(
        evidence,
        {f"ebt.forest.{name}": found for name, found in claims.items()},
        {f"ebt.forest.{name}": value for name, value in values.items()},
    )


def _bang_bang(model: Formulas) -> Evidence:
    sizes = np.geomspace(seedling_size(model), 1e3, 10_000)
    maturity = model.evaluate("h", x=sizes) / model.parameters["h_m"]
    below, above = np.interp([0.9, 1.1], maturity, model.evaluate("r", x=sizes))
    detail = f"r is {below:.3g} at 90% of the height of maturity, and {above:.3g} at 110%"
    return Evidence(bool(below < 0.01 and above > 0.99), detail=detail)


def _crown(model: Formulas) -> Evidence:
    top = float(model.evaluate("h", x=1))
    gap = max(
        abs(
            quad(lambda y: model.evaluate("q", x=1, z=y), z, top)[0] - model.evaluate("Q", x=1, z=z)
        )
        for z in np.linspace(0, top, 11)
    )
    return Evidence(bool(gap < 1e-9), detail=f"largest difference {gap:.1g}")


def _dimensions(model: Formulas) -> Evidence:
    """A well-dimensioned leaf turnover does not change with the unit of area."""
    alpha4, phi, beta4, k_b, k_r = sympy.symbols("alpha4 phi beta4 k_b k_r")
    turnover = model.definitions["T"].expr.subs({k_b: 0, k_r: 0})
    ratio = turnover.subs({alpha4: 100 * alpha4, phi: phi / 100}, simultaneous=True) / turnover
    proposed = float(model.evaluate(ratio.subs(beta4, -1), x=1))
    tabulated = float(model.evaluate(ratio, x=1))
    return Evidence(
        bool(np.isclose(proposed, 1) and not np.isclose(tabulated, 1)),
        detail=f"areas in dm² multiply it by {proposed:.3g} at -1, by {tabulated:.3g} as tabulated",
    )
