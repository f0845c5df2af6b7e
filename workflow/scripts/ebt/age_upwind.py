"""Tables 2 to 5: upwind on the age model."""

import time
from pathlib import Path

import numpy as np

from cohorta import StructuredModel, UpwindGrid, initial_cohorts, kernel, load_model
from cohorta.files import write_rows
from cohorta.study import Array
from workflow.scripts.ebt.settings import Age


def tables_2_to_5(settings: Age, age: Path, errors: Path, timing: Path) -> None:
    model, rows, seconds = load_model(age, StructuredModel), [], []
    for dt in settings.upwind_levels:
        for da in (level for level in settings.upwind_levels if level <= dt):
            rows.append((dt, da, *_errors(model, settings, 2.0**-dt, 2.0**-da)))
            grid, start = UpwindGrid(model, settings.until, 2.0**-dt, 2.0**-da), time.process_time()
            grid.result()
            seconds.append((dt, da, time.process_time() - start))
    write_rows(errors, ["dt", "da", "total", "density", "cell"], rows)
    write_rows(timing, ["dt", "da", "cpu_seconds"], seconds)


def _errors(model: StructuredModel, settings: Age, dt: float, da: float) -> tuple[float, ...]:
    """The largest errors over all steps: in the total, at any node, and in any cell's count."""
    grid = UpwindGrid(model, settings.until, dt, da)
    totals = model.evaluate("P_exact", t=grid.times)
    # The exact density keeps its shape and scales with the total.
    shape = model.evaluate("u_exact", t=0, **{model.size: grid.sizes}) / totals[0]
    cells = initial_cohorts(model, grid.sizes.size - 1).count / totals[0]
    density = cell = 0.0
    for n, total in enumerate(totals.tolist()):
        if n:
            grid.advance()
        watched = min(round(settings.initial_ages / da) + n, cells.size)
        at_node, in_cell = _largest(grid.inflow, grid.density, total, shape, cells, da, watched)
        density, cell = max(density, at_node), max(cell, in_cell)
    return float(np.abs(grid.result()["total"] - totals).max()), density, cell


@kernel("UniTuple(f8, 2)(f8, f8[::1], f8, f8[::1], f8[::1], f8, i8)")
def _largest(
    newborn: float, u: Array, total: float, shape: Array, cells: Array, da: float, watched: int
) -> tuple[float, float]:
    # Sizes of floats order as their bits do, and a maximum of integers vectorises.
    node = np.float64(abs(newborn - total * shape[0])).view(np.int64)
    cell = np.float64(abs((newborn + u[0]) * da / 2 - total * cells[0])).view(np.int64)
    for j in range(u.size):
        node = max(node, np.float64(abs(u[j] - total * shape[j + 1])).view(np.int64))
    for j in range(watched - 1):
        gap = (u[j] + u[j + 1]) * da / 2 - total * cells[j + 1]
        cell = max(cell, np.float64(abs(gap)).view(np.int64))
    return float(np.int64(node).view(np.float64)), float(np.int64(cell).view(np.float64))
