"""The `crocodile` section of the configuration."""

from pydantic import Field, PositiveFloat

from cohorta.documents import Schema

State = tuple[PositiveFloat, PositiveFloat, PositiveFloat, PositiveFloat]


class Starts(Schema):
    case1: State
    case2: State


class Rates(Schema):
    b: PositiveFloat
    d: PositiveFloat


class Nesting(Schema):
    starts: Starts
    until: PositiveFloat
    arctangent_until: PositiveFloat
    rtol: float = Field(ge=1e-13, lt=1)
    atol: PositiveFloat
    samples: int = Field(ge=2, le=100_000)
    decline: Rates
    decline_until: PositiveFloat
    similar: float = Field(gt=0, lt=1)


class Crocodile(Schema):
    nesting: Nesting
