"""Table 1: the EBT on the age model, cleanly and as the thesis's script ran it."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import sympy

from cohorta import (
    BoxcarTrain,
    Cohorts,
    PopulationRun,
    StructuredModel,
    initial_cohorts,
    load_model,
)
from cohorta.files import write_rows
from cohorta.models.model import Formula
from cohorta.study import Array
from workflow.scripts.ebt.settings import Age

_LEFTOVERS = ("leftover_count", "leftover_weight")
_FAIR_SCHEMES = {"ebt2": (2, "heun"), "ebt3": (3, "rk4")}


def table_1(settings: Age, age: Path, errors: Path, timing: Path) -> None:
    model = load_model(age, StructuredModel)
    rows, seconds, previous = [], [], Cohorts(np.empty(0), np.empty(0))
    _train(model, settings, 1 / 4).result()  # compile before any timing
    for level in settings.ebt_levels:
        step = 2.0**-level
        train = _train(model, settings, step)
        start = time.process_time()
        train.result()
        seconds.append((level, time.process_time() - start))
        clean, clean_cell = _measure(model, settings, step, Cohorts(np.empty(0), np.empty(0)))
        as_run, as_run_cell = _measure(model, settings, step, previous)
        previous = as_run.cohorts
        gap, as_run_gap = _gap(model, clean), _gap(model, as_run)
        count = clean.cohorts.count.size
        rows.append((level, count, gap[-1], clean_cell, as_run_gap[-1], as_run_cell, gap.max()))
    header = "level cohorts error_p error_cohort error_p_as_run error_cohort_as_run max_error_p"
    write_rows(errors, header.split(), rows)
    write_rows(timing, ["level", "cpu_seconds"], seconds)


def like_for_like(settings: Age, age: Path, errors: Path) -> None:
    """Both EBT schemes from the uncut density, with upwind's measure of error."""
    model, rows = load_model(age, StructuredModel), []
    for name, (order, stepper) in _FAIR_SCHEMES.items():
        for level in settings.fair_levels:
            step = 2.0**-level
            initial = initial_cohorts(model, round(model.initial_support[1] / step))
            train = BoxcarTrain(model, settings.until, step, step, initial, order, stepper)
            train.advance(0)  # compile before the timing
            start = time.process_time()
            run = train.result()
            rows.append((name, level, _gap(model, run).max(), time.process_time() - start))
    write_rows(errors, ["scheme", "level", "max_error_p", "cpu_seconds"], rows)


def _gap(model: StructuredModel, run: PopulationRun) -> Array:
    return np.abs(run["total"] - model.evaluate("P_exact", t=run.times))


def _train(model: StructuredModel, settings: Age, step: float) -> BoxcarTrain:
    """Euler's method, with a new cohort at each step that starts at half a step of age."""
    low, high = model.initial_range
    cut = replace(model, initial_range=(low, replace(high, expr=sympy.S(settings.initial_ages))))
    initial = initial_cohorts(cut, round(settings.initial_ages / step), nodes=1)
    born_older = replace(model, birth_size=replace(model.birth_size, expr=sympy.Float(step / 2)))
    return BoxcarTrain(born_older, settings.until, step, step, initial, stepper="euler")


def _measure(
    model: StructuredModel, settings: Age, step: float, previous: Cohorts
) -> tuple[PopulationRun, float]:
    """The run, and the largest error in any cohort but the newest.

    `previous` is what the last row left in the script's arrays. Its entries beyond the live
    cohorts neither age nor die, but count in the total and the births.
    """
    extended, weight = _with_leftovers(model)
    train = _train(extended, settings, step)
    weighted = previous.count * model.evaluate(weight, **{model.size: previous.size})
    beyond = np.cumsum(np.array([previous.count, weighted]).T[::-1], axis=0)[::-1]
    slots = slice(len(model.parameters), len(extended.parameters))
    # The exact density keeps its shape, so each cell holds a fixed share of the total.
    cells = initial_cohorts(model, round(model.initial_support[1] / step)).count[::-1].copy()
    scale = model.evaluate("P_exact", t=train.times) / model.evaluate("P_exact", t=0)
    counts = train.counts
    worst = np.abs(counts - cells[-counts.size :]).max()
    for factor in scale[1:]:
        train.parameters[slots] = beyond[counts.size] if counts.size < len(beyond) else 0.0
        train.advance()
        counts = train.counts
        gaps = counts[:-1] - factor * cells[-counts.size : -1]
        worst = max(worst, gaps.max(), -gaps.min())
    return train.result(), float(worst)


def _with_leftovers(model: StructuredModel) -> tuple[StructuredModel, sympy.Expr]:
    """The model with two more parameters, and the factor of its fertility that depends on age."""
    count, leftover, total, live = sympy.symbols((*_LEFTOVERS, "P", "live_weight"))
    factor, weight = model.fertility.expr.as_independent(model.size_symbol, as_Add=False)
    fertility = factor.subs(total, total + count) * weight * (1 + leftover / live)
    extended = replace(
        model,
        parameters={**model.parameters, **dict.fromkeys(_LEFTOVERS, 0.0)},
        integrals={**model.integrals, live.name: Formula(model.fertility.tree, weight)},
        mortality=replace(model.mortality, expr=model.mortality.expr.subs(total, total + count)),
        fertility=replace(model.fertility, expr=fertility),
    )
    return extended, weight
