"""What a sweep's jobs hand on."""

from dataclasses import dataclass

from cohorta.study import Array


@dataclass(frozen=True)
class Measured:
    """One row for each grid point: its parameters, then the statistic."""

    rows: list[list[float]]


@dataclass(frozen=True)
class HopfCurve:
    """The values of the grid's first and second parameters along the curve."""

    first: Array
    second: Array
