"""The forest on the EBT's Python interface: the thesis's run, and its refinement."""

from pathlib import Path

import numpy as np
import sympy
from scipy.optimize import brentq

from cohorta import (
    CohortModel,
    Cohorts,
    Formulas,
    InputError,
    PopulationRun,
    VitalRates,
    load_model,
    solve_ebt,
)
from cohorta.study import Array, write_record
from workflow.scripts.ebt.forest.canopy import Canopy
from workflow.scripts.ebt.forest.records import Refinement, Series, Stand, Unpruned
from workflow.scripts.ebt.forest.settings import Forest


def seedling_size(model: Formulas) -> float:
    """The leaf mass of a plant that weighs as much as a seed."""
    seed = model.parameters["s"]
    if seed <= 0:
        raise InputError(f"{model.source}: the seed mass s is {seed:g}. Give a positive number.")
    return float(brentq(lambda x: model.evaluate("m_t", x=x) - seed, 0, seed, xtol=1e-16 * seed))


def cohort_model(model: Formulas, trapezoids: int) -> CohortModel:
    birth, canopy = seedling_size(model), Canopy(model, trapezoids)
    x, light, x_0, p_0 = sympy.symbols("x A_mean x_0 P_0")
    exprs = {name: formula.expr for name, formula in model.definitions.items()}
    shape = model.function([exprs["h"], exprs["w"]], [x])
    production = model.function([exprs["P"]], [x, light])
    vital = model.function([exprs["g"], exprs["mu"], exprs["alpha"]], [x, light, x_0, p_0])

    def rates(t: float, cohorts: Cohorts, state: Array) -> VitalRates:
        height, area = shape(cohorts.size)
        leaf_area = area * cohorts.count
        mean = canopy.assimilation(height, leaf_area)
        (seedling,) = production(cohorts.size[-2], mean[-2])  # the empty cohort at the birth size
        growth, mortality, fertility = vital(cohorts.size, mean, birth, seedling)
        return VitalRates(growth, mortality, fertility, integrals=leaf_area.sum())

    return CohortModel(rates, birth, integrals=("leaf_area",))


def grow(model: Formulas, settings: Forest, cohort_interval: float) -> PopulationRun:
    """Scheme (3.5)-(3.8) with Heun's method, from cohorts at the middles of equal intervals."""
    forest = cohort_model(model, settings.trapezoids)
    width = settings.initial_width / settings.initial_cohorts
    sizes = forest.birth_size + width * np.arange(0.5, settings.initial_cohorts, dtype=np.float64)
    points, weights = np.polynomial.legendre.leggauss(6)
    density = model.evaluate("u_0", x=sizes[:, None] + points * width / 2, x_0=forest.birth_size)
    return solve_ebt(
        forest,
        settings.until,
        step=settings.step,
        cohort_interval=cohort_interval,
        initial=Cohorts(density @ weights * width / 2, sizes),
        stepper="heun",
        boundary="characteristic",
        prune=settings.prune,
    )


def as_stated(settings: Forest, forest: Path, unpruned: Path) -> None:
    """Only the appendix drops nearly empty cohorts."""
    stated = settings.model_copy(update={"prune": 0.0})
    run = grow(load_model(forest, Formulas), stated, settings.cohort_interval)
    write_record(unpruned, Unpruned(run.times, run["total"], run.cohorts.size))


def simulate(settings: Forest, forest: Path, series: Path, cohorts: Path, coarse: Path) -> None:
    model = load_model(forest, Formulas)
    intervals = [settings.cohort_interval / 2**n for n in range(settings.halvings)]
    runs = [grow(model, settings, interval) for interval in intervals]
    write_record(series, Series(runs[0].times, runs[0]["total"], runs[0]["leaf_area"]))
    # A cohort sits at its oldest member, and reaches back to the next younger cohort.
    final = runs[0].cohorts
    width = np.diff(final.size, prepend=seedling_size(model))
    density = final.count / np.where(width > 0, width, np.nan)
    write_record(cohorts, Stand(final.size, final.count, density))
    write_record(coarse, _refinement(intervals, runs))


def run_finest(settings: Forest, forest: Path, finest: Path) -> None:
    """It takes as long as all the coarser runs together, so it is a job of its own."""
    interval = settings.cohort_interval / 2**settings.halvings
    run = grow(load_model(forest, Formulas), settings, interval)
    write_record(finest, _refinement([interval], [run]))


def _refinement(intervals: list[float], runs: list[PopulationRun]) -> Refinement:
    return Refinement(
        cohort_interval=np.array(intervals),
        cohorts=[run.cohorts.count.size for run in runs],
        total=np.array([run.final["total"] for run in runs]),
        leaf_area=np.array([run.final["leaf_area"] for run in runs]),
    )
