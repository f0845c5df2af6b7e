"""Evidence for the thesis's statements on orders, convergence and Daphnia's dynamics."""

import math
from itertools import product
from pathlib import Path

import numpy as np

from cohorta.study import Evidence, read_record, symbol, write_evidence
from workflow.scripts.ebt.theory.records import Course, Courses, HopfCurves, SchemeErrors
from workflow.scripts.ebt.theory.settings import Beyond

SAME_POINT = 1e-7
"""The largest relative gap between two routes to one Hopf point."""


def collect(settings: Beyond, errors: Path, courses: Path, curves: Path, evidence: Path) -> None:
    found, daphnia = read_record(errors, SchemeErrors), read_record(courses, Courses)
    slack, settled = settings.orders.tolerance, settings.dynamics.settled
    claims = {
        "second_order": is_of_second_order(found, slack),
        "third_order": is_of_third_order(found, slack),
        "upwind_order": upwind_is_of_first_order(found, slack),
        "flat_convergence": converges_in_the_flat_metric(found, slack),
        "equilibrium_stated": approaches_an_equilibrium(daphnia.stated, settled),
        "equilibrium_as_run": ran_with_table_7(daphnia, settled),
        "hopf": has_a_hopf_point(daphnia),
    }
    measures = product(dict.fromkeys(found.scheme), ("total", "flat", "flat_lumped"))
    values = {f"order.{scheme}.{key}": found.order(scheme, key) for scheme, key in measures}
    values["hopf_curve_gap"] = read_record(curves, HopfCurves).gap
    for name, course in (("stated", daphnia.stated), ("as_run", daphnia.as_run)):
        gap = np.abs(course.total - course.total_moments).max() / course.total_moments.max()
        measured = {"swing": course.swing, "error": gap, "leading_rate": course.leading_rate}
        measured |= {} if course.hopf is None else {"hopf": course.hopf}
        values |= {f"{name}.{key}": value for key, value in measured.items()}
    write_evidence(
        evidence,
        {f"ebt.beyond.{name}": item for name, item in claims.items()},
        {f"ebt.beyond.{name}": value for name, value in values.items()},
    )


def is_of_second_order(found: SchemeErrors, slack: float) -> Evidence:
    """The scheme with counts and means is of second order."""
    order = found.order("ebt2", "total")
    return Evidence(abs(order - 2) <= slack, detail=f"The order in the total is {order:.2f}.")


def is_of_third_order(found: SchemeErrors, slack: float) -> Evidence:
    """The scheme with variances is of third order."""
    order = found.order("ebt3", "total")
    return Evidence(order >= 3 - slack, detail=f"The order in the total is {order:.2f}.")


def upwind_is_of_first_order(found: SchemeErrors, slack: float) -> Evidence:
    """Upwind is of first order."""
    order = found.order("upwind", "total")
    return Evidence(abs(order - 1) <= slack, detail=f"The order in the total is {order:.2f}.")


def converges_in_the_flat_metric(found: SchemeErrors, slack: float) -> Evidence:
    """With either boundary cohort, the EBT converges in the flat metric."""
    simple, moments = found.order("characteristic", "flat"), found.order("ebt2", "flat")
    return Evidence(
        min(simple, moments) >= 1 - slack,
        detail=f"The order is {simple:.2f} with the boundary cohort of the thesis's chapter 3, and "
        f"{moments:.2f} with that of its chapter 2.",
    )


def approaches_an_equilibrium(course: Course, settled: float) -> Evidence:
    """The solution approaches an asymptotically stable equilibrium."""
    return Evidence(
        course.swing < settled and course.leading_rate < 0, detail=_fate(course, settled)
    )


def ran_with_table_7(found: Courses, settled: float) -> Evidence:
    """Tables 8 to 13 were computed with the K and r of Table 7 and the start (4.17)."""
    stated, ran = found.stated.parameters, found.as_run.parameters
    changed = [
        f"${symbol(name)}$ = {ran[name]:g} for {stated[name]:g}"
        for name in ran
        if ran[name] != stated[name]
    ]
    return Evidence(
        not changed,
        corrected=found.as_run.swing >= settled,
        confirmation=found.as_run.leading_rate > 0,
        detail=f"The appendix has {', '.join(changed) or 'the same'}. "
        f"{_fate(found.as_run, settled)}",
    )


def has_a_hopf_point(found: Courses) -> Evidence:
    """As K rises, the equilibrium loses its stability at a Hopf point."""

    def gives(capacity: float | None) -> str:
        return f"$K$ = {capacity:.7g}" if capacity else "none"

    def where(course: Course) -> str:
        return (
            f"With $r$ = {course.parameters['r']:g}, the eigenvalues give {gives(course.hopf)} and "
            f"continuation gives {gives(course.hopf_by_continuation)}."
        )

    crossing, continued = found.as_run.hopf, found.as_run.hopf_by_continuation
    return Evidence(
        as_run=bool(
            crossing and continued and math.isclose(crossing, continued, rel_tol=SAME_POINT)
        ),
        detail=f"{where(found.as_run)} {where(found.stated)}",
    )


def _fate(course: Course, settled: float) -> str:
    swing = f"less than {settled:.1%}" if course.swing < settled else f"{course.swing:.1%}"
    return (
        f"In the last quarter the total swings by {swing}, and the leading rate at the "
        f"equilibrium is {course.leading_rate:.3g} a day."
    )
