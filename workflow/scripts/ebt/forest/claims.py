"""Evidence for what the thesis says about the forest."""

from pathlib import Path

import numpy as np
import sympy
from scipy.integrate import quad

from cohorta import Formulas, load_model
from cohorta.study import Evidence, read_record, write_evidence
from workflow.scripts.ebt.convergence import extrapolated, observed_orders
from workflow.scripts.ebt.forest.compute import seedling_size
from workflow.scripts.ebt.forest.records import Refinement, Unpruned
from workflow.scripts.ebt.forest.settings import Forest

# What the thesis's phrases are taken to mean. "Tends to an equilibrium" is the setting `settled`.
LAST_QUARTER = 0.75
"""The share of the run after which the total must have settled."""
ALL_OR_NOTHING = 0.01
"""How near to 0 and 1 the share spent on seeds is, a tenth of the height of maturity from it."""
EXACT = 1e-9
"""The largest error of a quadrature."""

kg, m = sympy.symbols("kilogram metre", positive=True)


def collect(
    settings: Forest, forest: Path, unpruned: Path, refinement: Path, evidence: Path
) -> None:
    model, refined = load_model(forest, Formulas), read_record(refinement, Refinement)
    run = read_record(unpruned, Unpruned)
    claims = {
        "equilibrium": tends_to_an_equilibrium(run, settings),
        "largest_leaf_mass": Evidence(run.leaf_mass.max()),
        "bang_bang": switches_at_maturity(model),
        "crown": share_is_the_integral(model),
        "beta4": turnover_needs_minus_one(model),
        "density_unit": density_is_per_area(model),
        "respiration_unit": respiration_is_per_mass(model),
    }
    total, area = refined.total, refined.leaf_area
    values = {
        "seedling": seedling_size(model),
        "total": total[0],
        "limit": extrapolated(total),
        "shortfall": 1 - total[0] / extrapolated(total),
        "leaf_area_excess": area[0] / extrapolated(area) - 1,
        "order": observed_orders(np.diff(total), refined.cohort_interval[1:])[-1],
    }
    write_evidence(
        evidence,
        {f"ebt.forest.{name}": found for name, found in claims.items()},
        {f"ebt.forest.{name}": value for name, value in values.items()},
    )


def tends_to_an_equilibrium(run: Unpruned, settings: Forest) -> Evidence:
    """The total population tends to an equilibrium."""
    # The total swings within each cohort interval, so it is compared at their ends.
    ends = np.arange(settings.until, LAST_QUARTER * settings.until, -settings.cohort_interval)
    late = np.interp(ends, run.t, run.total)
    drift = float(np.ptp(late) / late.mean())
    return Evidence(
        drift < settings.settled,
        detail=f"It changes by {drift:.2%} in the last quarter of the run.",
    )


def switches_at_maturity(model: Formulas) -> Evidence:
    """At maturity, production switches from growth to seeds almost at once."""
    sizes = np.geomspace(seedling_size(model), 1e3, 10_000)
    maturity = model.evaluate("h", x=sizes) / model.parameters["h_m"]
    below, above = np.interp([0.9, 1.1], maturity, model.evaluate("r", x=sizes))
    return Evidence(
        bool(below < ALL_OR_NOTHING and above > 1 - ALL_OR_NOTHING),
        detail=f"Seeds get {below:.1%} at 90% of the height of maturity, and {above:.1%} at 110%.",
    )


def share_is_the_integral(model: Formulas) -> Evidence:
    """Q is the integral of q from z to the top of the crown."""
    top = float(model.evaluate("h", x=1))
    heights = np.linspace(0, top, 11)
    integrals = [quad(lambda y: model.evaluate("q", x=1, z=y), z, top)[0] for z in heights]
    gap = np.abs(model.evaluate("Q", x=1, z=heights) - integrals).max()
    size = f"less than {EXACT:g}" if gap < EXACT else f"up to {gap:.2g}"
    return Evidence(gap < EXACT, detail=f"At {heights.size} heights they differ by {size}.")


def turnover_needs_minus_one(model: Formulas) -> Evidence:
    """Leaf turnover is well dimensioned with beta4 = -1, and not with the tabulated value."""
    alpha4, phi, beta4, k_b, k_r = sympy.symbols("alpha4 phi beta4 k_b k_r")
    turnover = model.definitions["T"].expr.subs({k_b: 0, k_r: 0})
    ratio = turnover.subs({alpha4: 100 * alpha4, phi: phi / 100}, simultaneous=True) / turnover
    proposed = float(model.evaluate(ratio.subs(beta4, -1), x=1))
    tabulated = float(model.evaluate(ratio, x=1))
    return Evidence(
        bool(np.isclose(proposed, 1) and not np.isclose(tabulated, 1)),
        detail=f"Measuring areas in dm² multiplies it by {proposed:.3g} at -1, and by "
        f"{tabulated:.3g} as tabulated.",
    )


def density_is_per_area(model: Formulas) -> Evidence:
    """The density of stem tissue is in kg/m²."""
    unit = _unit_of_density(model)
    return Evidence(
        unit == kg / m**2, as_run=unit == kg / m**3, detail=f"N21 needs it in {_spelt(unit)}."
    )


def respiration_is_per_mass(model: Formulas) -> Evidence:
    """The respiration of sapwood is in mol a year for each kg."""
    exprs = {name: formula.expr for name, formula in model.definitions.items()}
    per_constant, rho = exprs["R"].diff("c_Rs"), sympy.Symbol("rho")
    # What c_Rs multiplies in N13: as a mass over a density, and by N3 as an area times a height.
    by_density = kg * _unit_of_density(model) ** _power(per_constant / exprs["m_s"], rho)
    shape = sympy.simplify(per_constant / (exprs["w"] * exprs["h"]))
    return Evidence(
        by_density == kg,
        corrected=by_density == m**3,
        confirmation={symbol.name for symbol in shape.free_symbols} <= {"b", "eta", "theta"},
        detail=f"In N13 of Table 15 it multiplies a quantity in {_spelt(by_density)}.",
    )


def _unit_of_density(model: Formulas) -> sympy.Expr:
    """The one that leaves the exponent of N21 a pure number, with c_d1 in Table 21's m³/kg."""
    c_d0, c_d1, rho = sympy.symbols("c_d0 c_d1 rho")
    (exponent,) = model.definitions["mu"].expr.diff(c_d0).args
    return (m**3 / kg) ** (-_power(exponent, c_d1) / _power(exponent, rho))


def _power(product: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    return sympy.nsimplify(sympy.simplify(symbol * product.diff(symbol) / product))


def _spelt(unit: sympy.Expr) -> str:
    text = str(unit).replace("kilogram", "kg").replace("metre", "m")
    return text.replace("**2", "²").replace("**3", "³")
