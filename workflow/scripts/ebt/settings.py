"""The `ebt` section of the configuration."""

from typing import Annotated

from pydantic import AfterValidator, Field, PositiveFloat, PositiveInt

from cohorta.study import Settings


def _rising(values: list[int]) -> list[int]:
    if values != sorted(set(values)):
        raise ValueError(f"{values} does not rise. List each value once, smallest first.")
    return values


Levels = Annotated[
    list[Annotated[int, Field(ge=0, le=14)]], Field(min_length=3), AfterValidator(_rising)
]


class Age(Settings):
    until: PositiveInt
    initial_ages: PositiveInt
    ebt_levels: Levels
    upwind_levels: Levels
    fair_levels: Levels


class Daphnia(Settings):
    until: PositiveInt
    interval_levels: Annotated[Levels, Field(max_length=3)]
    cohorts: Annotated[list[PositiveInt], Field(min_length=2), AfterValidator(_rising)]
    step_levels: Levels
    as_run: dict[str, float]
    skipped_share: float = Field(ge=0, lt=1)
    reference_rtol: float = Field(ge=1e-13, le=1e-6)
    ode45_tolerances: tuple[PositiveFloat, PositiveFloat] = (1e-10, 1e-14)


class Ebt(Settings):
    age: Age
    daphnia: Daphnia
    order_tolerance: PositiveFloat
