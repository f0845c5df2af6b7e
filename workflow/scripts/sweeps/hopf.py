"""The curve of Hopf points across a sweep's two parameters."""

from pathlib import Path

from cohorta import (
    OdeModel,
    SolverError,
    continue_curve,
    continue_equilibria,
    load_model,
    solve_ode,
)
from cohorta.study import write_record
from workflow.scripts.sweeps.records import HopfCurve
from workflow.scripts.sweeps.settings import Sweep


def trace(settings: Sweep, model: Path, curve: Path) -> None:
    """Seek a Hopf point along the grid's middle line, and follow it both ways."""
    first, second = settings.grid
    along, across = ((axis.low, axis.high) for axis in settings.grid.values())
    middle = {first: sum(along) / 2, second: sum(across) / 2}
    ode = load_model(model, OdeModel).with_parameters(settings.fixed | middle)
    run = solve_ode(ode, settings.measure.until)
    centre = run.states[run.times >= settings.measure.after].mean(axis=0)
    diagram = continue_equilibria(ode, first, along, start=centre, switch=False)
    found = [point for point in diagram.points if point.kind == "hopf"]
    if not found:
        raise SolverError(
            f"{model}: no Hopf point lies in the range of {first} at {second} = "
            f"{middle[second]:g}. Move the grid, or remove hopf_model from the sweep."
        )
    traced = continue_curve(ode, (first, second), (along, across), found[0])
    write_record(curve, HopfCurve(*traced.parameters.T))
