"""Evidence for Tables 1 to 13, and for what the thesis says of them."""

from pathlib import Path

import numpy as np

from cohorta import Formulas, OdeModel, StructuredModel, load_model
from cohorta.study import Array, Evidence, read_record, write_evidence
from workflow.scripts.ebt import algebra
from workflow.scripts.ebt.convergence import observed_orders
from workflow.scripts.ebt.records import AgeErrors, DaphniaErrors, Levels, Timing, UpwindErrors
from workflow.scripts.ebt.settings import Ebt

# What the thesis's phrases are taken to mean. An order is met within the setting `order_tolerance`.
IRRELEVANT = 0.05
"""The largest relative change in an error."""
SOME_ORDER = 1
"""The least order that counts as an order of convergence."""


def collect(
    settings: Ebt,
    age: Path,
    daphnia: Path,
    daphnia_moments: Path,
    ebt_printed: Path,
    ebt: Path,
    ebt_timing: Path,
    upwind: Path,
    upwind_timing: Path,
    moments: Path,
    evidence: Path,
) -> None:
    train, train_time = read_record(ebt, AgeErrors), read_record(ebt_timing, Timing)
    grids, grid_time = read_record(upwind, UpwindErrors), read_record(upwind_timing, Timing)
    errors, slack = read_record(moments, DaphniaErrors), settings.order_tolerance
    aged, sized = load_model(age, StructuredModel), load_model(daphnia, StructuredModel)
    equations, printed = load_model(daphnia_moments, OdeModel), load_model(ebt_printed, Formulas)
    step_order = second_order_in_the_step(errors, slack)
    statements = {
        "equation_2_13": algebra.gives_the_variance(aged, printed),
        "fertility": algebra.meets_the_birth_law(aged),
        "table_1_order": error_falls_fourfold(train, slack),
        "upwind_order": upwind_is_first_order(grids, slack),
        "best_ratio": half_is_the_best_ratio(grids),
        "coarse_efficiency": ebt_leads_at_first(train, train_time, grids, grid_time),
        "efficiency": upwind_leads_in_the_end(train, train_time, grids, grid_time),
        "equation_4_21": algebra.second_moment(sized, equations, printed, bool(step_order.as_run)),
        "cohorts_irrelevant": initial_cohorts_are_irrelevant(errors),
        "interval_order": converges_with_the_interval(errors),
        "step_order": step_order,
        "middle_order": second_order_only_at_short_steps(errors, slack),
        "unbounded": algebra.density_is_unbounded(sized),
    }
    claims = {
        **table_1(train, train_time),
        **tables_2_to_5(grids, grid_time),
        **tables_8_to_13(errors, settings.daphnia.interval_levels),
        **{f"statement.{name}": found for name, found in statements.items()},
    }
    values = {
        "ebt.order_tolerance": settings.order_tolerance,
        "ebt.daphnia.until": settings.daphnia.until,
        **{
            f"ebt.daphnia.interval.{n}": 2.0**-level
            for n, level in enumerate(settings.daphnia.interval_levels, 1)
        },
        "ebt.age.stated_order": _finest_order(train.level, train.error_p_stated),
        "ebt.age.as_run_order": _finest_order(train.level, train.error_p_as_run),
        "ebt.age.cleared_cohort_error": train.error_cohort_cleared[-1],
        "ebt.age.stalled_error": train.max_error_p_cleared[-1],
        "ebt.age.cohort_order": _finest_order(train.level, train.error_cohort_cleared),
        **{f"ebt.daphnia.as_run.{name}": value for name, value in settings.daphnia.as_run.items()},
    }
    write_evidence(evidence, {f"ebt.{name}": found for name, found in claims.items()}, values)


def table_1(found: AgeErrors, timing: Timing) -> dict[str, Evidence]:
    claims: dict[str, Evidence] = {}
    for row, level in enumerate(found.level):
        cells = {
            "n_max": Evidence(found.cohorts[row]),
            "error_p": Evidence(found.error_p_stated[row], found.error_p_as_run[row]),
            "error_cohort": Evidence(
                found.error_cohort_stated[row], found.error_cohort_as_run[row]
            ),
            "cpu": Evidence(timing.cpu_seconds[row]),
        }
        claims |= {f"table_1.k{level}.{name}": cell for name, cell in cells.items()}
    return claims


def tables_2_to_5(found: UpwindErrors, timing: Timing) -> dict[str, Evidence]:
    tables = {2: found.total, 3: found.density, 4: found.cell, 5: timing.cpu_seconds}
    return {
        f"table_{number}.dt{dt}.da{da}": Evidence(value)
        for number, values in tables.items()
        for dt, da, value in zip(found.dt, found.da, values, strict=True)
    }


def tables_8_to_13(found: DaphniaErrors, intervals: list[int]) -> dict[str, Evidence]:
    claims = {}
    for row, interval in enumerate(found.interval):
        offset, cell = intervals.index(interval), f"n{found.cohorts[row]}.k{found.step[row]}"
        claims[f"table_{8 + offset}.{cell}"] = Evidence(found.P[row], found.P_as_run[row])
        claims[f"table_{11 + offset}.{cell}"] = Evidence(found.S[row], found.S_as_run[row])
    return claims


def error_falls_fourfold(found: AgeErrors, slack: float) -> Evidence:
    """Halving the step divides the error in the final total by four."""
    stated, as_run = (
        observed_orders(errors, 2.0**-found.level)
        for errors in (found.error_p_stated, found.error_p_as_run)
    )
    return Evidence(
        _are(stated, 2, slack),
        as_run=_are(as_run, 2, slack),
        detail=f"From row to row the order is {_span(stated)} as stated, and "
        f"{_span(as_run)} as run.",
    )


def upwind_is_first_order(found: UpwindErrors, slack: float) -> Evidence:
    """With the time step below the age step, upwind is first order in total and density."""
    widths = 2.0 ** -found.da[found.halved]
    orders = np.array(
        [observed_orders(e[found.halved], widths) for e in (found.total, found.density)]
    )
    return Evidence(
        _are(orders, 1, slack), detail=f"At half the age step the order is {_span(orders)}."
    )


def half_is_the_best_ratio(found: UpwindErrors) -> Evidence:
    """Of the ratios of steps that were tried, one half is upwind's most efficient."""
    work, error = (found.dt + found.da) * np.log(2), np.log(found.cell)
    line = np.polyfit(error[found.halved], work[found.halved], 1)
    excess = np.exp(work - np.polyval(line, error))[~found.halved].min()
    return Evidence(
        excess > 1,
        detail=f"For the same error in a cell, any other ratio takes {excess:.2f} times as many "
        "updates or more.",
    )


def ebt_leads_at_first(
    train: AgeErrors, train_time: Timing, grids: UpwindErrors, grid_time: Timing
) -> Evidence:
    """At coarse settings, the EBT reaches a given cell error sooner than upwind."""
    ratio = _time_ratios(train, train_time, grids, grid_time)[0]
    return Evidence(ratio < 1, detail=f"Our EBT takes {ratio:.2f} times as long as our upwind.")


def upwind_leads_in_the_end(
    train: AgeErrors, train_time: Timing, grids: UpwindErrors, grid_time: Timing
) -> Evidence:
    """At the finest settings, upwind reaches a given cell error sooner than the EBT."""
    ratio = _time_ratios(train, train_time, grids, grid_time)[1]
    return Evidence(ratio > 1, detail=f"Our EBT takes {ratio:.2f} times as long as our upwind.")


def initial_cohorts_are_irrelevant(found: DaphniaErrors) -> Evidence:
    """The number of initial cohorts hardly changes the error, in any table."""
    tables = (found.tables(as_run=False), found.tables(as_run=True))
    stated, as_run = ((np.ptp(t, axis=2) / t.max(axis=2)).max() for t in tables)
    return Evidence(
        stated < IRRELEVANT,
        as_run=as_run < IRRELEVANT,
        detail=f"It changes an error by up to {stated:.1%} as stated, and {as_run:.1%} as run; we "
        f"allow {IRRELEVANT:.0%}.",
    )


def converges_with_the_interval(found: DaphniaErrors) -> Evidence:
    """In the last column, the error falls with the cohort interval at some order."""
    intervals = 2.0 ** -np.unique(found.interval)[:2]
    last_column = found.tables(as_run=True)[:, :2, :, -1]
    orders = observed_orders(last_column.swapaxes(1, 2), intervals)
    return Evidence(as_run=orders.min() >= SOME_ORDER, detail=f"The order is {_span(orders)}.")


def second_order_in_the_step(found: DaphniaErrors, slack: float) -> Evidence:
    """With the shortest cohort interval, the error is of second order in the time step."""
    stated, as_run = (_step_orders(found, -1, as_run)[..., -1] for as_run in (False, True))
    return Evidence(
        _are(stated, 2, slack),
        as_run=_are(as_run, 2, slack),
        detail=f"Between the two shortest steps the order is {_span(stated)} as stated, and "
        f"{_span(as_run)} as run.",
    )


def second_order_only_at_short_steps(found: DaphniaErrors, slack: float) -> Evidence:
    """With the middle cohort interval, second order is seen too, but only at the smallest steps."""
    orders = _step_orders(found, 1, as_run=True)
    within = np.unique(found.step)[:-1] >= np.unique(found.interval)[1]
    short, long = orders[..., within].mean(axis=-1), orders[..., ~within].mean(axis=-1)
    return Evidence(
        as_run=_are(short, 2, slack) and long.max() < 2 - slack,
        detail=f"The order is {_span(long)} over the steps longer than the interval and "
        f"{_span(short)} over the rest, though only {_span(orders[..., -1])} between the last two.",
    )


def _step_orders(found: DaphniaErrors, interval: int, as_run: bool) -> Array:
    return observed_orders(found.tables(as_run=as_run)[:, interval], 2.0 ** -np.unique(found.step))


def _time_ratios(
    train: AgeErrors, train_time: Timing, grids: UpwindErrors, grid_time: Timing
) -> Array:
    """The EBT's time over upwind's, at the largest and the least error that both reach."""
    ebt = np.log([train.error_cohort_as_run, train_time.cpu_seconds])[:, ::-1]
    upwind = np.log([grids.cell[grids.halved], grid_time.cpu_seconds[grids.halved]])[:, ::-1]
    errors = [min(ebt[0, -1], upwind[0, -1]), max(ebt[0, 0], upwind[0, 0])]
    return np.exp(np.interp(errors, ebt[0], ebt[1]) - np.interp(errors, upwind[0], upwind[1]))


def _finest_order(levels: Levels, errors: Array) -> float:
    return float(observed_orders(errors, 2.0**-levels)[-1])


def _are(orders: Array, order: int, slack: float) -> bool:
    return bool((np.abs(orders - order) <= slack).all())


def _span(orders: Array) -> str:
    return " to ".join(dict.fromkeys(f"{order:.2f}" for order in (orders.min(), orders.max())))
