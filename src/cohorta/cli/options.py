"""Options that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from cohorta.errors import InputError, excerpt

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file (YAML).")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write tables and a figure into this folder.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter. May be repeated."),
]


def assigned(assignments: Iterable[str] | None) -> dict[str, float]:
    values: dict[str, float] = {}
    for assignment in assignments or ():
        name, _, value = (part.strip() for part in assignment.partition("="))
        if name in values:
            raise InputError(f"--set gives {excerpt(name)} twice. Keep one.")
        try:
            values[name] = float(value)
        except ValueError:
            raise InputError(
                f"--set is {excerpt(assignment)}. Write a name and a number, as in --set r=0.5."
            ) from None
    return values
