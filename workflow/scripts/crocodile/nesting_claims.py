"""Evidence for chapter 1."""

from math import exp, isclose
from pathlib import Path
from typing import Any

import numpy as np

from cohorta.files import read_json
from cohorta.study import Evidence, write_evidence
from workflow.scripts.crocodile.settings import Nesting


def collect(settings: Nesting, data: Path, evidence: Path) -> None:
    found = read_json(data)
    runs, steady = found["runs"], found["steady"]
    claims = _stability(found) | _statements(found, settings.similar)
    for key, value in found["theory"].items():
        claims[f"table_1_2.theory.{key}"] = claims[f"table_1_3.theory.{key}"] = Evidence(value)
        claims[f"table_1_3.numeric.{key}"] = Evidence(
            runs["full"]["case1"]["ode45"][key], as_run=steady["full"][key]
        )
        for case, _ in settings.starts:
            claims[f"table_1_2.{case}.{key}"] = Evidence(runs["simplified"][case]["ode45"][key])
            claims[f"table_1_4.{case}.{key}"] = Evidence(
                runs["arctangent"][case]["ode45"][key],
                as_run=runs["arctangent_longer"][case]["ode45"][key],
            )
    # Both sexes of region II have the same births, so their difference decays exactly at rate d.
    _, f2, m2, _ = settings.starts.case1
    gap = (m2 - f2) * exp(-found["growing"]["parameters"]["d"] * settings.until)
    final = runs["simplified"]["case1"]["ode45"]
    claims["table_1_2.case1.m2"] = Evidence(final["m2"], confirmation=final["f2"] + gap)
    values = {
        "until": settings.until,
        "arctangent_until": settings.arctangent_until,
        "arctangent_total_as_stated": runs["arctangent"]["case1"]["ode45"]["total"],
        "simplification_error": _difference(steady["simplified"], steady["full"]),
    }
    write_evidence(
        evidence,
        {f"crocodile.{name}": item for name, item in claims.items()},
        {f"crocodile.{name}": value for name, value in values.items()},
    )


def _stability(found: dict[str, Any]) -> dict[str, Evidence]:
    """Table 1.1, at the thesis's two pairs of rates: b > d and b < d."""
    growing, declining = found["growing"]["points"], found["declining"]["points"]
    b, d = (found["growing"]["parameters"][name] for name in "bd")
    p0, p1, p2 = (growing[name]["diagonal"] for name in ("P0", "P1", "P2"))
    residual = max(point["residual"] for point in (*growing.values(), *declining.values()))
    correct = d * (2 * d / b - 1)

    def stable(name: str) -> tuple[bool, bool]:
        return growing[name]["stable"], declining[name]["stable"]

    return {
        "statement.critical_points": Evidence(
            residual < 1e-9, detail=f"largest rate {residual:.1e}"
        ),
        "table_1_1.p0": Evidence(
            np.allclose(p0, [b - d, b / 2 - d, -d, -d]) and stable("P0") == (False, True)
        ),
        "table_1_1.p1": Evidence(isclose(p1[0], b - d) and stable("P1") == (False, False)),
        "table_1_1.p1.j22": Evidence(
            p1[1] > 0,
            corrected=isclose(p1[1], correct) and correct < 0,
            confirmation=isclose(growing["P1"]["j22_by_differences"], correct, rel_tol=1e-6),
            detail=f"J22 = {p1[1]:.6g}",
        ),
        "table_1_1.p2": Evidence(
            isclose(p2[0], d * (d / b - 1)) and p2[1] < 0 and stable("P2") == (True, False)
        ),
    }


def _statements(found: dict[str, Any], similar: float) -> dict[str, Evidence]:
    runs, steady, fractions = found["runs"], found["steady"], found["fractions"]
    away = max(_difference(r["converged"], found["theory"]) for r in runs["simplified"].values())
    dying = runs["declining"]["case1"]
    left = dying["converged"]["total"] / sum(dying["states"][0])
    change = _difference(steady["simplified"], steady["full"])
    shrink = steady["arctangent"]["total"] / steady["full"]["total"]
    sharp, k = np.array(fractions["arctangent"]), found["growing"]["parameters"]["k1"]
    ideal = np.array(fractions["females"]) < k
    misfit = {
        n: float(np.abs(fractions[n] - 1.0 * ideal).mean()) for n in ("rational", "arctangent")
    }
    return {
        "statement.approach": Evidence(
            away < similar and found["stability"]["simplified"] == "stable",
            detail=f"within {away:.2%} of P2 at the end",
        ),
        "statement.extinction": Evidence(
            bool((np.diff(np.sum(dying["states"], axis=1)) < 0).all())
            and left < similar
            and found["declining"]["points"]["P0"]["stable"],
            detail=f"{left:.2%} of the animals remain",
        ),
        "statement.simplification": Evidence(
            change < similar and found["stability"]["full"] == "stable",
            detail=f"the steady states differ by at most {change:.2%}",
        ),
        "statement.arctangent": Evidence(
            found["stability"]["arctangent"] == "stable"
            and min(steady["arctangent"].values()) > 0
            and shrink < 1 - similar,
            detail=f"its steady total is {shrink:.2%} of the rational fraction's",
        ),
        "statement.fraction_limits": Evidence(
            bool(sharp[0] < 0.5 < sharp[-1]),
            corrected=bool(sharp[0] > 0.5 > sharp[-1]),
            confirmation=misfit["arctangent"] < misfit["rational"],
            detail=f"F falls from {sharp[0]:.3f} to {sharp[-1]:.3f}",
        ),
    }


def _difference(row: dict[str, float], reference: dict[str, float]) -> float:
    return max(abs(row[key] / value - 1) for key, value in reference.items())
