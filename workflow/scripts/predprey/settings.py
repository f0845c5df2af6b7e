"""The `predprey` section of the configuration."""

from typing import Literal, Self

from pydantic import Field, NonNegativeInt, PositiveFloat, model_validator

from cohorta.study import Settings

Kind = Literal["coexistence", "prey only", "sterile"]
Range = tuple[float, float]


class Cycles(Settings):
    of: Kind = "coexistence"
    range: Range
    at: list[float] = Field(default_factory=list)
    periods: list[PositiveFloat] = Field(default_factory=list)
    max_period: PositiveFloat = 1e3


class Diagram(Settings):
    model: str
    set: dict[str, float] = Field(default_factory=dict)
    parameter: str
    range: Range
    starts: list[list[float]] = Field(min_length=1)
    switch: bool = True
    max_norm: PositiveFloat = 1e3
    cycles: Cycles | None = None
    labels: dict[str, tuple[Kind, Literal["end", "branch", "hopf"], NonNegativeInt]] = Field(
        default_factory=dict
    )


class Curve(Settings):
    diagram: str
    of: Kind = "coexistence"
    second: str
    ranges: tuple[Range, Range]


class Reduction(Settings):
    set: dict[str, float]
    oldest_founder: PositiveFloat
    until: PositiveFloat
    step: PositiveFloat
    tolerance: PositiveFloat


class Portraits(Settings):
    mu: list[float] = Field(min_length=1)
    radii: list[PositiveFloat]
    until: PositiveFloat


class Predprey(Settings):
    diagrams: dict[str, Diagram]
    curves: dict[str, Curve]
    reduction: Reduction
    portraits: Portraits
    fertilities: list[dict[str, PositiveFloat]]

    @model_validator(mode="after")
    def _curves_have_diagrams(self) -> Self:
        for name, curve in self.curves.items():
            if curve.diagram not in self.diagrams:
                raise ValueError(f"curve {name} starts from '{curve.diagram}'. Name a diagram.")
        return self
