"""The `ebt_beyond` section of the configuration."""

from pydantic import Field, PositiveFloat, PositiveInt

from cohorta.study import Settings
from workflow.scripts.ebt.settings import Levels


class Orders(Settings):
    until: PositiveInt
    levels: Levels
    upwind_step_share: float = Field(gt=0, le=1)
    reference_level: int = Field(ge=0, le=16)
    tolerance: PositiveFloat


class Dynamics(Settings):
    until: PositiveFloat
    step: PositiveFloat
    size_step: PositiveFloat
    reference_rtol: float = Field(ge=1e-13, le=1e-6)
    settled: PositiveFloat
    largest_capacity: PositiveFloat
    capacities: int = Field(ge=2)


class Maturation(Settings):
    start: dict[str, float] = Field(default_factory=lambda: {"K": 8.0, "r": 3.0})
    moments_guess: tuple[float, ...] = (1.2, 20, 10, 5)
    K: tuple[PositiveFloat, PositiveFloat] = (4, 16)
    r: tuple[PositiveFloat, PositiveFloat] = (0.5, 5)
    lengths: tuple[PositiveFloat, ...] = (0.45, 0.55)


class Beyond(Settings):
    orders: Orders
    dynamics: Dynamics
    maturation: Maturation = Maturation()


class DaphniaRuns(Settings):
    """`as_run` comes from the `ebt` section, which holds the parameters of Tables 8 to 13."""

    dynamics: Dynamics
    as_run: dict[str, float]
