"""The `sweeps` section of the configuration."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from cohorta.documents import Schema

MAX_POINTS = 10**6


class Axis(Schema):
    low: float
    high: float
    points: int = Field(ge=2)

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.low >= self.high:
            raise ValueError(f"low ({self.low:g}) must be below high ({self.high:g}).")
        return self


class Measure(Schema):
    """A statistic of one series between the times `after` and `until`."""

    statistic: Literal["final", "mean", "min", "max", "amplitude"]
    of: str
    after: NonNegativeFloat = 0
    until: PositiveFloat
    step: PositiveFloat
    prune: NonNegativeFloat = 0

    @model_validator(mode="after")
    def _has_a_window(self) -> Self:
        if self.after + self.step > self.until:
            raise ValueError(f"after ({self.after:g}) must be a step or more before until.")
        return self


class Sweep(Schema):
    model: str
    fixed: dict[str, float] = Field(default_factory=dict)
    grid: dict[str, Axis] = Field(min_length=1, max_length=2)
    measure: Measure
    batches: PositiveInt = 1
    hopf_model: str | None = None

    @model_validator(mode="after")
    def _is_feasible(self) -> Self:
        points = math.prod(axis.points for axis in self.grid.values())
        if not self.batches <= points <= MAX_POINTS:
            raise ValueError(f"{points} grid points. Give from `batches` to {MAX_POINTS}.")
        if self.hopf_model and len(self.grid) != 2:
            raise ValueError("a Hopf curve needs two parameters under `grid`.")
        return self


class Batch(Schema):
    sweep: Sweep
    index: int


class Sweeps(Schema):
    runs: dict[Annotated[str, Field(pattern=r"^[A-Za-z0-9_]+$")], Sweep]
