"""Evidence for chapter 1."""

from math import exp, isclose
from pathlib import Path

import numpy as np

from cohorta import Formulas, OdeModel, load_model
from cohorta.study import Array, Evidence, read_record, write_evidence
from workflow.scripts.crocodile import algebra
from workflow.scripts.crocodile.records import CASES, Fractions, Nests, Regime, Variant, summary
from workflow.scripts.crocodile.settings import Nesting

# What the thesis's phrases are taken to mean. "Very similar" is the setting `similar`.
EXACT = 1e-9
"""The largest rate at an equilibrium."""
TENDS_TO = 1e-6
"""The largest relative distance from a limit, long after the horizon."""
DIES_OUT = 0.01
"""The largest share of the animals that may remain."""
VERY_DIFFERENT = 2
"""The least factor between two values."""
NEAR = 0.05
"""How near to 0 or 1 a fraction is, a tenth of k away from k."""
VERY_WELL = 0.05
"""The largest mean gap between a fraction and the ideal step."""
MUCH_STEEPER = 2
"""The least factor between two greatest slopes."""
SAME_FIGURE = 0.05
"""The largest mean gap between two figures' curves, as a share of the axis."""


def collect(
    settings: Nesting,
    data: Path,
    crocodile_arctangent: Path,
    crocodile_printed: Path,
    evidence: Path,
) -> None:
    found = read_record(data, Nests)
    arctangent = load_model(crocodile_arctangent, OdeModel)
    printed = load_model(crocodile_printed, Formulas)
    claims = {
        **tables(found, settings),
        "statement.critical_points": are_equilibria(found),
        "table_1_1.p0": stability_of_p0(found),
        "table_1_1.p1": stability_of_p1(found),
        "table_1_1.p1.j22": algebra.j22_is_positive(found.growing, printed),
        "table_1_1.p2": stability_of_p2(found),
        "statement.approach": tends_to_p2(found),
        "statement.extinction": dies_out(found),
        "statement.only_equilibrium": only_p0_remains(found.declining),
        "statement.simplification": simplifying_changes_little(found, settings.similar),
        "statement.fraction_limits": fraction_rises(found, arctangent),
        "statement.fraction_slope": algebra.slope_of_the_fraction(printed, arctangent),
        "statement.fraction_bounds": algebra.lies_between_its_bounds(printed),
        "statement.near_ideal": follows_the_ideal_step(found),
        "statement.steeper": arctangent_is_steeper(found.fractions),
        "statement.arctangent": arctangent_changes_much(found),
        "statement.second_start": both_starts_give_one_figure(found.arctangent),
    }
    values = {
        "until": settings.until,
        "arctangent_until": settings.arctangent_until,
        "arctangent_total_as_stated": _total_at(found.arctangent, settings.until),
        "simplification_error": _difference(found.simplified.steady, found.full.steady),
    }
    write_evidence(
        evidence,
        {f"crocodile.{name}": item for name, item in claims.items()},
        {f"crocodile.{name}": value for name, value in values.items()},
    )


def tables(found: Nests, settings: Nesting) -> dict[str, Evidence]:
    """Tables 1.2 to 1.4."""
    claims = {}
    at_horizon, steady = summary(found.full.runs["case1"].ode45), summary(found.full.steady)
    for key, value in summary(found.growing.points["P2"].state).items():
        claims[f"table_1_2.theory.{key}"] = claims[f"table_1_3.theory.{key}"] = Evidence(value)
        claims[f"table_1_3.numeric.{key}"] = Evidence(at_horizon[key], as_run=steady[key])
        for case in CASES:
            simplified, sharp = found.simplified.runs[case], found.arctangent.runs[case]
            claims[f"table_1_2.{case}.{key}"] = Evidence(summary(simplified.ode45)[key])
            claims[f"table_1_4.{case}.{key}"] = Evidence(as_run=summary(sharp.ode45)[key])
    # Both sexes of region II have the same births, so their difference decays exactly at rate d.
    _, f2, m2, _ = settings.starts.case1
    gap = (m2 - f2) * exp(-found.growing.parameters["d"] * settings.until)
    final = summary(found.simplified.runs["case1"].ode45)
    claims["table_1_2.case1.m2"] = Evidence(final["m2"], confirmation=final["f2"] + gap)
    return claims


def are_equilibria(found: Nests) -> Evidence:
    """P0, P1 and P2 are equilibria of system (1.8)."""
    points = [*found.growing.points.values(), *found.declining.points.values()]
    residual = max(point.residual for point in points)
    size = f"below {EXACT:g}" if residual < EXACT else f"as large as {residual:.2g}"
    return Evidence(residual < EXACT, detail=f"At both pairs of $b$ and $d$, the rates are {size}.")


def stability_of_p0(found: Nests) -> Evidence:
    """Its eigenvalues are b - d, b/2 - d, -d and -d; it is stable only if b < d."""
    match = all(np.allclose(j, [b - d, b / 2 - d, -d, -d]) for j, b, d in _diagonals(found, "P0"))
    return _stability(found, "P0", match, expected=(False, True))


def stability_of_p1(found: Nests) -> Evidence:
    """P1 has J11 = b - d, and is unstable both if b > d and if b < d."""
    match = all(isclose(j[0], b - d) for j, b, d in _diagonals(found, "P1"))
    return _stability(found, "P1", match, expected=(False, False))


def stability_of_p2(found: Nests) -> Evidence:
    """P2 has J11 = d (d/b - 1) and J22 < 0; it is stable if b > d and unstable if b < d."""
    match = all(isclose(j[0], d * (d / b - 1)) and j[1] < 0 for j, b, d in _diagonals(found, "P2"))
    return _stability(found, "P2", match, expected=(True, False))


def tends_to_p2(found: Nests) -> Evidence:
    """From both initial states the population tends to P2."""
    p2, runs = found.growing.points["P2"].state, found.simplified.runs.values()
    at_horizon = max(_difference(run.states[-1], p2) for run in runs)
    reached = all(_difference(run.limit, p2) < TENDS_TO for run in runs)
    return Evidence(
        reached,
        detail=f"Every group is within {at_horizon:.1%} of $P_2$ as the run ends, and "
        f"{'' if reached else 'not '}within {TENDS_TO:g} long afterwards.",
    )


def dies_out(found: Nests) -> Evidence:
    """With b = 0.1 and d = 0.2 the population dies out."""
    total, rates = found.dying.states.sum(axis=1), found.declining.parameters
    left, in_the_end = total[-1] / total[0], found.dying.limit.sum() / total[0]
    return Evidence(
        (rates["b"], rates["d"]) == (0.1, 0.2) and left < DIES_OUT and in_the_end < TENDS_TO,
        detail=f"With $b$ = {rates['b']:g} and $d$ = {rates['d']:g}, {left:.2%} of the "
        f"animals remain after {found.dying.times[-1]:g} years.",
    )


def only_p0_remains(regime: Regime) -> Evidence:
    """With b = 0.1 and d = 0.2 the only equilibrium is P0."""
    b, d = regime.parameters["b"], regime.parameters["d"]
    possible = [name for name, point in regime.points.items() if point.state.min() >= 0]
    return Evidence(
        (b, d) == (0.1, 0.2) and possible == ["P0"] and regime.points["P0"].residual < EXACT,
        detail=f"With $b$ = {b:g} and $d$ = {d:g}, the critical points with no negative "
        f"population are: {', '.join(f'$P_{name[1]}$' for name in possible)}.",
    )


def simplifying_changes_little(found: Nests, similar: float) -> Evidence:
    """System (1.14) settles at a steady state very close to that of (1.8)."""
    change = _difference(found.simplified.steady, found.full.steady)
    return Evidence(
        change < similar and _settles(found.full),
        detail=f"The steady states differ by at most {change:.1%}; we allow {similar:.0%}.",
    )


def fraction_rises(found: Nests, model: OdeModel) -> Evidence:
    """F is near 0 below k and near 1 above it."""
    females, fraction = found.fractions.females, found.fractions.arctangent
    sites = found.growing.parameters["k1"]
    below, above = fraction[females <= 0.9 * sites], fraction[females >= 1.1 * sites]
    return Evidence(
        below.max() < NEAR and above.min() > 1 - NEAR,
        corrected=below.min() > 1 - NEAR and above.max() < NEAR,
        confirmation=algebra.meets_the_four_conditions(model),
        detail=f"In region I, the $F$ of (1.17) is at least {below.min():.2f} up to 0.9 $k$, and "
        f"at most {above.max():.2f} from 1.1 $k$.",
    )


def follows_the_ideal_step(found: Nests) -> Evidence:
    """The arctangent fraction is very near the ideal step, which is 1 below k and 0 above it."""
    fractions = found.fractions
    ideal = fractions.females < found.growing.parameters["k1"]
    gap, rational = (np.abs(f - ideal).mean() for f in (fractions.arctangent, fractions.rational))
    return Evidence(
        gap < VERY_WELL,
        detail=f"In region I, up to {fractions.females[-1]:g} females, its mean gap from the step "
        f"is {gap:.2f}, and that of the rational fraction is {rational:.2f}.",
    )


def arctangent_is_steeper(fractions: Fractions) -> Evidence:
    """The arctangent fraction is much steeper than the rational one."""
    sharp, gentle = (np.abs(np.diff(f)).max() for f in (fractions.arctangent, fractions.rational))
    return Evidence(
        sharp > MUCH_STEEPER * gentle,
        detail=f"In region I, its greatest slope is about {sharp / gentle:.2g} times the other's.",
    )


def arctangent_changes_much(found: Nests) -> Evidence:
    """With the arctangent fraction the groups settle at positive values, far from the others."""
    steady, rational = found.arctangent.steady, found.full.steady
    factors = np.maximum(steady / rational, rational / steady)
    return Evidence(
        _settles(found.arctangent) and steady.min() > 0 and factors.min() > VERY_DIFFERENT,
        detail=f"Each group differs from its value under (1.14) by a factor of "
        f"{factors.min():.3g} to {factors.max():.3g}.",
    )


def both_starts_give_one_figure(system: Variant) -> Evidence:
    """The second start gives practically the same figure as the first."""
    first, second = (np.log(system.runs[case].states) for case in CASES)
    gap = np.abs(first - second).mean() / np.ptp([first, second])
    ends = _difference(*(system.runs[case].states[-1] for case in CASES))
    return Evidence(
        as_run=gap < SAME_FIGURE,
        detail=f"On a logarithmic axis the curves lie {gap:.1%} of its height apart on average, "
        f"and they end within {ends:.2%} of each other.",
    )


def _diagonals(found: Nests, name: str) -> list[tuple[Array, float, float]]:
    regimes = (found.growing, found.declining)
    return [(r.points[name].diagonal, r.parameters["b"], r.parameters["d"]) for r in regimes]


def _stability(found: Nests, name: str, match: bool, expected: tuple[bool, bool]) -> Evidence:
    growing, declining = found.growing.points[name], found.declining.points[name]
    return Evidence(
        match and (growing.stable, declining.stable) == expected,
        detail=f"The largest eigenvalue is {growing.diagonal.max():.4g} at the thesis's "
        f"$b$ > $d$, and {declining.diagonal.max():.4g} at its $b$ < $d$.",
    )


def _settles(system: Variant) -> bool:
    reached = all(_difference(run.limit, system.steady) < TENDS_TO for run in system.runs.values())
    return reached and system.stability == "stable"


def _total_at(system: Variant, time: float) -> float:
    run = system.runs["case1"]
    return float(np.interp(time, run.times, run.states.sum(axis=1)))


def _difference(state: Array, reference: Array) -> float:
    return float(np.abs(state / reference - 1).max())
