"""Chapter 1: the three nesting models, as ode45 solves them and converged."""

from pathlib import Path
from typing import Any

import numpy as np

from cohorta import OdeModel, find_equilibrium, load_model, solve_dormand_prince, solve_ode
from cohorta.files import write_json
from cohorta.study import Array
from workflow.scripts.crocodile.settings import Nesting


def simulate(
    settings: Nesting,
    crocodile_simplified: Path,
    crocodile_nesting: Path,
    crocodile_arctangent: Path,
    data: Path,
) -> None:
    simplified, full, arctangent = (
        load_model(path, OdeModel)
        for path in (crocodile_simplified, crocodile_nesting, crocodile_arctangent)
    )
    declining = simplified.with_parameters(settings.decline.model_dump())

    def cases(model: OdeModel, until: float) -> dict[str, Any]:
        return {case: _run(model, start, until, settings) for case, start in settings.starts}

    runs = {
        "simplified": cases(simplified, settings.until),
        "full": cases(full, settings.until),
        "arctangent": cases(arctangent, settings.until),
        "arctangent_longer": cases(arctangent, settings.arctangent_until),
        "declining": cases(declining, settings.decline_until),
    }
    steady = {
        name: find_equilibrium(model, runs[run]["case1"]["states"][-1])
        for name, model, run in (
            ("simplified", simplified, "simplified"),
            ("full", full, "full"),
            ("arctangent", arctangent, "arctangent_longer"),
        )
    }
    females = np.linspace(0, 3 * full.parameters["k1"], settings.samples)
    write_json(
        data,
        {
            "runs": runs,
            "theory": summary(critical_points(simplified)["P2"]),
            "steady": {name: summary(found.state) for name, found in steady.items()},
            "stability": {name: found.stability for name, found in steady.items()},
            "growing": _linearised(simplified),
            "declining": _linearised(declining),
            "fractions": {
                "females": females,
                "rational": full.evaluate("p1", f1=females),
                "arctangent": arctangent.evaluate("p1", f1=females),
            },
        },
    )


def critical_points(model: OdeModel) -> dict[str, Array]:
    """The closed forms of section 1.1.5, for system (1.8)."""
    b, d, k1, k2, k3 = (model.parameters[name] for name in ("b", "d", "k1", "k2", "k3"))
    alone, f1 = k2 * (b / (2 * d) - 1), k1 * (b / d - 1)
    f2 = (alone - f1 + np.sqrt((f1 - alone) ** 2 + 2 * k2 * f1**2 / k1)) / 2

    def point(f1: float, f2: float) -> Array:
        return np.array([f1, f2, f2, 2 * k3 * f2 * (f1 + f2) / (k2 * (k3 + f1 + f2))])

    return {"P0": point(0, 0), "P1": point(0, alone), "P2": point(f1, f2)}


def summary(state: Array) -> dict[str, float]:
    """A row of Tables 1.2-1.4: the four groups, the share of males and the total."""
    f1, f2, m2, m3 = state.tolist()
    total = f1 + f2 + m2 + m3
    return {"f1": f1, "f2": f2, "m2": m2, "m3": m3, "ratio": (m2 + m3) / total, "total": total}


def _run(
    model: OdeModel, start: tuple[float, ...], until: float, settings: Nesting
) -> dict[str, Any]:
    loose = solve_dormand_prince(
        model, until, initial=start, rtol=settings.rtol, atol=settings.atol
    )
    tight = solve_ode(model, until, initial=start, times=np.linspace(0, until, settings.samples))
    return {
        "ode45": summary(loose.states[-1]),
        "converged": summary(tight.states[-1]),
        "times": tight.times,
        "states": tight.states,
    }


def _linearised(model: OdeModel) -> dict[str, Any]:
    points = {}
    for name, state in critical_points(model).items():
        jacobian = model.jacobian(0, state)
        nudge = np.array([0, 1e-4, 0, 0])
        rise = model.rhs(0, state + nudge) - model.rhs(0, state - nudge)
        points[name] = {
            "residual": np.abs(model.rhs(0, state)).max(),
            "diagonal": np.diag(jacobian),
            "j22_by_differences": rise[1] / (2 * nudge[1]),
            "stable": np.linalg.eigvals(jacobian).real.max() < 0,
        }
    return {"parameters": dict(model.parameters), "points": points}
