"""Tests of the thesis's statements on orders, convergence and Daphnia's dynamics."""

from pathlib import Path
from typing import Any

import numpy as np

from cohorta.files import read_columns, read_json
from cohorta.study import Evidence, write_evidence
from workflow.scripts.ebt.convergence import observed_orders
from workflow.scripts.ebt.theory.settings import Beyond

Findings = tuple[dict[str, Evidence], dict[str, float]]


def collect(settings: Beyond, errors: Path, series: Path, stability: Path, evidence: Path) -> None:
    on_orders, orders = _orders(read_columns(errors), settings.orders.tolerance)
    on_dynamics, measured = _dynamics(
        read_columns(series), read_json(stability), settings.dynamics.settled
    )
    write_evidence(
        evidence,
        {f"ebt.beyond.{name}": found for name, found in (on_orders | on_dynamics).items()},
        {f"ebt.beyond.{name}": value for name, value in (orders | measured).items()},
    )


def _orders(errors: dict[str, Any], tolerance: float) -> Findings:
    orders = {}
    for scheme in dict.fromkeys(errors["scheme"]):
        rows = errors["scheme"] == scheme
        for measure in ("total", "flat", "flat_lumped"):
            found = observed_orders(errors[measure][rows], errors["width"][rows])
            orders[f"order.{scheme}.{measure}"] = float(found[-1])

    def between(low: float, high: float, *names: str) -> Evidence:
        found = {name: orders[f"order.{name}"] for name in names}
        return Evidence(
            all(low - tolerance <= order <= high + tolerance for order in found.values()),
            detail=", ".join(f"{name}: order {order:.2f}" for name, order in found.items()),
        )

    return {
        "second_order": between(2, 2, "ebt2.total"),
        "third_order": between(3, np.inf, "ebt3.total"),
        "upwind_order": between(1, 1, "upwind.total"),
        "flat_convergence": between(1, np.inf, "characteristic.flat", "ebt2.flat"),
    }, orders


def _dynamics(series: dict[str, Any], stability: dict[str, Any], settled: float) -> Findings:
    values = {}
    for name, found in stability.items():
        rows = series["parameters"] == name
        total, exact, times = (series[key][rows] for key in ("total", "total_moments", "t"))
        late = total[times > 0.75 * times[-1]]
        values[f"{name}.swing"] = float(np.ptp(late) / late.mean())
        values[f"{name}.error"] = float(np.abs(total - exact).max() / exact.max())
        values |= {f"{name}.{key}": value for key, value in found.items() if value is not None}
    steady = {name: values[f"{name}.swing"] < settled for name in stability}
    unstable = {name: found["leading_rate"] > 0 for name, found in stability.items()}

    def detail(name: str) -> str:
        swing, rate = values[f"{name}.swing"], values[f"{name}.leading_rate"]
        return f"relative swing {swing:.2g} in the last quarter; leading rate {rate:.3g} a day"

    hopf = {name: found["hopf"] for name, found in stability.items()}
    return {
        "equilibrium_stated": Evidence(
            steady["stated"] and not unstable["stated"], detail=detail("stated")
        ),
        "equilibrium_as_run": Evidence(
            steady["as_run"],
            corrected=not steady["as_run"],
            confirmation=unstable["as_run"],
            detail=detail("as_run"),
        ),
        "hopf": Evidence(
            hopf["stated"] is not None,
            as_run=hopf["as_run"] is not None,
            detail="; ".join(
                f"{name.replace('_', ' ')}: " + (f"K = {at:.8g}" if at else "none")
                for name, at in hopf.items()
            ),
        ),
    }, values
