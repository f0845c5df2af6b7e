"""`cohorta simulate`: any model file, integrated in time."""

from dataclasses import asdict
from enum import StrEnum
from typing import Annotated, Any

import typer

from cohorta.cli.console import print_json, print_table, progress
from cohorta.cli.options import AsJson, Assignments, ModelFile, Out, assigned
from cohorta.errors import InputError


class Method(StrEnum):
    EBT2 = "ebt2"
    EBT3 = "ebt3"
    UPWIND = "upwind"


class StepperName(StrEnum):
    EULER = "euler"
    HEUN = "heun"
    RK4 = "rk4"


def simulate(
    file: ModelFile,
    until: Annotated[float, typer.Option(metavar="T", help="The final time.")],
    method: Annotated[
        Method | None,
        typer.Option(help="For a structured model. Default: ebt3; with --step, ebt2."),
    ] = None,
    stepper: Annotated[
        StepperName | None, typer.Option(help="Default: rk4; for an ODE model, adaptive steps.")
    ] = None,
    step: Annotated[
        float | None,
        typer.Option(metavar="K", help="The time step. Default: halved until the result settles."),
    ] = None,
    cohort_interval: Annotated[
        float | None, typer.Option(metavar="DT", help="The time between new cohorts.")
    ] = None,
    size_step: Annotated[
        float | None,
        typer.Option(metavar="H", help="The width of the initial cohorts, or of upwind's cells."),
    ] = None,
    assignments: Assignments = None,
    check: Annotated[
        bool, typer.Option("--check", help="Estimate each final error from finer runs.")
    ] = False,
    at: Annotated[
        list[float] | None,
        typer.Option(metavar="T", help="A time for distribution.csv in --out; may be repeated."),
    ] = None,
    as_json: AsJson = False,
    out: Out = None,
) -> None:
    """Integrate an ODE model or a structured population in time.

    \b
    Example:
      cohorta simulate daphnia.yaml --until 50 --set K=5 --check --out daphnia
    """
    from cohorta.cli.simulation import Numerics, Simulation, all_series, final_values
    from cohorta.models.model import OdeModel, StructuredModel
    from cohorta.models.reader import load_model

    model = load_model(file).with_parameters(assigned(assignments))
    if not isinstance(model, OdeModel | StructuredModel):
        raise InputError(f"{file}: it has no rates. Give a file of `kind: ode` or `structured`.")
    if at and not (out and isinstance(model, StructuredModel)):
        raise InputError("--at needs a structured model and --out. Add --out, or leave --at out.")
    if outside := [time for time in at or () if not 0 <= time <= until]:
        raise InputError(f"--at is {outside[0]:g}. Give a time from 0 to --until ({until:g}).")
    simulation = Simulation(model, until, progress)
    outcome = simulation.solve(Numerics(method, stepper, step, cohort_interval, size_step), check)
    run, settings = outcome.run, outcome.settings
    used = {name: value for name, value in asdict(settings).items() if value is not None}
    result: dict[str, Any] = {"until": until, "final": final_values(run)}
    if check:
        result["estimated_error"] = outcome.error
    if out:
        from cohorta.cli.simulation_outputs import write_simulation

        times = sorted(set(at or [until * quarter / 4 for quarter in range(5)]))
        structured = isinstance(model, StructuredModel)
        shapes = {time: simulation.distribution(outcome, time) for time in times if structured}
        write_simulation(out, run.times, all_series(run), shapes, model)
    if as_json:
        print_json(result | {"settings": used, "parameters": dict(model.parameters)})
        return
    print(model.title or file)
    print_table(["setting", "value"], used.items())
    rows = [
        [name, values[-1], values.min(), values.max()]
        + ([f"{result['estimated_error'][name]:.1e}"] if check else [])
        for name, values in all_series(run).items()
    ]
    print_table(["", f"at t = {until:g}", "least", "greatest"] + ["estimated error"] * check, rows)
