"""Tables 8 to 13: the EBT on Daphnia against the moment equations, as stated and as run."""

from collections.abc import Callable
from functools import cache
from itertools import product
from pathlib import Path
from typing import TypeVar

import numpy as np
import sympy

from cohorta import (
    MomentsBoundary,
    OdeModel,
    StructuredModel,
    Trajectory,
    initial_cohorts,
    load_model,
    solve_dormand_prince,
    solve_ebt,
    solve_ode,
)
from cohorta.study import write_record
from workflow.scripts.ebt.records import (
    DaphniaErrors,
    columns,
)
from workflow.scripts.ebt.settings import Daphnia

Size = TypeVar("Size", float, sympy.Expr)  # a number, or a symbol while the kernel is written


class CountedAtBirthSize(MomentsBoundary):
    """The appendix lets the boundary cohort graze and breed as if it had not grown."""

    def apparent_size(self, birth: Size, mean: Size) -> Size:
        return birth


def tables_8_to_13(settings: Daphnia, daphnia: Path, daphnia_moments: Path, errors: Path) -> None:
    model, moments = load_model(daphnia, StructuredModel), load_model(daphnia_moments, OdeModel)
    finest = max(settings.step_levels)
    times = np.linspace(0, settings.until, settings.until * 2**finest + 1)
    accurate = solve_ode(
        moments.with_parameters(model.parameters),
        settings.until,
        times=times,
        method="DOP853",
        rtol=settings.reference_rtol,
    )
    stated = _errors(settings, model, accurate, MomentsBoundary(), 0.0)
    model = model.with_parameters(settings.as_run)
    rtol, atol = settings.ode45_tolerances
    theirs = solve_dormand_prince(
        moments.with_parameters(model.parameters), settings.until, times=times, rtol=rtol, atol=atol
    )
    as_run = _errors(settings, model, theirs, CountedAtBirthSize(), settings.skipped_share)
    grid = product(settings.interval_levels, settings.cohorts, settings.step_levels)
    # A cohort interval is never shorter than the step.
    rows = [(i, n, k, *stated(min(i, k), n, k), *as_run(min(i, k), n, k)) for i, n, k in grid]
    write_record(errors, DaphniaErrors(*columns(rows)))


def _errors(
    settings: Daphnia,
    model: StructuredModel,
    reference: Trajectory,
    boundary: MomentsBoundary,
    skipped: float,
) -> Callable[[int, int, int], tuple[float, ...]]:
    finest = max(settings.step_levels)

    @cache
    def errors(interval: int, cohorts: int, level: int) -> tuple[float, ...]:
        run = solve_ebt(
            model,
            settings.until,
            step=2.0**-level,
            cohort_interval=2.0**-interval,
            initial=initial_cohorts(model, cohorts, nodes=1),
            stepper="heun",
            boundary=boundary,
        )
        first, stride = max(int(skipped * run.times.size) - 1, 0), 2 ** (finest - level)
        pairs = (("total", "N0"), ("S", "S"))
        return tuple(float(np.abs(run[a] - reference[b][::stride])[first:].max()) for a, b in pairs)

    return errors
