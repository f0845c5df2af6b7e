"""The EBT's equations with each cohort's rates averaged by quadrature, for the same time loop.

A cohort is taken as uniform, with its own mean and variance. It is cut where a comparison in size
changes, and each piece gets Gauss's two-point rule. No rate is differentiated.
"""

from cohorta.compiler.integrals import BIRTHS, local_names, plan_passes, reported
from cohorta.compiler.kernels import generated_kernel
from cohorta.models.codegen import indented, statements
from cohorta.models.landmarks import switches
from cohorta.models.model import StructuredModel
from cohorta.models.recursion import deep_recursion
from cohorta.models.symbolic import Expr
from cohorta.solvers import ebt_loop as loop

SETTINGS = ("birth", "largest", "outlet", "fastest")
"""What follows the model's parameters: the range of sizes, where individuals leave it, and the
greatest mortality that a step can follow."""

_ADDRESSES: dict[str, int] = {}


@deep_recursion()
def quadrature_system(model: StructuredModel) -> int:
    """The function's address. After the integrals it reports how many had mortality capped."""
    passes = plan_passes(model)
    names = local_names(model, passes) | {model.size_symbol: "x"}
    given = [*(names[s] for s in model.parameter_symbols), *SETTINGS]
    lines = [f"{name} = parameters[{i}]" for i, name in enumerate(given)]
    lines += [f"{names[s]} = scalars[{loop.STATE + i}]" for i, s in enumerate(model.state_symbols)]
    for sweep in passes:
        lines += [f"{names[symbol]} = 0.0" for symbol in sweep.sums]
        sums = [(f"{names[s]} += count * share *", weight) for s, weight in sweep.sums.items()]
        inside = ["if place <= outlet:", *indented(statements(sums, names) or ["pass"])]
        lines += _over_cohorts(_over_nodes(model, list(sweep.sums.values()), names, inside))
        for integral, value in sweep.integrals.items():
            lines += statements([(f"{names[integral]} =", value)], names)
    lines += [f"scalar_rates[{row}] = 0.0" for row in range(loop.STATE)]
    lines += [f"scalar_rates[{loop.NEWBORNS}] = {names[BIRTHS]}", "capped = 0.0"]
    lines += _over_cohorts(_moments(model, names))
    rates = [variable.rate.expr for variable in model.state.values()]
    lines += statements(
        [(f"scalar_rates[{loop.STATE + i}] =", r) for i, r in enumerate(rates)], names
    )
    observed = [*(names[s] for s in reported(model)), "capped"]
    lines += [f"observed[{i}] = {name}" for i, name in enumerate(observed)]
    if (source := "\n".join(lines)) not in _ADDRESSES:
        _ADDRESSES[source] = generated_kernel(loop.ARGUMENTS, lines)
    return _ADDRESSES[source]


def _over_cohorts(body: list[str]) -> list[str]:
    """Run `body` for each interior cohort, then for the boundary cohort."""
    return [
        "for i in range(live + 1):",
        "    if i < live:",
        f"        count = cohorts[{loop.COUNT} * capacity + i]",
        f"        mean = cohorts[{loop.SIZE} * capacity + i]",
        f"        variance = cohorts[{loop.VARIANCE} * capacity + i]",
        "    else:",
        f"        count = scalars[{loop.NEWBORNS}]",
        "        if count == 0.0:",
        "            break",
        f"        mean = birth + scalars[{loop.FIRST}] / count",
        f"        variance = scalars[{loop.SECOND}] / count - (mean - birth) ** 2",
        "    width = sqrt(12.0 * max(variance, 0.0))",
        "    left = mean - 0.5 * width",
        "    least = birth if mean >= birth else left",
        *indented(body),
    ]


def _over_nodes(
    model: StructuredModel, rates: list[Expr], names: dict[Expr, str], body: list[str]
) -> list[str]:
    """Run `body` at each node `place`, of weight `share`. `x` is the nearest size in range."""
    gaps = [gap for gap in switches(rates) if gap.has(model.size_symbol)]
    lines = []
    for end, size in (("below", "left"), ("above", "left + width")):
        lines += [f"x = max({size}, least)"]
        lines += statements([(f"{end}{j} =", gap) for j, gap in enumerate(gaps)], names)
    lines += [
        f"cut{j} = below{j} / (below{j} - above{j}) if below{j} * above{j} < 0.0 else 1.0"
        for j in range(len(gaps))
    ]
    lines += [f"cut{len(gaps)} = (outlet - left) / width if left < outlet < left + width else 1.0"]
    return [
        *lines,
        "start = 0.0",
        "while start < 1.0:",
        "    end = 1.0",
        *(f"    end = cut{j} if start < cut{j} < end else end" for j in range(len(gaps) + 1)),
        "    share = 0.5 * (end - start)",
        "    for node in range(2):",
        f"        place = left + width * (start + share * (1.0 + (2 * node - 1) * {3**-0.5!r}))",
        "        x = min(max(place, least), largest)",
        *indented(indented(body)),
        "    start = end",
    ]


def _moments(model: StructuredModel, names: dict[Expr, str]) -> list[str]:
    """The rates of a cohort's count, mean and variance, or of the boundary cohort's sums."""
    rates = [model.growth.expr, model.mortality.expr]
    at_node = [
        *statements(list(zip(("g =", "mu ="), rates, strict=True)), names),
        "if mu > fastest:",
        "    mu = fastest",
        "    capped += count * share * (place <= outlet)",
        "offset = place - mean",
        "death += share * mu",
        "drift += share * (g - offset * mu)",
        "spread += share * offset * (2.0 * g - offset * mu)",
    ]
    newborns, first, second = (
        f"scalar_rates[{row}]" for row in (loop.NEWBORNS, loop.FIRST, loop.SECOND)
    )
    return [
        "death = drift = spread = 0.0",
        *_over_nodes(model, rates, names, at_node),
        "spread += death * width * width / 12.0",
        "if i < live:",
        f"    cohort_rates[{loop.COUNT} * capacity + i] = -death * count",
        f"    cohort_rates[{loop.SIZE} * capacity + i] = drift",
        f"    cohort_rates[{loop.VARIANCE} * capacity + i] = spread",
        "else:",
        f"    {newborns} -= death * count",
        f"    {first} = count * drift - death * scalars[{loop.FIRST}]",
        f"    {second} = count * (spread + 2.0 * (mean - birth) * drift)",
        f"    {second} -= death * scalars[{loop.SECOND}]",
    ]
