"""One way to run any model file: steps that the user leaves open are chosen by refinement."""

import math
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from cohorta.arrays import Array
from cohorta.errors import InputError, SolverError, require_positive
from cohorta.models.model import OdeModel, StructuredModel, of_kind
from cohorta.solvers.ode import MAX_STEPS, Trajectory, breakdown, solve_ode, starting_state
from cohorta.solvers.population import Cohorts, PopulationRun, pieces
from cohorta.solvers.steppers import stepper_named

TOLERANCE, ODE_TOLERANCE = 1e-4, 1e-6
"""The relative error in each final value that an untuned run must reach, or warn."""

_FIRST_STEPS, _FIRST_COHORTS, _FIRST_CELLS = 256, 64, 128
_FIXED_COHORTS, _FIXED_CELLS, _MOST_INTERVALS = 256, 2048, 8192
_RETRIES, _REFINEMENTS, _MOST_UPDATES = 8, 9, 10**9
_MOST_RESOLVED_UPDATES = 3 * 10**7
_SAMPLES = 2001

Run = Trajectory | PopulationRun
Progress = Callable[[str], AbstractContextManager[Callable[[float], None]]]


@dataclass(frozen=True)
class Numerics:
    """None is what the user left open, or what the method has no use for."""

    method: str | None = None
    stepper: str | None = None
    step: float | None = None
    cohort_interval: float | None = None
    size_step: float | None = None
    rtol: float | None = None
    resolve: bool | None = None

    @property
    def steps(self) -> dict[str, float]:
        names = ("step", "cohort_interval", "size_step")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def halved(self, *names: str) -> Self:
        changes: dict[str, Any] = {name: self.steps[name] / 2 for name in names}
        return replace(self, **changes)


@dataclass(frozen=True)
class Outcome:
    """A run, the settings that made it, and each final value's error if that was estimated."""

    run: Run
    settings: Numerics
    error: dict[str, float] | None = None


def all_series(run: Run) -> dict[str, Array]:
    """A run's series, with the birth rate unless the model uses that name itself."""
    series = dict(run.series)
    if isinstance(run, PopulationRun):
        series.setdefault("births", run.births)
    return series


def final_values(run: Run) -> dict[str, float]:
    return {name: float(values[-1]) for name, values in all_series(run).items()}


@dataclass(frozen=True)
class Simulation:
    model: OdeModel | StructuredModel
    until: float
    progress: Progress

    def solve(self, given: Numerics, check: bool = False) -> Outcome:
        require_positive(until=self.until, **given.steps)
        settings = self._completed(given)
        free = [name for name in settings.steps if name not in given.steps]
        error: dict[str, float] | None = None
        if settings.rtol:
            run = self._run(settings)
            finer = self._run(tight := replace(settings, rtol=settings.rtol / 100))
            error = _differences(run, finer)
            if _worst(run, error)[0] > ODE_TOLERANCE:
                between = self._run(replace(settings, rtol=settings.rtol / 10))
                run, settings, error = finer, tight, _differences(finer, between)
            _warn_if_short(run, error, ODE_TOLERANCE, "The solution is sensitive: shorten the run.")
            return Outcome(run, settings, error)
        if given.step:
            run, notes = self._noted(settings)
        else:
            run, notes, settings = self._surviving(settings, [n for n in free if n != "size_step"])
        # On given cells, a shorter step only smears upwind's density more.
        if not given.step and not (settings.method == "upwind" and given.size_step):
            finals = [final_values(run)]
            most = _MOST_RESOLVED_UPDATES if settings.resolve else _MOST_UPDATES
            for _ in range(_REFINEMENTS):
                run, notes, settings = self._surviving(settings.halved(*free), ["step"])
                finals.append(final_values(run))
                if len(finals) < 3:
                    continue
                # Two runs can agree by chance, so the change before the last counts too.
                coarse, middle, fine = finals[-3:]
                error = {
                    n: max(abs(fine[n] - v), abs(v - coarse[n]) / 4) for n, v in middle.items()
                }
                spent = isinstance(run, PopulationRun) and run.updates > most
                if spent or _worst(run, error)[0] <= TOLERANCE:
                    break
            _warn_if_short(run, error or {}, TOLERANCE, "Give shorter steps, and use --check.")
        for note in notes:
            warnings.warn(note, stacklevel=2)
        if check and (error is None or given.steps):
            error = self._error(run, settings)
        return Outcome(run, settings, error)

    def distribution(self, outcome: Outcome, time: float) -> Cohorts:
        """The population at `time`, by the settings of `outcome`."""
        if time == 0:
            from cohorta.solvers.ebt_resolved import fitted_cohorts

            model = of_kind(StructuredModel, self.model)
            return fitted_cohorts(model, outcome.settings.steps["size_step"])
        run = outcome.run
        if time != self.until:
            run, _ = replace(self, until=time)._noted(outcome.settings)
        assert isinstance(run, PopulationRun)
        return run.cohorts

    def _error(self, run: Run, settings: Numerics) -> dict[str, float]:
        """Each final value's error, from finer runs. No order of convergence is assumed."""
        values = final_values(run)
        finer = settings.halved(*settings.steps)
        if isinstance(self.model, OdeModel):  # fixed steps can all miss the same pulse
            half = quarter = final_values(self._run(Numerics("LSODA", rtol=1e-12)))
        else:
            finer = replace(finer, step=min(finer.steps["step"], self._first_step(self.model, 1)))
            half = final_values(self._noted(finer)[0])
            quarter = final_values(self._noted(finer.halved(*finer.steps))[0])
        return {n: abs(v - quarter[n]) + abs(half[n] - quarter[n]) for n, v in values.items()}

    def _first_step(self, model: StructuredModel, fewest: int) -> float:
        """A step so short that halving it refines every season."""
        from cohorta.solvers.ebt_resolved import time_mesh

        return self.until / max(fewest, time_mesh(model, self.until).size - 1)

    def _completed(self, given: Numerics) -> Numerics:
        model, step = self.model, given.step or self.until / _FIRST_STEPS
        if isinstance(model, OdeModel):
            _refuse(given, "an ODE model", "method", "cohort_interval", "size_step")
            if given.step or given.stepper:
                return Numerics("fixed-step", given.stepper or "rk4", step)
            return Numerics("LSODA", rtol=1e-10)
        if given.method == "upwind":
            return self._upwind(model, given)
        step = given.step or self._first_step(model, _FIRST_STEPS)
        step = min(step, given.cohort_interval or math.inf)
        untuned = not (given.method or given.step)
        low, high = model.initial_support
        return Numerics(
            given.method or ("ebt3" if untuned else "ebt2"),
            given.stepper or "rk4",
            step,
            given.cohort_interval or step * pieces(min(self.until / step, 1e18), _MOST_INTERVALS),
            given.size_step or (high - low) / (_FIXED_COHORTS if given.step else _FIRST_COHORTS),
            resolve=untuned or None,
        )

    def _upwind(self, model: StructuredModel, given: Numerics) -> Numerics:
        from cohorta.solvers.upwind import UpwindGrid  # not at the top: ODE models need no compiler

        _refuse(given, "upwind", "cohort_interval", *["stepper"] * (given.stepper != "euler"))
        if given.step and given.size_step:
            return given
        birth, largest = model.size_range
        span = largest - birth if math.isfinite(largest) else 1.0  # an endless grid is refused
        speed, mortality = UpwindGrid(
            model, self.until, self.until, span / _FIRST_CELLS
        ).fastest_rates()
        if given.step:
            return replace(given, size_step=max(2 * speed * given.step, span / _FIXED_CELLS))
        width = given.size_step or span / _FIRST_CELLS
        rate = max((speed / width + mortality) / 0.8, _FIRST_STEPS / self.until)
        return replace(given, step=1 / rate, size_step=width)

    def _surviving(self, settings: Numerics, names: list[str]) -> tuple[Run, list[str], Numerics]:
        """Shorten the steps while the run breaks down. A true blow-up outlasts every retry."""
        for _ in range(_RETRIES):
            with suppress(SolverError):
                run, notes = self._noted(settings)
                if not (notes and settings.method == "upwind"):  # it warns when it is unstable
                    return run, notes, settings
            settings = settings.halved(*names)
        return *self._noted(settings), settings

    def _noted(self, settings: Numerics) -> tuple[Run, list[str]]:
        """A run and its warnings, which matter only if it is the run that is reported."""
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
            run = self._run(settings)
        return run, [str(warning.message) for warning in caught]

    def _run(self, settings: Numerics) -> Run:
        model, until = self.model, self.until
        label = f"{settings.method}, step {settings.step:.3g}" if settings.step else "Integrating"
        with self.progress(label) as report:
            if isinstance(model, OdeModel):
                if not settings.rtol:
                    return _fixed_steps(model, until, settings, report)
                times = np.linspace(0, until, _SAMPLES)
                return solve_ode(model, until, times=times, rtol=settings.rtol, progress=report)
            from cohorta.solvers.ebt import solve_ebt
            from cohorta.solvers.upwind import solve_upwind

            options: dict[str, Any] = {**settings.steps, "progress": report}
            if settings.method == "upwind":
                return solve_upwind(model, until, **options)
            order = 3 if settings.method == "ebt3" else 2
            options["resolve"] = settings.resolve
            return solve_ebt(model, until, order=order, stepper=str(settings.stepper), **options)


def _differences(run: Run, other: Run) -> dict[str, float]:
    return {name: abs(value - other.final[name]) for name, value in run.final.items()}


def _worst(run: Run, error: dict[str, float]) -> tuple[float, str]:
    """The largest relative error and its name. Rounding beside a series' peak does not count."""
    series = all_series(run)
    sizes = {n: max(abs(v[-1]), 1e-9 * np.abs(v).max(), 1e-300) for n, v in series.items()}
    return max((value / sizes[name], name) for name, value in error.items())


def _warn_if_short(run: Run, error: dict[str, float], tolerance: float, remedy: str) -> None:
    share, name = _worst(run, error)
    if share > tolerance:
        warnings.warn(
            f"The final {name} has an estimated relative error of {share:.1e}, above the "
            f"{tolerance:.0e} aimed at. {remedy}",
            stacklevel=3,
        )


def _refuse(given: Numerics, user: str, *names: str) -> None:
    for name in names:
        if (value := getattr(given, name)) is not None:
            option = "--" + name.replace("_", "-")
            raise InputError(f"{option} is {value}, but {user} has no use for it. Leave it out.")


def _fixed_steps(
    model: OdeModel, until: float, settings: Numerics, progress: Callable[[float], None]
) -> Trajectory:
    method, step = stepper_named(str(settings.stepper)), settings.steps["step"]
    if until / step > MAX_STEPS:
        raise InputError(
            f"This run needs about {until / step:.1e} time steps, beyond the limit of "
            f"{MAX_STEPS:.0e}. Lengthen the step, or leave it out."
        )
    times = np.linspace(0, until, pieces(until, step) + 1)
    states, step = np.tile(starting_state(model, None), (times.size, 1)), times[1]
    for index, t in enumerate(times[:-1]):
        y = states[index]
        slope, change = np.zeros_like(y), np.zeros_like(y)
        with np.errstate(all="ignore"):
            for node, weight in zip(method.nodes, method.weights, strict=True):
                slope = model.rhs(t + node * step, y + node * step * slope)
                change += weight * slope
            states[index + 1] = y + step * change
        if not np.isfinite(states[index + 1]).all():
            raise SolverError(f"{breakdown(model, t, y)} The step ({step:.3g}) may be too long.")
        progress(t / until)
    steps = times.size - 1
    return Trajectory(model, times, states, steps, steps * len(method.nodes))
