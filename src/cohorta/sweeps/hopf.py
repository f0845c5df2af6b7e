"""The curve of Hopf points across a sweep's two parameters."""

from pathlib import Path

from cohorta.continuation.curves import continue_curve
from cohorta.continuation.equilibria import continue_equilibria
from cohorta.errors import SolverError
from cohorta.files import write_rows
from cohorta.models.model import OdeModel
from cohorta.models.reader import load_as
from cohorta.solvers.ode import solve_ode
from cohorta.sweeps.settings import Sweep


def trace(settings: Sweep, model: Path, curve: Path) -> None:
    """Seek a Hopf point along the grid's middle line, and follow it both ways."""
    first, second = settings.grid
    along, across = ((axis.low, axis.high) for axis in settings.grid.values())
    middle = {first: sum(along) / 2, second: sum(across) / 2}
    ode = load_as(OdeModel, model).with_parameters(settings.fixed | middle)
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
    write_rows(curve, [first, second], traced.parameters.tolist())
