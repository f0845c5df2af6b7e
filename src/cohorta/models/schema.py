"""The keys that a model file may hold."""

from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from cohorta.documents import Schema

T = TypeVar("T")
# A key with nothing below it is an empty section.
Section = Annotated[dict[str, T], BeforeValidator(lambda value: value or {})]


class Labelled(Schema):
    description: str = ""
    unit: str = ""


class ModelEntry(Labelled):
    """`name: value`, or `name: {value: ..., unit: ..., description: ...}`."""

    value: str

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, given: object) -> object:
        return given if isinstance(given, dict) else {"value": given}


class State(Labelled):
    initial: str
    rate: str


class Size(Labelled):
    name: str
    birth: str
    max: str | None = None


class InitialCohort(Schema):
    count: str
    size: str


class Initial(Schema):
    density: str | None = None
    range: tuple[str, str] | None = None
    cohorts: list[InitialCohort] = Field(default_factory=list)


class Population(Schema):
    size: Size
    integrals: Section[ModelEntry] = Field(default_factory=dict)
    growth: str
    mortality: str
    fertility: str
    inflow: str | None = None
    initial: Initial = Field(default_factory=Initial)


class ModelFile(Schema):
    kind: str
    format: Literal["1"] = "1"
    extends: str | None = None
    title: str = ""
    time_unit: str = ""
    parameters: Section[ModelEntry] = Field(default_factory=dict)
    definitions: Section[ModelEntry] = Field(default_factory=dict)


class OdeFile(ModelFile):
    state: dict[str, State] = Field(min_length=1)


class StructuredFile(Population, ModelFile):
    state: Section[State] = Field(default_factory=dict)


class CommunityFile(ModelFile):
    """`kind: structured`, with `populations`."""

    populations: dict[str, Population] = Field(min_length=1)
    state: Section[State] = Field(default_factory=dict)


class FormulasFile(ModelFile):
    variables: dict[str, Labelled]


class Estimate(ModelEntry):
    standard_error: float | None = Field(default=None, ge=0)


class MatrixFile(ModelFile):
    parameters: Section[Estimate] = Field(default_factory=dict)  # type: ignore[assignment]
    stages: list[str] = Field(min_length=1)
    survival: list[list[str]]
    fertility: list[list[str]]


KINDS: dict[str, type[ModelFile]] = {
    "ode": OdeFile,
    "structured": StructuredFile,
    "formulas": FormulasFile,
    "matrix": MatrixFile,
}
