"""Evidence for the thesis's numbers, and for what it says of its figures."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from cohorta import OdeModel, find_equilibrium, solve_ode
from cohorta.files import read_json
from cohorta.study import Evidence, write_evidence
from workflow.scripts.predprey.branches import models_of
from workflow.scripts.predprey.equations import equation_claims
from workflow.scripts.predprey.settings import Predprey
from workflow.scripts.predprey.stored import branch_of, points_of

_PREY, _PREDATORS = 0, 3


def collect(settings: Predprey, files: list[Path], data: Path, evidence: Path) -> None:
    found, models = read_json(data), models_of(settings, files)

    def at(figure: str, kind: str, index: int = 0) -> float:
        return float(points_of(branch_of(found[figure]), kind)[index]["parameter"])

    def above_zero(figure: str, kind: str = "coexistence") -> Any:
        branch = branch_of(found[figure], kind)
        return branch["stable"][branch["parameter"] > 1e-6]

    def stable_cycles(figure: str) -> bool:
        return all(
            cycle["stable"] for cycle in found[figure]["cycles"][1:-1] + found[figure]["requested"]
        )

    exchange, family = at("3_1", "branch"), found["3_1"]["cycles"][1:]
    both, alone = branch_of(found["3_1"]), branch_of(found["3_1"], "prey only")
    sides = [(b, np.abs(b["parameter"] - exchange) > 1e-6) for b in (both, alone)]
    growth = np.diff([[cycle["period"], cycle["maximum"][_PREY]] for cycle in family], axis=0)
    unstable_family = not any(cycle["stable"] for cycle in family)
    r1, r2 = np.transpose(found["3_4"]["parameters"])
    rising = np.diff(np.linalg.norm(branch_of(found["3_3"])["states"], axis=1)) > 0
    last_cycle = found["3_8"]["cycles"][-1]["parameter"]
    doubled = ("3_3", "3_5", "3_10a", "3_10b")
    claims: dict[str, Evidence | float | bool] = {
        "figure_3_1.branch_point": exchange,
        "figure_3_5.hopf": at("3_5", "hopf"),
        "figure_3_6.hopf": at("3_6", "hopf"),
        "figure_3_8.branch_point": at("3_8", "branch"),
        "figure_3_1.exchange": all(
            (b["stable"] == ((b["parameter"] < exchange) == (b is both)))[
                away & (b["parameter"] > 1e-6)
            ].all()
            for b, away in sides
        ),
        "figure_3_2.family": unstable_family and bool((growth > 0).all()),
        "figure_3_3.stable": bool(above_zero("3_3").all() and rising.all()),
        "figure_3_5.decline": _decline(models["3_5"], branch_of(found["3_5"])),
        "figure_3_10.stability": bool(above_zero("3_10b").all() and not above_zero("3_10a").any()),
        "proposition_3_2_2": bool(
            unstable_family and (r1[r2 > 1e-6] < 0).all() and above_zero("3_3").all()
        ),
        "proposition_3_2_3": stable_cycles("3_5") and stable_cycles("3_6"),
        "proposition_3_3_1": stable_cycles("3_8") and abs(last_cycle - at("3_8", "hopf", 1)) < 1e-3,
        "one_branch": Evidence(
            all(len(found[figure]["branches"]) == 1 for figure in doubled),
            corrected=not any(above_zero(figure, "sterile").any() for figure in doubled),
            confirmation=all(
                _sterile_mode(models[f], settings.diagrams[f].starts[-1]) for f in doubled
            ),
        ),
        **_hopf_region(models["3_8"], found["3_9"]),
        **equation_claims(settings, models, found),
    }
    values = {
        "daphnia.hopf": at("daphnia", "hopf"),
        "threshold.lower_fold": at("threshold", "fold"),
        "threshold.upper_fold": at("threshold", "fold", 1),
        "figure_3_1.unreported_period": points_of(both, "hopf")[0]["period"],
    }
    named = {f"predprey.{name}": result for name, result in claims.items()}
    write_evidence(evidence, named, {f"predprey.{name}": v for name, v in values.items()})


def _sterile_mode(model: OdeModel, guess: list[float]) -> bool:
    """On a sterile branch, the predators' births would grow at the rate sqrt(beta2) - k - nu."""
    equilibrium = find_equilibrium(model, guess)
    state = dict(zip(model.state, equilibrium.state, strict=True))
    rate = np.sqrt(model.parameters["beta2"]) - model.evaluate("k") - model.evaluate("nu", **state)
    return bool(np.isclose(equilibrium.eigenvalues, rate).any() and rate > 0)


def _decline(model: OdeModel, branch: dict[str, Any]) -> Evidence:
    prey, predators = np.diff(branch["states"], axis=0).T[[_PREY, _PREDATORS]]
    lowest = int(np.argmin(branch["states"][:, _PREY]))
    settled = [
        solve_ode(model.with_parameters({"r1": r1}), 2000).final["P"]
        for r1 in branch["parameter"][[lowest, -1]]
    ]
    return Evidence(
        bool((prey < 0).all() and (predators < 0).all()),
        corrected=bool((predators < 0).all() and 0 < lowest < prey.size),
        confirmation=settled[1] > settled[0],
        detail=f"Prey are fewest near r1 = {branch['parameter'][lowest]:.1f}.",
    )


def _hopf_region(model: OdeModel, curve: dict[str, Any]) -> dict[str, Evidence]:
    s, r1 = np.transpose(curve["parameters"])
    tip = next(point["parameters"] for point in curve["turning_points"] if point["turning"] == "r1")

    def damping(at_s: float, at_r1: float) -> float:
        guess = curve["states"][np.argmin(np.abs(s - at_s))]
        values = find_equilibrium(
            model.with_parameters({"s": at_s, "r1": at_r1}), guess
        ).eigenvalues
        return float(values[values.imag > 0].real.max())

    middle, width = (s.min() + s.max()) / 2, np.ptp(s) / 4
    peak = minimize_scalar(
        lambda at_s: -brentq(lambda at_r1: damping(at_s, at_r1), 0, 2 * r1.max(), xtol=1e-16),
        bounds=(middle - width, middle + width),
        options={"xatol": 1e-8},
    )
    upper = brentq(damping, middle, s.max() + width, args=(0.0,))
    return {
        "figure_3_9.s_lower": Evidence(s.min()),
        "figure_3_9.s_upper": Evidence(s.max(), confirmation=upper),
        "figure_3_9.tip_s": Evidence(tip[0], confirmation=peak.x),
        "figure_3_9.tip_r1": Evidence(tip[1], confirmation=-peak.fun),
    }
