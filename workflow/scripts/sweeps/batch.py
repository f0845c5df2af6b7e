"""One batch of a sweep's grid points."""

import math
from collections.abc import Callable
from itertools import product
from pathlib import Path

import numpy as np

from cohorta import (
    InputError,
    Model,
    OdeModel,
    PopulationRun,
    SolverError,
    StructuredModel,
    Trajectory,
    load_model,
    solve_ebt,
    solve_ode,
)
from cohorta.study import Array, write_record
from workflow.scripts.sweeps.records import Measured
from workflow.scripts.sweeps.settings import Batch, Measure

_STATISTICS: dict[str, Callable[[Array], float]] = {
    "final": lambda values: values[-1],
    "mean": np.mean,
    "min": np.min,
    "max": np.max,
    "amplitude": lambda values: np.ptp(values) / 2,
}


def run_batch(settings: Batch, model: Path, results: Path) -> None:
    sweep, rows = settings.sweep, []
    base = load_model(model).with_parameters(sweep.fixed)
    axes = [np.linspace(axis.low, axis.high, axis.points).tolist() for axis in sweep.grid.values()]
    # Interleaved, so that each batch gets its share of a costly corner of the grid.
    for point in list(product(*axes))[settings.index :: sweep.batches]:
        parameters = dict(zip(sweep.grid, point, strict=True))
        try:
            rows.append([*point, measure(base.with_parameters(parameters), sweep.measure)])
        except SolverError as error:
            raise SolverError(f"At {parameters}: {error}") from None
    write_record(results, Measured(rows))


def measure(model: Model, wanted: Measure) -> float:
    run: PopulationRun | Trajectory
    if isinstance(model, StructuredModel):
        run = solve_ebt(model, wanted.until, step=wanted.step, order=3, prune=wanted.prune)
    elif isinstance(model, OdeModel):
        samples = math.ceil(round((wanted.until - wanted.after) / wanted.step, 9))
        times = np.linspace(wanted.after, wanted.until, samples + 1)
        run = solve_ode(model, wanted.until, times=times)
    else:
        raise InputError(f"{model.source}: has no dynamics. Sweep an ode or structured model.")
    if wanted.of not in run.series:
        raise InputError(
            f"{model.source}: the sweep measures '{wanted.of}', which is not one of its series. "
            f"Choose from: {', '.join(run.series)}."
        )
    return float(_STATISTICS[wanted.statistic](run[wanted.of][run.times >= wanted.after]))
