"""Evidence on the thesis's equations and captions."""

from itertools import product
from typing import Any

import numpy as np
import sympy

from cohorta import OdeModel
from cohorta.study import Evidence
from workflow.scripts.predprey.reduction import reduction_gap
from workflow.scripts.predprey.settings import Predprey
from workflow.scripts.predprey.stored import branch_of, points_of

_RESIDUAL = 1e-7


def equation_claims(
    settings: Predprey, models: dict[str, OdeModel], found: dict[str, Any]
) -> dict[str, Evidence]:
    base, selective = models["3_1"], models["3_5"]
    gap = reduction_gap(base, settings.reduction)
    reduces = gap < settings.reduction.tolerance
    alpha, r1, prey, births, a1 = sympy.symbols("alpha r1 P B_rho A1")
    rate_p, rate_a1 = base.state["P"].rate.expr, base.state["A1"].rate.expr

    def misprint(figure: str, ours: sympy.Expr, printed: sympy.Expr) -> Evidence:
        """Whether each form of an equation vanishes on the figure's branch."""
        branch, parameter = branch_of(found[figure]), settings.diagrams[figure].parameter
        rates = models[figure].with_parameters({parameter: branch["parameter"][-1]})
        at = dict(zip(base.state, branch["states"][-1], strict=True))
        holds = [bool(abs(rates.evaluate(form, **at)) < _RESIDUAL) for form in (printed, ours)]
        return Evidence(holds[0], corrected=holds[1], confirmation=reduces)

    def caption(right: OdeModel, values: dict[str, float], state: list[float]) -> Evidence:
        """The cited equations are those without selective predation, and with r2 = 0."""
        right, cited = right.with_parameters(values), base.with_parameters(values | {"r2": 0})
        holds = [bool(np.abs(m.rhs(0, state)).max() < _RESIDUAL) for m in (cited, right)]
        roots = np.linalg.eigvals(right.jacobian(0, state))
        pair = ((np.abs(roots.real) < _RESIDUAL) & (roots.imag > 0)).any()
        return Evidence(holds[0], corrected=holds[1], confirmation=bool(pair))

    def midway(figure: str) -> tuple[dict[str, float], list[float]]:
        middle = len(found[figure]["states"]) // 2
        values = dict(zip(("r1", "r2"), found[figure]["parameters"][middle], strict=True))
        return values, found[figure]["states"][middle]

    (hopf,) = points_of(branch_of(found["3_5"]), "hopf")
    return {
        "reduction": Evidence(reduces, detail=f"The largest relative difference is {gap:.1e}."),
        "proposition_3_2_1": _extinction(base),
        "equation_3_34": misprint("3_3", rate_p, rate_p.subs(alpha, -alpha)),
        "equation_3_44": misprint("3_1", rate_a1, rate_a1 + r1 * prey * (a1 - births)),
        "equation_3_79": _cannibal_reproduction(models["3_8"]),
        "caption_3_4": caption(base, *midway("3_4")),
        "caption_3_5": caption(selective, {"r1": hopf["parameter"]}, hopf["state"]),
        "caption_3_7": caption(selective, *midway("3_7")),
    }


def _invades(model: OdeModel, values: dict[str, float], block: slice = slice(None)) -> bool:
    jacobian = model.with_parameters(values).jacobian(0, np.zeros(len(model.state)))
    return bool(np.linalg.eigvals(jacobian[block, block]).real.max() > 0)


def _extinction(model: OdeModel) -> Evidence:
    """Set each net reproduction (3.30) on either side of 1."""
    p = model.parameters
    agree = [
        _invades(model, {"beta1": prey * p["varphi"] ** 2, "beta2": predators * p["xi"] ** 2})
        == (max(prey, predators) > 1)
        for prey, predators in product((0.2, 0.999, 1.001, 5), repeat=2)
    ]
    return Evidence(all(agree))


def _cannibal_reproduction(model: OdeModel) -> Evidence:
    """A share s of the young survives, so net reproduction is s beta2 / xi^2."""
    threshold, predators = model.parameters["xi"] ** 2 / model.parameters["beta2"], slice(3, 6)
    below, above = (_invades(model, {"s": threshold * f}, predators) for f in (0.999, 1.001))
    return Evidence(
        all(_invades(model, {"s": s}, predators) for s in np.linspace(0.1, 1, 10)),
        corrected=0 < threshold < 1,
        confirmation=above and not below,
        detail=f"The threshold is s = {threshold:.3f}.",
    )
