"""Evidence for the lecture's statements."""

from pathlib import Path
from typing import Any

import numpy as np

from cohorta.files import read_json
from cohorta.ledger.evidence import Evidence, write_evidence
from cohorta.studies.classic.settings import Classic


def collect(settings: Classic, data: Path, evidence: Path) -> None:
    found, alpha = read_json(data), settings.orbits.alpha
    verhulst, first, second = found["verhulst"], found["exercise_1"], found["exercise_2"]
    origin, centre = found["orbits"]["points"]

    def close(computed: Any, exact: Any) -> bool:
        return np.allclose(computed, exact, rtol=settings.tolerance, atol=settings.tolerance)

    def solution(law: dict[str, Any]) -> Evidence:
        error = float(np.abs(np.divide(law["runs"], law["exact"]) - 1).max())
        return Evidence(error < settings.tolerance, detail=f"largest relative error {error:.1e}")

    def points(model: dict[str, Any], *expected: tuple[list[float], str]) -> bool:
        return len(model["points"]) == len(expected) and all(
            close(point["state"], state) and point["stability"] == stability
            for point, (state, stability) in zip(model["points"], expected, strict=True)
        )

    sizes, rates = np.array(verhulst["sizes"][1:]), np.array(verhulst["rates"][1:])
    capacity = verhulst["parameters"]["K"]
    drift = max(_drift(run) for run in found["orbits"]["runs"])
    real = np.sort(second["real"])
    claims: dict[str, Evidence | bool] = {
        "malthus.solution": solution(found["malthus"]),
        "malthus.stability": points(found["malthus"], ([0], "unstable")),
        "verhulst.solution": solution(verhulst),
        "verhulst.stability": points(verhulst, ([0], "unstable"), ([capacity], "stable")),
        "verhulst.sign": bool((np.sign(rates) == np.sign(capacity - sizes)).all()),
        "threshold.bistable": [p["stability"] for p in found["threshold"]["points"]]
        == ["unstable", "stable", "unstable", "stable"],
        "orbits.stability": points(found["orbits"], ([0, 0], "unstable"), ([1, 1], "neutral")),
        "orbits.matrices": close(origin["jacobian"], [[1, 0], [0, -alpha]])
        and close(centre["jacobian"], [[0, -1], [alpha, 0]]),
        "orbits.eigenvalues": close(centre["real"], 0)
        and close(sorted(centre["imaginary"]), [-(alpha**0.5), alpha**0.5]),
        "orbits.conserved": Evidence(drift < settings.tolerance, detail=f"H moves by {drift:.1e}"),
        "exercise_1.marginal": first["points"][1]["stability"] == "neutral"
        and _drift(first["accurate"]) < settings.tolerance,
        "exercise_2.trace": close(real, -real[::-1]),
        "exercise_2.unstable": Evidence(
            bool(real[-1] > settings.tolerance)
            and close(second["states"][-1], second["final_by_exponential"]),
            detail=f"largest real part {real[-1]:.6f}",
        ),
    }
    values = {
        "exercise_1.prey": first["points"][1]["state"][0],
        "exercise_1.predators": first["points"][1]["state"][1],
        "exercise_1.step": settings.exercise_1.step,
        "exercise_1.listing_drift": _drift(first["listing"]),
        "exercise_1.euler_drift": _drift(first["euler"]),
        "exercise_2.growth": real[-1],
        "orbits.alpha": alpha,
        "orbits.drift": drift,
    }
    write_evidence(
        evidence,
        {f"classic.{name}": item for name, item in claims.items()},
        {f"classic.{name}": value for name, value in values.items()},
    )


def _drift(run: dict[str, list[float]]) -> float:
    return max(abs(value - run["H"][0]) for value in run["H"])
