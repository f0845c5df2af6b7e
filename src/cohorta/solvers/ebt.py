"""The Escalator Boxcar Train (de Roos, 1988): a population as cohorts that follow characteristics.

Newborns collect in a boundary cohort, which becomes an interior one after each cohort interval.
The scheme of order 2 tracks each cohort's count and mean size; that of order 3, its variance too.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cohorta.arrays import Array
from cohorta.errors import (
    InputError,
    SolverError,
    excerpt,
    require_count,
    require_positive,
    suggest,
)
from cohorta.models.model import Model, StructuredModel, of_kind
from cohorta.solvers import ebt_loop as loop
from cohorta.solvers.boundary_cohort import BOUNDARY_COHORTS, BoundaryCohort
from cohorta.solvers.ebt_custom import Callback, CohortModel
from cohorta.solvers.ebt_kernel import symbolic_system
from cohorta.solvers.ebt_resolved import (
    fitted_cohorts,
    needs_resolving,
    solve_resolved,
    warn_of_shrinking,
)
from cohorta.solvers.population import (
    Cohorts,
    PopulationRun,
    initial_cohorts,
    named_series,
    pieces,
    require_affordable,
    require_cohorts,
)
from cohorta.solvers.steppers import stepper_named

_CHUNKS = 200  # between two, Python can show progress and take an interrupt
_DEFAULT_COHORTS = 100


def solve_ebt(
    model: Model | CohortModel,
    until: float,
    *,
    step: float,
    cohort_interval: float | None = None,
    size_step: float | None = None,
    initial: Cohorts | None = None,
    order: int = 2,
    stepper: str = "rk4",
    boundary: str | BoundaryCohort = "moments",
    prune: float = 0.0,
    resolve: bool | None = None,
    progress: Callable[[float], None] | None = None,
) -> PopulationRun:
    """Integrate a structured model from t = 0 by the Escalator Boxcar Train (de Roos, 1988).

    Parameters
    ----------
    model : Model or CohortModel
        Of `kind: structured`, or written in Python.
    until : float
        The final time.
    step : float
        The longest time step. The steps taken divide each cohort interval.
    cohort_interval : float, optional
        The time between new cohorts. By default, one step.
    size_step : float, optional
        The widest initial cohort. By default there are 100.
    initial : Cohorts, optional
        A start in place of the model's initial density. A `CohortModel` needs it.
    order : {2, 3}, optional
        Track each cohort's count and mean size, or its variance too.
    stepper : {"euler", "heun", "rk4"}, optional
        It caps the order at 1, 2 or 4.
    boundary : {"moments", "characteristic"} or MomentsBoundary, optional
        The equations of the cohort that collects newborns. The second needs no derivative, and is
        of first order.
    prune : float, optional
        After each cohort interval, cohorts of this many individuals or fewer are dropped, as are
        any beyond the largest size.
    resolve : bool, optional
        True: average the rates over each cohort, cut at thresholds; stop on switches in time; and
        fit the initial cohorts to the density. It tracks variances whatever the `order`. False: the
        classical scheme, exactly. By default, the first where the model needs it.
    progress : callable, optional
        Called with the fraction done.

    Returns
    -------
    PopulationRun

    Raises
    ------
    InputError
        If an argument or the kind of model is wrong.
    SolverError
        If a count turns negative or a value is no longer finite.

    Examples
    --------
    >>> import cohorta
    >>> model = cohorta.load_model("daphnia.yaml")
    >>> run = cohorta.solve_ebt(model, until=10, step=0.05)
    >>> finer = cohorta.solve_ebt(model, until=10, step=0.025, order=3)
    >>> abs(run.final["total"] / finer.final["total"] - 1) < 1e-3
    True
    """
    fitted = initial
    if initial is None:
        if isinstance(model, CohortModel):
            raise InputError("initial is None. A CohortModel needs its initial Cohorts.")
        model = of_kind(StructuredModel, model)
        low, high = model.initial_support
        width = (high - low) / _DEFAULT_COHORTS if size_step is None else size_step
        require_positive(size_step=width)
        require_affordable(0, (high - low) / width, 0)
        initial = initial_cohorts(model, pieces(high - low, width))
        fitted = initial if resolve is False else fitted_cohorts(model, width)
    classical = partial(
        BoxcarTrain,
        model,
        until,
        step,
        cohort_interval,
        initial,
        order,
        stepper,
        boundary=boundary,
        prune=prune,
    )
    if resolve is False or not (isinstance(model, StructuredModel) and boundary == "moments"):
        if resolve:
            raise InputError(
                "resolve is True, which needs a model file and the 'moments' boundary cohort. "
                "Leave it out."
            )
        return _finished(classical(), until, progress)
    interval = step if cohort_interval is None else cohort_interval
    require_positive(until=until, step=step, cohort_interval=interval)
    _check(model, initial, order, _boundary_form(boundary), prune)
    start = fitted or initial
    resolved = partial(
        solve_resolved, model, until, step, interval, start, stepper_named(stepper), prune, progress
    )
    missed = not math.isclose(np.sum(initial.count), np.sum(start.count), rel_tol=1e-6)
    if resolve or missed or needs_resolving(model, until, min(step, interval)):
        return resolved()
    train = classical()
    try:
        run = _finished(train, until, progress)
    except SolverError:  # steep mortality, perhaps; any other cause will stop this run too
        return resolved()
    if train._rules[loop.OUTFLOW] > 1e-6 * run.final["total"]:  # whole cohorts leave at first order
        return resolved()
    warn_of_shrinking(model, run.cohorts, until)
    return run


def _finished(
    train: "BoxcarTrain", until: float, progress: Callable[[float], None] | None
) -> PopulationRun:
    while not train.finished:
        train.advance(pieces(train.times.size, _CHUNKS))
        if progress:
            progress(train.time / until)
    return train.result()


class BoxcarTrain:
    """A run of the EBT that can be paused between steps, to measure or steer it.

    `advance` takes steps, `time` and `counts` show where it is, and `result` finishes it. The array
    `parameters`, in the model's order, may be changed in between.

    Parameters
    ----------
    model, until, step, cohort_interval, initial, order, stepper, boundary, prune
        As for `solve_ebt`.

    Examples
    --------
    >>> import cohorta
    >>> model = cohorta.load_model("daphnia.yaml")
    >>> train = cohorta.BoxcarTrain(model, 1, 0.25, None, cohorta.initial_cohorts(model, 4))
    >>> train.advance(2)
    >>> train.time, train.counts.size
    (0.5, 6)
    """

    def __init__(
        self,
        model: Model | CohortModel,
        until: float,
        step: float,
        cohort_interval: float | None,
        initial: Cohorts,
        order: int = 2,
        stepper: str = "rk4",
        *,
        boundary: str | BoundaryCohort = "moments",
        prune: float = 0.0,
    ) -> None:
        model = model if isinstance(model, CohortModel) else of_kind(StructuredModel, model)
        interval = step if cohort_interval is None else cohort_interval
        require_positive(until=until, step=step, cohort_interval=interval)
        method, form = stepper_named(stepper), _boundary_form(boundary)
        _check(model, initial, order, form, prune)
        steps, most = until / min(step, interval), len(initial.count) + until / interval
        require_affordable(steps, most, steps * len(method.nodes) * (most + len(initial.count)) / 2)
        self.times, self._closes = _schedule(until, step, interval)
        self._tableau = np.array([method.nodes, method.weights])
        self._callback = None
        if isinstance(model, StructuredModel):
            birth, largest = model.size_range
            state, self._source = model.initial_state, f"{model.source}: "
            self.parameters = np.append(model.parameter_values, birth)
            self._system = symbolic_system(model, order, form)
        else:
            birth, largest, self._source = model.birth_size, math.inf, ""
            state, self.parameters = np.array(list(model.state.values())), np.empty(0)
            scale = float(np.abs(initial.size).max(initial=0.0)) or 1.0
            self._callback = Callback(model, form, scale, self._buffers)
            self._system = self._callback.system
        self._moving = np.array(self._system.moving_rows, dtype=np.int64)
        self._rules = np.array([birth, largest, prune, form.sums_moments, 0], dtype=float)
        self._names, self._order = [*model.integrals, *model.state], order
        self._history = np.zeros((self.times.size, 2 + len(self._names)))
        self._scalar_space = np.zeros((4, loop.STATE + len(state)))
        self._spare = np.zeros(self._history.shape[1])
        self._scalars = self._scalar_space[0]
        self._scalars[loop.SURVIVAL], self._scalars[loop.STATE :] = 1.0, state
        self._step = self._updates = 0
        self._load(initial)

    def _load(self, initial: Cohorts) -> None:
        count, size = np.asarray(initial.count, float), np.asarray(initial.size, float)
        variance = np.zeros_like(size) if initial.variance is None else np.asarray(initial.variance)
        rank = np.argsort(-size, kind="stable")
        rank = rank[count[rank] > 0]
        slopes, intercepts = self._system.exponents.T[:, :, None]
        with np.errstate(over="ignore"):
            carried = np.exp(slopes * size + intercepts)
        self._cohorts, self._live = np.vstack([count, size, variance, carried])[:, rank], rank.size
        self._enlarge()

    def _enlarge(self) -> None:
        capacity = 2 * self._live + 72
        cohorts = np.zeros((len(self._cohorts), capacity))
        cohorts[:, : self._live] = self._cohorts[:, : self._live]
        self._cohorts, self._row_space = cohorts, np.zeros((4, 3, capacity))

    def _buffers(self) -> tuple[Array, Array, Array, Array]:
        return self._cohorts, self._scalars, self._row_space[0], self._scalar_space[1]

    @property
    def finished(self) -> bool:
        return self._step >= self.times.size - 1

    @property
    def time(self) -> float:
        return float(self.times[self._step])

    @property
    def counts(self) -> Array:
        """The interior cohorts' counts, oldest first."""
        return self._cohorts[loop.COUNT, : self._live] * self._scalars[loop.SURVIVAL]

    def advance(self, steps: int = 1) -> None:
        """Take this many steps, or as many as are left."""
        require_count(0, steps=steps)
        self._march(min(self._step + steps, self.times.size - 1))

    def _march(self, stop: int) -> None:
        status = loop.FULL
        while status == loop.FULL:
            status, self._step, self._live, updates = loop.march(
                address=self._system.address,
                moving_rows=self._moving,
                exponents=self._system.exponents,
                tableau=self._tableau,
                rules=self._rules,
                parameters=self.parameters,
                times=self.times,
                closes=self._closes,
                history=self._history,
                spare=self._spare,
                row_space=self._row_space,
                cohorts=self._cohorts,
                scalar_space=self._scalar_space,
                live=self._live,
                step=self._step,
                stop=stop,
            )
            self._updates += updates
            if status == loop.FULL:
                self._enlarge()
        if self._callback and self._callback.error:
            raise self._callback.error
        if status != loop.FINE:
            raise loop.failure(self._source, status, self.times, self._step)

    def result(self) -> PopulationRun:
        """Finish the run, if it has not finished."""
        self._march(self.times.size)
        self._step = self.times.size - 1
        size = self._cohorts[loop.SIZE, : self._live] + self._scalars[loop.SHIFT]
        variance = self._cohorts[loop.VARIANCE, : self._live][::-1] if self._order == 3 else None
        series = named_series(self._history, self._names)
        cohorts = Cohorts(self.counts[::-1], size[::-1], variance)
        return PopulationRun(self.times, series, self._history[:, 1], cohorts, self._updates)


def _boundary_form(boundary: str | BoundaryCohort) -> BoundaryCohort:
    if isinstance(boundary, BoundaryCohort):
        return boundary
    if boundary not in BOUNDARY_COHORTS:
        raise InputError(f"boundary is {excerpt(boundary)}. {suggest(boundary, BOUNDARY_COHORTS)}")
    return BOUNDARY_COHORTS[boundary]


def _check(
    model: StructuredModel | CohortModel,
    initial: Cohorts,
    order: int,
    form: BoundaryCohort,
    prune: float,
) -> None:
    if order not in (2, 3):
        raise InputError(f"order is {order}. Choose 2 or 3.")
    if order == 3 and not (form.sums_moments and isinstance(model, StructuredModel)):
        raise InputError(
            "order is 3, which needs the exact derivatives of a model file and the 'moments' "
            "boundary cohort. Choose order 2."
        )
    if not prune >= 0:
        raise InputError(f"prune is {prune}. Give zero or a positive number.")
    require_cohorts("initial", initial)
    if np.min(initial.count, initial=0) < 0:
        raise InputError("initial has a count below zero. Give counts that are not negative.")


def _schedule(until: float, step: float, interval: float) -> tuple[Array, NDArray[np.bool_]]:
    """The time at which each step starts, and whether the step ends a cohort interval."""
    whole, each = pieces(until, interval) - 1, pieces(min(interval, until), step)
    last = pieces(until - whole * interval, step)
    regular = np.arange(whole * each) * (interval / each)
    times = np.concatenate([regular, np.linspace(whole * interval, until, last + 1)])
    closes = np.zeros(times.size, dtype=bool)
    closes[each - 1 : whole * each : each] = closes[-2] = True
    return times, closes
