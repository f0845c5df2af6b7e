"""The EBT for awkward models: steps and cohorts are fitted to the formulas, and crowds merged."""

import math
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cohorta.arrays import Array
from cohorta.models.landmarks import landmarks, parts_in, resolving_mesh, switches
from cohorta.models.model import StructuredModel
from cohorta.models.recursion import deep_recursion
from cohorta.models.symbolic import TIME, Expr, Less
from cohorta.solvers import ebt_loop as loop
from cohorta.solvers.ebt_quadrature import quadrature_system
from cohorta.solvers.population import (
    Cohorts,
    PopulationRun,
    named_series,
    pieces,
    require_affordable,
)
from cohorta.solvers.steppers import Stepper

_CHUNK = 64  # steps between two mergers
_FEWEST_CELLS = 64
_CAP = 0.95  # the most mortality in a step: even Euler's then leaves a count positive
_INSIDE = 1e-7  # a step's first and last stages keep to its own side of a switch


@deep_recursion()
def needs_resolving(model: StructuredModel, until: float, step: float) -> bool:
    """Whether there is a switch in size or time, or a pulse too short for the step."""
    if any(gap.has(model.size_symbol, TIME) for gap in switches(_formulas(model))):
        return True
    return bool((np.diff(time_mesh(model, until))[1:-1] < step).any())


def time_mesh(model: StructuredModel, until: float) -> Array:
    """The times that no step may straddle."""
    return resolving_mesh(model, parts_in(model, _formulas(model), TIME), TIME, 0.0, until)


def fitted_cohorts(model: StructuredModel, width: float) -> Cohorts:
    """Initial cohorts no wider than `width`, and narrower where the density or a weight bends."""
    (low, high), x = model.initial_support, model.size_symbol
    parts = parts_in(model, [model.initial_density.expr, *_formulas(model)], x)
    mesh = resolving_mesh(model, parts, x, low, high)
    if high > 100 * low > 0:
        mesh = np.union1d(mesh, np.geomspace(low, high, pieces(math.log(high / low), 0.7) + 1))
    edges = _subdivided(mesh, width)
    points, weights = np.polynomial.legendre.leggauss(6)
    offsets, middle = np.outer(np.diff(edges) / 2, points), (edges[1:] + edges[:-1]) / 2
    masses = model.density_at_start(middle[:, None] + offsets) * weights
    shares = masses / np.maximum(masses.sum(axis=1, keepdims=True), 1e-300)
    mean, square = (shares * offsets).sum(axis=1), (shares * offsets**2).sum(axis=1)
    return Cohorts(masses.sum(axis=1) * np.diff(edges) / 2, middle + mean, square - mean**2)


def solve_resolved(
    model: StructuredModel,
    until: float,
    step: float,
    interval: float,
    initial: Cohorts,
    stepper: Stepper,
    prune: float,
    progress: Callable[[float], None] | None,
) -> PopulationRun:
    step = min(step, interval)
    require_affordable(until / step, 0, 0)
    times, closes = _schedule(time_mesh(model, until), step, interval)
    (birth, largest), outlet = model.size_range, _outlet(model)
    lengths = np.diff(times)[np.r_[: times.size - 1, -1]]
    tableau = np.array([np.clip(stepper.nodes, _INSIDE, 1 - _INSIDE), stepper.weights])
    names = [*model.integrals, "#capped", *model.state]
    history = np.zeros((times.size, 2 + len(names)))
    scalars = np.zeros((4, loop.STATE + len(model.state)))
    scalars[0, loop.SURVIVAL], scalars[0, loop.STATE :] = 1.0, model.initial_state
    variance = np.zeros(len(initial.size)) if initial.variance is None else initial.variance
    rows = np.array([initial.count, initial.size, variance], dtype=float)
    rows = rows[:, np.argsort(-rows[loop.SIZE], kind="stable")]
    rows = rows[:, rows[loop.COUNT] > 0]
    address, plain = quadrature_system(model), _plain_from(model)
    done, updates, warned = 0, 0, False
    while done < times.size:
        # A chunk's steps are alike, so that one cap on mortality suits them all.
        ahead = lengths[done : done + _CHUNK]
        ahead = ahead[np.logical_and.accumulate(np.abs(np.log2(ahead / ahead[0])) < 1)]
        settings = [birth, largest, outlet, _CAP / ahead.max()]
        cohorts = np.ascontiguousarray(np.pad(rows, ((0, 0), (0, _CHUNK + 1))))
        status, done, live, work = loop.march(
            address=address,
            moving_rows=np.arange(3),
            exponents=np.empty((0, 2)),
            tableau=tableau,
            rules=np.array([birth, math.inf, prune, True, 0.0]),
            parameters=np.append(model.parameter_values, settings),
            times=times,
            closes=closes,
            history=history,
            spare=np.zeros(history.shape[1]),
            row_space=np.zeros((4, *cohorts.shape)),
            cohorts=cohorts,
            scalar_space=scalars,
            live=rows.shape[1],
            step=done,
            stop=done + ahead.size,
        )
        if status != loop.FINE:
            raise loop.failure(f"{model.source}: ", status, times, done)
        updates, now = updates + work, times[min(done, times.size - 1)]
        rows = cohorts[:, :live]
        rows[loop.VARIANCE] = rows[loop.VARIANCE].clip(0)
        rows = rows[:, rows[loop.SIZE] - np.sqrt(3 * rows[loop.VARIANCE]) <= outlet]
        warned = warned or warn_of_shrinking(model, Cohorts(*rows), now)
        if done < times.size - 1:
            rows = _merged(rows, birth, plain, step / until)
        if progress:
            progress(now / until)
    series = named_series(history, names)
    capped = series.pop("#capped")
    _warn_of_cap(model, capped, series["total"], _CAP / lengths.max())
    return PopulationRun(times, series, history[:, 1], _within(rows, outlet), updates)


def warn_of_shrinking(model: StructuredModel, cohorts: Cohorts, time: float) -> bool:
    birth = model.size_range[0]
    below = cohorts.count[cohorts.size < birth - 1e-9 * abs(birth)].sum()
    if shrunk := bool(below > 1e-6 * cohorts.count.sum()):
        warnings.warn(
            f"{model.source}: by t = {time:.6g}, some individuals are below the birth size "
            f"({birth:g}), since growth there is negative. They stay in the population. Make "
            "growth at that size positive, or stop births while it is not.",
            stacklevel=3,
        )
    return shrunk


def _warn_of_cap(model: StructuredModel, capped: Array, total: Array, fastest: float) -> None:
    """Capping the mortality of a dying remnant is harmless; of many, or of newborns, it is not."""
    birth, mortality = model.size_range[0], model.mortality.expr
    larval = _in_size_alone(model, mortality) and bool(
        model.evaluate(mortality, **{model.size: birth + 1e-12}) > fastest
    )
    if larval or np.mean(capped / np.maximum(total, 1e-300)) > 1e-3:
        warnings.warn(
            f"{model.source}: mortality is too fast for the step and was capped, "
            "so too many survive. Shorten the step.",
            stacklevel=4,
        )


def _formulas(model: StructuredModel) -> list[Expr]:
    rates = (model.growth, model.mortality, model.fertility, *model.integrals.values())
    return [formula.expr for formula in (*rates, *(v.rate for v in model.state.values()))]


def _in_size_alone(model: StructuredModel, formula: Expr) -> bool:
    return bool(formula.free_symbols <= {model.size_symbol, *model.parameter_symbols})


def _rigid_growth(model: StructuredModel) -> bool:
    return _in_size_alone(model, model.growth.expr)


def _outlet(model: StructuredModel) -> float:
    """The largest size, unless nobody can pass it."""
    largest = model.size_range[1]
    if math.isfinite(largest) and _rigid_growth(model):
        speed = model.evaluate(model.growth.expr, **{model.size: largest})
        return largest if speed > 0 else math.inf
    return largest


def _plain_from(model: StructuredModel) -> float:
    """The size beyond which nobody will meet a threshold, a narrow peak or the outlet."""
    x, formulas = model.size_symbol, _formulas(model)
    gaps = [gap for gap in switches(formulas) if gap.has(x)]
    fixed = _rigid_growth(model) and all(_in_size_alone(model, gap) for gap in gaps)
    if math.isfinite(_outlet(model)) or (gaps and not fixed):
        return math.inf
    birth, largest = model.size_range
    reach = min(largest, birth + 1e4 * (model.initial_support[1] - birth))
    mesh = resolving_mesh(model, parts_in(model, formulas, x), x, birth, reach)
    narrow = mesh[1:][np.diff(mesh) < 0.05 * (mesh[1:] - birth)]
    thresholds = landmarks(model, [Less(gap, 0) for gap in gaps], x, birth, reach)
    return float(narrow.max(initial=thresholds[-2]))


def _subdivided(mesh: Array, longest: float) -> Array:
    """Cut each cell evenly. Short cells are cut too, so that halving `longest` refines them all."""
    fewest = pieces((mesh[-1] - mesh[0]) / max(mesh.size - 1, _FEWEST_CELLS), longest)
    counts = np.maximum(np.ceil(np.diff(mesh) / longest * (1 - 1e-12)), fewest)
    ends = np.append(0, counts.cumsum())
    return np.interp(np.arange(ends[-1] + 1), ends, mesh)


def _schedule(mesh: Array, step: float, interval: float) -> tuple[Array, NDArray[np.bool_]]:
    """The time at which each step starts, and whether the step ends a cohort interval."""
    times, each = _subdivided(mesh, step), max(1, int(interval / step * (1 + 1e-12)))
    closes = np.arange(1, times.size + 1) % each == 0
    closes[np.searchsorted(times, mesh[1:]) - 1] = True
    return times, closes


def _merged(rows: Array, birth: float, plain: float, fineness: float) -> Array:
    """Join neighbours that are close beside their distance from birth, keeping three moments.

    Where the rates are plain the error is of fourth order in the width, and elsewhere of second.
    """
    for first in (0, 1):
        pairs = (rows.shape[1] - first) // 2
        older, younger = (rows[:, first + k : first + 2 * pairs : 2] for k in (0, 1))
        count, gap = older[0] + younger[0], older[1] - younger[1]
        share = older[0] / count
        mean = younger[1] + share * gap
        variance = share * older[2] + (1 - share) * (younger[2] + share * gap**2)
        extent = np.abs(gap) + np.sqrt(3 * older[2]) + np.sqrt(3 * younger[2])
        allowed = np.where(mean - extent > plain, 4 * math.sqrt(fineness), 2 * fineness)
        (joined,) = np.nonzero(extent < allowed * (mean - birth))
        older[:, joined] = np.array([count, mean, variance])[:, joined]
        rows = np.delete(rows, first + 2 * joined + 1, axis=1)
    return rows


def _within(rows: Array, outlet: float) -> Cohorts:
    """The cohorts by rising size, less whatever part of each has left."""
    count, mean, variance = rows[:, np.argsort(rows[loop.SIZE], kind="stable")]
    width = np.sqrt(12 * variance)
    gone = (mean + width / 2 - outlet).clip(0, width)
    kept = 1 - gone / np.where(width > 0, width, 1.0)
    return Cohorts(count * kept, mean - gone / 2, variance * kept**2)
