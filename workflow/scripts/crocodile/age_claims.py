"""Evidence for chapters 2 and 3."""

from math import exp, isclose
from pathlib import Path
from typing import Any

import numpy as np

from cohorta.files import read_json
from cohorta.study import Evidence, write_evidence
from workflow.scripts.crocodile.settings import AgeSex, Crocodile


def collect(settings: Crocodile, age: Path, age_sex: Path, evidence: Path) -> None:
    one, three = read_json(age), read_json(age_sex)
    claims = {f"text.density.{place}": Evidence(n) for place, n in one["quoted"].items()}
    claims["text.initial_births"] = Evidence(one["initial_births"])
    claims |= _chapter_2(one, settings.age.tolerance)
    claims |= _chapter_3(three, one["parameters"], settings.age_sex)
    values = {
        "r0": one["r0"],
        "lotka_rate": one["long"]["lotka_rate"],
        "measured_rate": one["long"]["growth"][-1],
        "initial_newborns": one["initial_newborns"],
        "births_published": one["final_births"]["published"],
        "births_limit": one["final_births"]["limit"],
        "survival": settings.age_sex.survival,
        "threshold": three["threshold"],
        "break_even": three["break_even"],
        "f1_start": three["totals"]["F1"][0],
        "f1_end": three["totals"]["F1"][-1],
        "f1_steady": three["steady"]["F1"],
    }
    write_evidence(
        evidence,
        {f"crocodile.{name}": item for name, item in claims.items()},
        {f"crocodile.{name}": value for name, value in values.items()},
    )


def _chapter_2(found: dict[str, Any], tolerance: float) -> dict[str, Evidence]:
    long, survival, ages = found["long"], found["survival"], found["parameters"]
    rate_error = abs(long["growth"][-1] / long["lotka_rate"] - 1)
    shape_error = float(np.abs(np.divide(long["profile"], long["stable_profile"]) - 1).max())
    grid = {name: np.array(values) for name, values in found["published"]["grid"].items()}
    # The age at the start, and the change over one step of time, at each node of the grid.
    origin, change = grid["ages"] - grid["times"][1:, None], np.diff(grid["density"], axis=0)
    old = origin >= ages["a4"]
    prime = (origin >= ages["a3"]) & (origin < ages["a4"])
    return {
        "statement.survival_sign": Evidence(
            isclose(exp(survival["hazard"]), survival["run"]),
            corrected=isclose(exp(-survival["hazard"]), survival["run"]),
            confirmation=isclose(exp(-survival["hazard"]), survival["explicit"]),
        ),
        "statement.birth_jump": Evidence(
            found["initial_births"] > (1 + tolerance) * found["initial_newborns"],
            detail=f"from {found['initial_newborns']:.2f} to {found['initial_births']:.2f}",
        ),
        "statement.founders": Evidence(bool((change[old] < 0).all() and (change[prime] > 0).all())),
        "statement.murray": Evidence(
            long["lotka_rate"] > 0 and max(rate_error, shape_error) < tolerance,
            detail=f"relative errors: {rate_error:.1e} in rate, {shape_error:.1e} in age profile",
        ),
    }


def _chapter_3(
    found: dict[str, Any], ages: dict[str, float], settings: AgeSex
) -> dict[str, Evidence]:
    steady, totals = found["steady"], found["totals"]
    gap = max(abs(found["long"][name][-1] - level) for name, level in steady.items())
    times = np.array(totals["t"])
    thirds = np.linspace(0, times[-1], 4)
    falls = -np.diff(np.interp(thirds, times, np.sum([totals[name] for name in steady], axis=0)))
    cohorts = np.array(list(found["cohort"].values()))
    slopes = np.diff(np.log(cohorts))
    safe = (times[:-1] >= ages["a3"]) & (times[1:] <= ages["a4"])
    return {
        "statement.decline": Evidence(
            bool(falls[0] > abs(falls[-1])) and all(totals[n][-1] < totals[n][0] for n in steady),
            detail=f"F1 goes from {totals['F1'][0]:.2f} to {totals['F1'][-1]:.2f}",
        ),
        "statement.cohort": Evidence(
            np.allclose(slopes[:, safe], 0) and bool((slopes[:, ~safe] < 0).all())
        ),
        "statement.steady_state": Evidence(
            gap < settings.tolerance * min(steady.values()),
            detail=f"{gap:.1e} animals from the closed form at t = {settings.long_until:g}",
        ),
    }
