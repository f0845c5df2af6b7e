"""Everything that can be reached from a model's starting equilibrium, each piece once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from cohorta.arrays import Array
from cohorta.continuation.curves import continue_curve
from cohorta.continuation.cycles import continue_cycles
from cohorta.continuation.equilibria import continue_equilibria
from cohorta.continuation.field import Bounds, Field
from cohorta.continuation.results import Curve, Diagram, Family, SpecialPoint
from cohorta.models.model import OdeModel


@dataclass(frozen=True)
class Survey:
    model: OdeModel
    parameters: tuple[str, ...]
    at: tuple[float, ...]
    diagram: Diagram
    families: tuple[Family, ...]
    curves: tuple[Curve, ...]

    @classmethod
    def of(
        cls,
        model: OdeModel,
        ranges: Sequence[tuple[str, Bounds]],
        cycles: bool,
        at: Sequence[float],
        max_norm: float,
        max_period: float,
        progress: Callable[[float], None],
    ) -> Self:
        """Vary the first parameter of `ranges`; with a second, follow the bifurcations in both."""
        names, bounds = zip(*ranges, strict=True)
        field, at = Field(model, names, bounds), tuple(dict.fromkeys(at))
        own = [model.parameters[name] for name in names]
        for value in (own[0], *at):
            field.require_inside([value, *own[1:]])
        diagram = continue_equilibria(model, names[0], bounds[0], at=at, max_norm=max_norm)
        families: list[Family] = []
        curves: list[Curve] = []
        reached: list[Array] = []  # the far ends of the families
        for done, point in enumerate(diagram.points):
            progress(done / len(diagram.points))
            z = np.r_[point.state, point.parameter, own[1:]]
            scale = np.r_[np.maximum(field.typical_sizes(z), np.abs(point.state)), field.widths]
            if cycles and point.kind == "hopf" and not _among(z, reached, scale):
                family = continue_cycles(
                    model,
                    names[0],
                    bounds[0],
                    point,
                    at=at,
                    max_norm=max_norm,
                    max_period=max_period,
                )
                families.append(family)
                reached.append(
                    np.r_[family.cycles[-1].states[0], family.cycles[-1].parameter, own[1:]]
                )
            rows = [np.c_[c.states, c.parameters] for c in curves if c.kind == point.kind]
            if (
                len(names) == 2
                and point.kind != "branch"
                and not any(_among(z, r, scale) for r in rows)
            ):
                curves.append(continue_curve(model, names, bounds, point, max_norm=max_norm))
        return cls(model, names, at, diagram, tuple(families), tuple(curves))

    def summary(self) -> dict[str, Any]:
        """The findings as plain lists and numbers, with states keyed by variable."""
        of_cycles = [point for family in self.families for point in family.points]
        points = sorted([*self.diagram.points, *of_cycles], key=lambda point: point.parameter)
        return {
            "points": [self._point(point) for point in points],
            "equilibria": [
                {"parameter": value, "stable": bool(b.stable[k]), "state": self._named(b.states[k])}
                for value in self.at
                for b in self.diagram.branches
                for k in np.flatnonzero(b.parameter == value)
            ],
            "cycles": [
                {
                    "parameter": cycle.parameter,
                    "period": cycle.period,
                    "stable": cycle.stable,
                    "max": self._named(cycle.maximum),
                    "min": self._named(cycle.minimum),
                    "multipliers": [[m.real, m.imag] for m in cycle.multipliers.tolist()],
                }
                for family in self.families
                for cycle in family.requested
            ],
            "branches": [_extent("equilibria", b.parameter, b.ends) for b in self.diagram.branches],
            "families": [
                _extent("cycles", [cycle.parameter for cycle in family.cycles], [family.end])
                | {"vertical": family.vertical}
                for family in self.families
            ],
            "curves": [
                _extent(curve.kind, curve.parameters[:, 0], curve.ends)
                | {
                    "points": curve.parameters.tolist(),
                    "turning_points": [
                        {
                            "turning": p.turning,
                            "parameter": p.parameters[0],
                            "second": p.parameters[1],
                        }
                        for p in curve.turning_points
                    ],
                }
                for curve in self.curves
            ],
        }

    def _named(self, state: Array) -> dict[str, float]:
        return dict(zip(self.model.state, state.tolist(), strict=True))

    def _point(self, point: SpecialPoint) -> dict[str, Any]:
        entries = {
            "type": point.kind,
            "parameter": point.parameter,
            "state": self._named(point.state),
            "period": point.period,
            "lyapunov": point.lyapunov,
            "criticality": point.criticality,
        }
        return {key: value for key, value in entries.items() if value is not None}


def _among(z: Array, others: Iterable[Array], scale: Array) -> bool:
    return any(np.abs((other - z) / scale).max() < 1e-6 for other in others)


def _extent(kind: str, values: Sequence[float] | Array, ends: Sequence[str]) -> dict[str, Any]:
    extent = [float(min(values)), float(max(values))]
    return {"type": kind, "range": extent, "rows": len(values), "ends": list(ends)}
