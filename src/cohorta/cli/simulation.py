"""One way to run any model file: steps that the user leaves open are chosen by refinement."""

import math
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from cohorta.errors import InputError, SolverError, require_positive
from cohorta.models.model import OdeModel, StructuredModel
from cohorta.solvers.ode import MAX_STEPS, Trajectory, breakdown, solve_ode, starting_state
from cohorta.solvers.population import PopulationRun, pieces
from cohorta.solvers.steppers import stepper_named

TOLERANCE = 1e-5
"""Refinement stops when no final value moves by more than this share of its series' peak."""

_FIRST_STEPS, _FIRST_COHORTS, _FIRST_CELLS = 256, 64, 128
_FIXED_COHORTS, _FIXED_CELLS, _MOST_INTERVALS = 256, 2048, 8192
_RETRIES, _REFINEMENTS, _MOST_UPDATES = 8, 8, 10**9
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

    @property
    def steps(self) -> dict[str, float]:
        names = ("step", "cohort_interval", "size_step")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def halved(self, *names: str) -> Self:
        changes: dict[str, Any] = {name: self.steps[name] / 2 for name in names}
        return replace(self, **changes)


@dataclass(frozen=True)
class Simulation:
    model: OdeModel | StructuredModel
    until: float
    progress: Progress

    def solve(self, given: Numerics) -> tuple[Run, Numerics]:
        """The run, and the settings that made it."""
        require_positive(until=self.until, **given.steps)
        settings = self._completed(given)
        if given.step or settings.rtol:
            return self._run(settings), settings
        free = [name for name in settings.steps if name not in given.steps]
        run, settings = self._surviving(settings, [n for n in free if n != "size_step"])
        if settings.method == "upwind" and given.size_step:
            return run, settings  # on given cells, a shorter step only smears the density more
        for _ in range(_REFINEMENTS):
            coarse, (run, settings) = run, self._surviving(settings.halved(*free), ["step"])
            change = max(
                abs(values[-1] - coarse.final[name]) / (np.abs(values).max() or 1.0)
                for name, values in run.series.items()
            )
            if change <= TOLERANCE:
                return run, settings
            if isinstance(run, PopulationRun) and run.updates > _MOST_UPDATES:
                break
        if change > 100 * TOLERANCE:
            warnings.warn(
                f"The last halving of the steps still moved a result by {change:.1e} of its "
                "largest value. Give shorter steps, and use --check.",
                stacklevel=2,
            )
        return run, settings

    def error(self, run: Run, settings: Numerics) -> dict[str, float]:
        """Richardson's estimate of each final value's error, from a run at half the steps."""
        if settings.rtol:
            finer, factor = replace(settings, rtol=settings.rtol / 100), 1.0
        else:
            order = stepper_named(settings.stepper or "euler").order
            order = min(order, {"ebt2": 2, "ebt3": 3}.get(settings.method or "", order))
            finer, factor = settings.halved(*settings.steps), 1 / (1 - 2.0**-order)
        final = self._run(finer).final
        return {name: factor * abs(value - final[name]) for name, value in run.final.items()}

    def _completed(self, given: Numerics) -> Numerics:
        model, step = self.model, given.step or self.until / _FIRST_STEPS
        if isinstance(model, OdeModel):
            _refuse(given, "an ODE model", "method", "cohort_interval", "size_step")
            if given.step or given.stepper:
                return Numerics("fixed-step", given.stepper or "rk4", step)
            return Numerics("LSODA", rtol=1e-10)
        if given.method == "upwind":
            return self._upwind(model, given)
        step = min(step, given.cohort_interval or math.inf)
        low, high = model.initial_support
        return Numerics(
            given.method or "ebt2",
            given.stepper or "rk4",
            step,
            given.cohort_interval or step * pieces(min(self.until / step, 1e18), _MOST_INTERVALS),
            given.size_step or (high - low) / (_FIXED_COHORTS if given.step else _FIRST_COHORTS),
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

    def _surviving(self, settings: Numerics, names: list[str]) -> tuple[Run, Numerics]:
        """Shorten the steps while the run breaks down. A true blow-up outlasts every retry."""
        for _ in range(_RETRIES):
            try:
                with warnings.catch_warnings(action="error", category=UserWarning):
                    return self._run(settings), settings
            except (SolverError, UserWarning):
                settings = settings.halved(*names)
        return self._run(settings), settings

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
            return solve_ebt(model, until, order=order, stepper=str(settings.stepper), **options)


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
