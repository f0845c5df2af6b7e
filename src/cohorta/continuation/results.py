"""What a continuation returns. States are in the order of the model file."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cohorta.arrays import Array

Spectrum = NDArray[np.complex128]
EndReason = Literal["range", "norm", "period", "rejoined", "degenerate", "steps", "no convergence"]
PointKind = Literal["fold", "branch", "hopf", "cycle-fold", "period-doubling", "torus"]


@dataclass(frozen=True)
class SpecialPoint:
    """A bifurcation. For one of cycles, `state` is a point of the orbit.

    `lyapunov` is the first Lyapunov coefficient of a Hopf point: exactly 0 where it vanishes.
    """

    kind: PointKind
    parameter: float
    state: Array
    period: float | None = None
    lyapunov: float | None = None

    @property
    def criticality(self) -> str | None:
        """`supercritical`, `subcritical` or `degenerate` for a Hopf point."""
        if self.lyapunov is None:
            return None
        if self.lyapunov == 0:
            return "degenerate"
        return "supercritical" if self.lyapunov < 0 else "subcritical"


@dataclass(frozen=True)
class Branch:
    """Equilibria in order along a branch, one a row. Its special points are among the rows."""

    parameter: Array
    states: Array
    eigenvalues: Spectrum
    stable: NDArray[np.bool_]
    points: tuple[SpecialPoint, ...]
    ends: tuple[EndReason, EndReason]

    @property
    def norm(self) -> Array:
        return np.asarray(np.linalg.norm(self.states, axis=1))


@dataclass(frozen=True)
class Diagram:
    """The branch through the start, then those that cross it; each special point once."""

    branches: tuple[Branch, ...]
    points: tuple[SpecialPoint, ...]


@dataclass(frozen=True)
class Cycle:
    """A periodic orbit, sampled at `times` from 0 to `period`.

    `norm` is the root mean square of the state's length over a period. `multipliers` holds the
    trivial Floquet multiplier 1 first, then the others by falling modulus.
    """

    parameter: float
    period: float
    times: Array
    states: Array
    maximum: Array
    minimum: Array
    norm: float
    multipliers: Spectrum
    stable: bool


@dataclass(frozen=True)
class Family:
    """Cycles in order from a Hopf point. `requested` holds those at the values asked for."""

    cycles: tuple[Cycle, ...]
    requested: tuple[Cycle, ...]
    points: tuple[SpecialPoint, ...]
    vertical: bool
    end: EndReason


@dataclass(frozen=True)
class CurvePoint:
    """A point of a two-parameter curve. At a turning point, `turning` names the extreme one."""

    parameters: tuple[float, float]
    state: Array
    turning: str | None = None


@dataclass(frozen=True)
class Curve:
    """Folds or Hopf points in two parameters, one a row. `frequency` is 0 for folds."""

    kind: PointKind
    parameters: Array
    states: Array
    frequency: Array
    turning_points: tuple[CurvePoint, ...]
    requested: tuple[CurvePoint, ...]
    ends: tuple[EndReason, EndReason]
