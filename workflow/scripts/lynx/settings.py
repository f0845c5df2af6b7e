"""The `lynx` section of the configuration."""

from pydantic import Field, NonNegativeFloat, PositiveInt

from cohorta.study import Settings


class Lynx(Settings):
    initial: list[NonNegativeFloat] = Field(min_length=1)
    years: int = Field(ge=3, le=1000)
    shown_decimals: PositiveInt
    power_iterations: int = Field(ge=1, le=1000)
