"""The `sweeps` section of the configuration."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from cohorta.study import Settings

MAX_POINTS = 10**6
MAX_SAMPLES = 10**7


class Axis(Settings):
    low: float
    high: float
    points: int = Field(ge=2)

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.low >= self.high:
            raise ValueError(f"low ({self.low:g}) must be below high ({self.high:g}).")
        return self


class Measure(Settings):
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
        if self.until - self.after > MAX_SAMPLES * self.step:
            raise ValueError(f"step ({self.step:g}) gives over {MAX_SAMPLES} samples. Lengthen it.")
        return self


class Sweep(Settings):
    model: str
    fixed: dict[str, float] = Field(default_factory=dict)
    grid: dict[str, Axis] = Field(min_length=1, max_length=2)
    measure: Measure
    batches: PositiveInt = 1
    hopf_model: str | None = None
    marks: dict[str, tuple[float, float]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_feasible(self) -> Self:
        points = math.prod(axis.points for axis in self.grid.values())
        if not self.batches <= points <= MAX_POINTS:
            raise ValueError(f"{points} grid points. Give from `batches` to {MAX_POINTS}.")
        if self.hopf_model and len(self.grid) != 2:
            raise ValueError("a Hopf curve needs two parameters under `grid`.")
        if self.marks and len(self.grid) != 2:
            raise ValueError("`marks` needs two parameters under `grid`.")
        return self


class Batch(Settings):
    sweep: Sweep
    index: int


class Sweeps(Settings):
    runs: dict[Annotated[str, Field(pattern=r"^[A-Za-z0-9_]+$")], Sweep]
