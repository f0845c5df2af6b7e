"""`cohorta demography`: a life table or a projection matrix, analysed."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from cohorta.cli.console import jsonable, print_json, print_table
from cohorta.cli.options import AsJson, Out
from cohorta.errors import InputError, excerpt

_SCALARS = (
    "growth_rate",
    "intrinsic_rate",
    "net_reproductive_rate",
    "generation_time",
    "life_expectancy",
    "damping_ratio",
    "period",
    "oscillation_period",
    "reducible",
)
_VECTORS = ("stable_structure", "reproductive_value", "life_expectancy_by_stage")
_STAGES_SHOWN = 120


def demography(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV or xlsx file.")],
    fertility: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The matrix's births. Default: its first row."),
    ] = None,
    initial: Annotated[
        str | None, typer.Option(metavar="N1,N2,...", help="Project this starting population.")
    ] = None,
    steps: Annotated[int, typer.Option(min=1, help="The length of the projection.")] = 20,
    as_json: AsJson = False,
    out: Out = None,
) -> None:
    """Analyse a life table or a projection matrix.

    FILE holds columns of age, survivorship and fecundity (x, lx, bx), or a square matrix whose
    columns are "from".

    \b
    Example:
      cohorta demography lynx.csv --initial 56,10,8,6,0 --steps 10 --out lynx
    """
    from cohorta.demography.matrix import project

    result = _analysed(file, fertility)
    if initial is not None:
        result["projection"] = project(result["matrix"], _population(initial), steps)
    result = jsonable(result)
    scalars, stages = _scalars(result), _stages(result)
    if out:
        from cohorta.cli.outputs import write_demography

        write_demography(out, result, scalars, stages)
    if as_json:
        print_json(result)
    else:
        _summarise(file, result, scalars, stages)


def _analysed(file: Path, fertility: Path | None) -> dict[str, Any]:
    from cohorta.demography.life_table import LifeTable, analyse_life_table
    from cohorta.demography.matrix import analyse_matrix
    from cohorta.inputs.readers import read_either, read_matrix

    given = read_either(file)
    if isinstance(given, LifeTable):
        if fertility:
            raise InputError(f"{file}: a life table holds its own fecundity. Drop --fertility.")
        classes = [f"age {age:g}" for age in given.ages[:-1]]
        return {"input": "life table", "stages": classes, **asdict(analyse_life_table(given))}
    births = read_matrix(fertility) if fertility else None
    try:
        result = analyse_matrix(given.values, births.ordered_like(given) if births else None)
    except InputError as error:
        raise InputError(f"{fertility or file}: {error}") from None
    stages = given.stages or [f"stage {index + 1}" for index in range(len(given.values))]
    return {"input": "projection matrix", "stages": stages, **asdict(result)}


def _population(text: str) -> list[float]:
    try:
        return [float(part) for part in re.split(r"\s*[,;\s]\s*", text.strip())]
    except ValueError:
        raise InputError(
            f"--initial is {excerpt(text)}. Give one number for each stage, as in 56,10,8."
        ) from None


def _scalars(result: dict[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name in _SCALARS:
        if isinstance(value := result[name], dict):
            values |= {f"{name}.{kind}": entry for kind, entry in value.items()}
        else:
            values[name] = value
    return values


def _stages(result: dict[str, Any]) -> dict[str, list[Any]]:
    names = result["stages"]
    return {"stage": names, **{key: result[key] or [None] * len(names) for key in _VECTORS}}


def _summarise(
    file: Path, result: dict[str, Any], scalars: dict[str, Any], stages: dict[str, list[Any]]
) -> None:
    names = result["stages"]
    print(f"{file}: a {result['input']} with {len(names)} stage(s)")
    print_table(["quantity", "value"], scalars.items())
    print_table(list(stages), list(zip(*stages.values(), strict=True))[:_STAGES_SHOWN])
    if len(names) > _STAGES_SHOWN:
        print("... --json and --out give every stage.")
    if result["elasticity"]:
        entries = [
            (names[j], names[i], result["matrix"][i][j], result["sensitivity"][i][j], elasticity)
            for i, row in enumerate(result["elasticity"])
            for j, elasticity in enumerate(row)
            if elasticity
        ]
        largest = sorted(entries, key=lambda entry: -entry[-1])[:5]
        print_table(["from", "to", "rate", "sensitivity", "elasticity (largest)"], largest)
    if history := result.get("projection"):
        every = -(-len(history) // 25)
        shown = sorted({*range(0, len(history), every), len(history) - 1})
        print_table(
            ["step", "total", *names[:8]], [(t, sum(history[t]), *history[t][:8]) for t in shown]
        )
    for heading in ("undefined", "conventions"):
        if result[heading]:
            print(f"\n{heading.capitalize()}:")
            print("\n".join(f"  {name}: {text}" for name, text in result[heading].items()))
