"""The fewest passes over a population that give all of a structured model's integrals."""

from dataclasses import dataclass

import sympy

from cohorta.models.model import StructuredModel
from cohorta.models.symbolic import TIME, Expr

TOTAL, BIRTHS = sympy.Symbol("#total"), sympy.Symbol("#births")


@dataclass(frozen=True)
class Pass:
    """Sum each weight into its symbol; after that, the `integrals` follow in order."""

    sums: dict[Expr, Expr]
    integrals: dict[Expr, Expr]


def plan_passes(model: StructuredModel) -> list[Pass]:
    """Factors that do not depend on size leave each sum, so that most models need one pass."""
    weights = {TOTAL: sympy.S.One, BIRTHS: model.fertility.expr}
    weights |= {sympy.Symbol(name): formula.expr for name, formula in model.integrals.items()}
    sums: dict[Expr, Expr] = {}
    pending = {}
    for integral, weight in weights.items():
        outside, inside = weight.as_independent(model.size_symbol, as_Add=False)
        pending[integral] = outside * sums.setdefault(inside, sympy.Symbol(f"#sum{len(sums)}"))
    pending[BIRTHS] += model.arrivals
    unknown = {*pending, *sums.values()}
    passes = []
    while pending:
        ready = {s: w for w, s in sums.items() if s in unknown and not w.free_symbols & unknown}
        unknown -= ready.keys()
        passes.append(Pass(ready, {}))
        while done := [i for i, value in pending.items() if not value.free_symbols & unknown]:
            passes[-1].integrals.update({integral: pending.pop(integral) for integral in done})
            unknown -= set(done)
    return passes


def reported(model: StructuredModel) -> list[Expr]:
    """The integrals in the order of a solver's history."""
    return [TOTAL, BIRTHS, *map(sympy.Symbol, model.integrals)]


def local_names(model: StructuredModel, passes: list[Pass]) -> dict[Expr, str]:
    """Names in generated source for time, parameters, state variables, integrals and sums."""
    groups = {
        "p": model.parameter_symbols,
        "s": model.state_symbols,
        "i": reported(model),
        "sum": [symbol for sweep in passes for symbol in sweep.sums],
    }
    names = {s: f"{p}{index}" for p, group in groups.items() for index, s in enumerate(group)}
    return {TIME: "t", **names}
