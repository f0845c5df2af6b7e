"""Daphnia's Hopf points from the structured model itself, without and with a maturation length."""

from pathlib import Path

import numpy as np

from cohorta import Model, SolverError, continue_curve, continue_equilibria, load_model
from cohorta.study import write_record
from workflow.scripts.ebt.theory.records import HopfCurve, HopfCurves
from workflow.scripts.ebt.theory.settings import Maturation


def trace(
    settings: Maturation, daphnia: Path, daphnia_maturing: Path, daphnia_moments: Path, curves: Path
) -> None:
    plain = load_model(daphnia).with_parameters(settings.start)
    maturing = load_model(daphnia_maturing).with_parameters(plain.parameters)
    structured = _curve(plain, settings)
    moments = load_model(daphnia_moments).with_parameters(plain.parameters)
    capacities = structured.plane[1:-1, 0].tolist()
    reduced = _curve(moments, settings, capacities, settings.moments_guess)
    rates = dict(reduced.requested)
    gap = max(
        abs(rates[min(rates, key=lambda k: abs(k - K))] / r - 1) for K, r in structured.plane[1:-1]
    )
    later = [_curve(maturing.with_parameters({"xj": xj}), settings) for xj in settings.lengths]
    write_record(curves, HopfCurves(reduced, [structured, *later], gap))


def _curve(
    model: Model,
    settings: Maturation,
    at: list[float] | None = None,
    guess: tuple[float, ...] | None = None,
) -> HopfCurve:
    diagram = continue_equilibria(model, "K", settings.K, start=guess, switch=False)
    hopf = next((point for point in diagram.points if point.kind == "hopf"), None)
    if hopf is None:
        raise SolverError(f"{model.source}: no Hopf point lies in the range of K. Widen it.")
    curve = continue_curve(model, ("K", "r"), (settings.K, settings.r), hopf, at=at or ())
    food = hopf.state[diagram.variables.index("S")]
    return HopfCurve(
        model.parameters.get("xj", 0.0),
        hopf.parameter,
        hopf.period or np.nan,
        float(model.evaluate("f", S=food)),
        curve.parameters,
        [point.parameters for point in curve.requested],
    )
