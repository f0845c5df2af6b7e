"""The lecture's models and its two exercises."""

from pathlib import Path
from typing import Any

import numpy as np
import sympy
from scipy.linalg import expm

from cohorta.files import write_json
from cohorta.models.model import Array, OdeModel
from cohorta.models.reader import load_as
from cohorta.solvers.equilibria import find_equilibrium
from cohorta.solvers.ode import solve_ode
from cohorta.studies.classic.settings import Classic, Community, Stepping

Data = dict[str, Any]


def simulate(
    settings: Classic,
    malthus: Path,
    verhulst: Path,
    predation_threshold: Path,
    lecture_predation: Path,
    data: Path,
) -> None:
    exponential, logistic, threshold, pair = (
        load_as(OdeModel, path)
        for path in (malthus, verhulst, predation_threshold, lecture_predation)
    )
    times = np.linspace(0, settings.growth.until, settings.samples)
    starts, capacity = np.array(settings.growth.starts)[:, None], logistic.parameters["K"]
    free, factor = (np.exp(model.parameters["r"] * times) for model in (exponential, logistic))
    alpha = settings.orbits.alpha
    scaled = pair.with_parameters({"a": 1, "b": 1, "c": alpha, "d": alpha})
    orbit_times = np.linspace(0, settings.orbits.until, settings.samples)

    def growth(model: OdeModel, exact: Array) -> Data:
        runs = [solve_ode(model, times[-1], initial=n, times=times)["N"] for n in starts]
        line = _phase_line(model, max(capacity, starts.max()), settings.samples)
        return line | {"times": times, "runs": runs, "exact": exact}

    write_json(
        data,
        {
            "malthus": growth(exponential, starts * free),
            "verhulst": growth(logistic, starts * factor / (1 + starts * (factor - 1) / capacity)),
            "threshold": _phase_line(threshold, threshold.parameters["K"], settings.samples),
            "orbits": {
                "points": _stationary(scaled),
                "runs": [_orbit(scaled, start, orbit_times) for start in settings.orbits.starts],
            },
            "exercise_1": _exercise_1(pair, settings.exercise_1),
            "exercise_2": _exercise_2(settings.exercise_2),
        },
    )


def _phase_line(model: OdeModel, largest: float, samples: int) -> Data:
    """dN/dt against N, and every equilibrium: the real roots of the rate's numerator."""
    rate = model.rates[0].subs(
        dict(zip(model.parameter_symbols, model.parameter_values, strict=True))
    )
    numerator = sympy.Poly(sympy.numer(sympy.together(rate)), *model.state_symbols)
    roots = np.roots(np.array(numerator.all_coeffs(), dtype=float))
    sizes = np.linspace(0, largest, samples)
    return {
        "parameters": dict(model.parameters),
        "sizes": sizes,
        "rates": model.evaluate(model.rates[0], N=sizes),
        "points": [_point(model, [root]) for root in np.sort(roots[roots.imag == 0].real)],
    }


def _point(model: OdeModel, guess: list[float]) -> Data:
    found = find_equilibrium(model, guess)
    return {
        "state": found.state,
        "stability": found.stability,
        "jacobian": model.jacobian(0, found.state),
        "real": found.eigenvalues.real,
        "imaginary": found.eigenvalues.imag,
    }


def _stationary(model: OdeModel) -> list[Data]:
    a, b, c, d = (model.parameters[name] for name in "abcd")
    return [_point(model, [0, 0]), _point(model, [c / d, a / b])]


def _series(model: OdeModel, times: Array, states: Array) -> Data:
    x, y = states.T
    return {"times": times, "x": x, "y": y, "H": model.evaluate("H", x=x, y=y)}


def _orbit(model: OdeModel, start: tuple[float, float] | None, times: Array) -> Data:
    run = solve_ode(model, times[-1], initial=start, times=times, method="DOP853", rtol=1e-11)
    return _series(model, times, run.states)


def _exercise_1(model: OdeModel, settings: Stepping) -> Data:
    """The listing updates y from the new x; the textbook Euler step uses the old one."""
    step = settings.step
    times = step * np.arange(np.ceil(settings.until / step) + 1)
    listing, euler = np.tile(model.initial_state, (2, times.size, 1))
    for n in range(1, times.size):
        euler[n] = euler[n - 1] + step * model.rhs(0, euler[n - 1])
        listing[n] = listing[n - 1]
        for variable in range(2):
            listing[n, variable] += step * model.rhs(0, listing[n])[variable]
    return {
        "points": _stationary(model),
        "accurate": _orbit(model, None, times),
        "listing": _series(model, times, listing),
        "euler": _series(model, times, euler),
    }


def _exercise_2(settings: Community) -> Data:
    """Modes by falling frequency, then rising real part; vectors of unit length, with the
    largest entry real and positive, so that equal coefficients of a pair give a real sum.
    """
    zero = np.zeros((3, 3))
    matrix = np.block(
        [[zero, np.array(settings.prey_rows)], [np.array(settings.predator_rows), zero]]
    )
    values, vectors = np.linalg.eig(matrix)
    order = np.lexsort((-values.imag, values.real, -np.abs(values.imag)))
    values, vectors = values[order], vectors[:, order]
    largest = vectors[np.abs(vectors).argmax(axis=0), np.arange(values.size)]
    vectors = vectors * np.abs(largest) / largest
    times = np.linspace(0, settings.until, settings.samples)
    states = ((np.exp(times[:, None] * values) * settings.coefficients) @ vectors.T).real
    return {
        "real": values.real,
        "imaginary": values.imag,
        "vectors": {"real": vectors.T.real, "imaginary": vectors.T.imag},
        "times": times,
        "states": states,
        "final_by_exponential": expm(matrix * settings.until) @ states[0],
    }
