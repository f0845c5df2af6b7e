"""Daphnia under Table 7's parameters and the appendix's, by the EBT and by the moment equations."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, root

from cohorta import OdeModel, SolverError, StructuredModel, load_model, solve_ebt, solve_ode
from cohorta.files import write_json, write_rows
from cohorta.study import Array
from workflow.scripts.ebt.theory.settings import DaphniaRuns, Dynamics


def simulate(
    settings: DaphniaRuns, daphnia: Path, daphnia_moments: Path, series: Path, stability: Path
) -> None:
    stated, grid = load_model(daphnia, StructuredModel), settings.dynamics
    equations = load_model(daphnia_moments, OdeModel)
    rows: list[tuple[object, ...]] = []
    found = {}
    for name, model in (("stated", stated), ("as_run", stated.with_parameters(settings.as_run))):
        moments = equations.with_parameters(model.parameters)
        run = solve_ebt(model, grid.until, step=grid.step, size_step=grid.size_step, order=3)
        exact = solve_ode(
            moments, grid.until, times=run.times, method="DOP853", rtol=grid.reference_rtol
        )
        columns = (run.times, run["total"], run["S"], exact["N0"], exact["S"])
        rows += [(name, *row) for row in zip(*columns, strict=True)]
        rate, state = _leading_rate(moments, exact.states[run.times.size // 2 :].mean(axis=0))
        hopf = _hopf_capacity(moments, state, stated.parameters["K"], grid)
        found[name] = {"leading_rate": rate.real, "hopf": hopf}
    write_rows(series, ["parameters", "t", "total", "S", "total_moments", "S_moments"], rows)
    write_json(stability, found)


def _leading_rate(model: OdeModel, guess: Array) -> tuple[complex, Array]:
    """The rightmost eigenvalue at the positive equilibrium near `guess`, and that equilibrium."""
    # Rates per head exclude the equilibria without Daphnia.
    solution = root(lambda y: model.rhs(0, np.exp(y)) / np.exp(y), np.log(guess), tol=1e-13)
    if not np.abs(solution.fun).max() < 1e-9:
        raise SolverError(
            f"{model.source}: no positive equilibrium was found at K = {model.parameters['K']:g}. "
            "Choose parameters under which Daphnia persists."
        )
    state = np.exp(solution.x)
    rates = np.linalg.eigvals(model.jacobian(0, state))
    return complex(rates[rates.real.argmax()]), state


def _hopf_capacity(model: OdeModel, state: Array, lowest: float, grid: Dynamics) -> float | None:
    """The first K above `lowest` at which a complex pair crosses into the right half-plane."""

    def leading(capacity: float) -> complex:
        nonlocal state
        rate, state = _leading_rate(model.with_parameters({"K": capacity}), state)
        return rate

    capacities = np.geomspace(lowest, grid.largest_capacity, grid.capacities)
    for low, high in pairwise(capacities):
        if leading(low).real < 0 <= leading(high).real:
            crossing = float(brentq(lambda capacity: leading(capacity).real, low, high))
            if leading(crossing).imag:
                return crossing
    return None
