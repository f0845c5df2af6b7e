"""Every branch, family of cycles and two-parameter curve that the figures draw."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from cohorta import (
    Branch,
    Cycle,
    OdeModel,
    SolverError,
    SpecialPoint,
    continue_curve,
    continue_cycles,
    continue_equilibria,
    load_model,
)
from cohorta.files import write_json
from workflow.scripts.predprey.settings import Diagram, Predprey

_ZERO = 1e-8


def models_of(settings: Predprey, files: list[Path]) -> dict[str, OdeModel]:
    """Each diagram's model, at its own parameter values."""
    wanted = {diagram.model for diagram in settings.diagrams.values()}
    read = {path.stem: load_model(path, OdeModel) for path in files if path.stem in wanted}
    return {name: read[d.model].with_parameters(d.set) for name, d in settings.diagrams.items()}


def follow(settings: Predprey, files: list[Path], data: Path) -> None:
    write_json(data, continue_all(settings, models_of(settings, files)))


def continue_all(settings: Predprey, models: dict[str, OdeModel]) -> dict[str, Any]:
    branches = {name: _branches(models[name], d) for name, d in settings.diagrams.items()}
    found: dict[str, Any] = {}
    for name, diagram in settings.diagrams.items():
        model, wanted = models[name], diagram.cycles
        found[name] = {
            "names": list(model.state),
            "branches": [_stored(model, b) for b in branches[name]],
        }
        if wanted:
            family = continue_cycles(
                model,
                diagram.parameter,
                wanted.range,
                _hopf(model, branches[name], wanted.of),
                at=wanted.at,
                at_periods=wanted.periods,
                max_period=wanted.max_period,
            )
            found[name] |= {
                "cycles": [_summary(cycle) for cycle in family.cycles],
                "requested": [
                    _summary(c) | {"times": c.times, "states": c.states} for c in family.requested
                ],
                "cycle_points": [asdict(point) for point in family.points],
                "end": family.end,
            }
    for name, curve in settings.curves.items():
        model, first = models[curve.diagram], settings.diagrams[curve.diagram].parameter
        start = _hopf(model, branches[curve.diagram], curve.of)
        found[name] = asdict(continue_curve(model, (first, curve.second), curve.ranges, start))
    return found


def _branches(model: OdeModel, d: Diagram) -> list[Branch]:
    return [
        branch
        for start in d.starts
        for branch in continue_equilibria(
            model, d.parameter, d.range, start=start, switch=d.switch, max_norm=d.max_norm
        ).branches
    ]


def _kind(model: OdeModel, branch: Branch) -> str:
    largest = dict(zip(model.state, np.abs(branch.states).max(axis=0), strict=True))
    if largest.get("D", 1.0) < _ZERO:
        return "prey only"
    return "sterile" if largest.get("B_sigma", 1.0) < _ZERO else "coexistence"


def _hopf(model: OdeModel, branches: list[Branch], kind: str) -> SpecialPoint:
    points = [p for b in branches if _kind(model, b) == kind for p in b.points if p.kind == "hopf"]
    if not points:
        raise SolverError(
            f"{model.source}: no Hopf point lies on a {kind} branch. Widen the range."
        )
    return min(points, key=lambda point: point.parameter)


def _stored(model: OdeModel, branch: Branch) -> dict[str, Any]:
    return {
        "kind": _kind(model, branch),
        "parameter": branch.parameter,
        "states": branch.states,
        "stable": branch.stable,
        "negative": (branch.states < -_ZERO).any(axis=1),
        "points": [asdict(point) | {"criticality": point.criticality} for point in branch.points],
        "ends": branch.ends,
    }


def _summary(cycle: Cycle) -> dict[str, Any]:
    return {k: getattr(cycle, k) for k in ("parameter", "period", "maximum", "norm", "stable")}
