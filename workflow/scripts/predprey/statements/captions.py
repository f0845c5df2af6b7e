"""Whether a figure's Hopf point is a Hopf point of the equations that its caption cites."""

import numpy as np

from cohorta import CurvePoint, OdeModel
from cohorta.study import Evidence
from workflow.scripts.predprey.printed import Rates, as_model, differing
from workflow.scripts.predprey.records import ZERO
from workflow.scripts.predprey.stretches import shown
from workflow.scripts.predprey.thesis import Thesis


def figure_3_4(thesis: Thesis) -> Evidence:
    """The figure continues the Hopf point of (3.19)-(3.24) in two parameters."""
    start = _end_without(thesis, "3_4", "r2")
    cited = thesis.printed.rates("3.19", "3.24")
    miss = _miss(cited, thesis.model("3_1"), start)
    return Evidence(
        miss < ZERO,
        detail=f"The curve starts at $r_1$ = {shown(start.parameters[0])} and $r_2$ = "
        f"{shown(start.parameters[1])}. {_said('(3.19)-(3.24)', miss)}",
    )


def figure_3_5(thesis: Thesis) -> Evidence:
    """The figure is the bifurcation diagram of (3.46)-(3.51)."""
    printed, model, hopf = thesis.printed, thesis.model("3_5"), thesis.diagrams["3_5"].point("hopf")
    point = CurvePoint((hopf.parameter, model.parameters["r2"]), hopf.state)
    cited, right = printed.rates("3.46", "3.51"), printed.rates("3.52", "3.57")
    # The range holds too few rates, so the system on either side of it may supply the rest.
    miss = min(_miss(rest | cited, model, point) for rest in (printed.rates("3.42", "3.47"), right))
    return Evidence(
        miss < ZERO,
        corrected=_miss(right, model, point) < ZERO,
        confirmation=not differing(printed.selective(), right),
        detail=f"That range holds {len(cited)} differential equations, and the figure's Hopf point "
        f"is at $r_1$ = {shown(hopf.parameter)}. "
        + _said("that range, filled out from the system on either side,", miss),
    )


def figure_3_7(thesis: Thesis) -> Evidence:
    """The figure continues the Hopf point of (3.19)-(3.24) in two parameters."""
    printed, model = thesis.printed, thesis.model("3_5")
    ends = [_end_without(thesis, "3_7", name) for name in ("r2", "r1")]
    cited, right = printed.rates("3.19", "3.24"), printed.rates("3.52", "3.57")
    miss = _miss(cited, model, ends[0])
    return Evidence(
        miss < ZERO,
        corrected=all(_miss(right, model, end) < ZERO for end in ends),
        confirmation=not differing(printed.selective(), right),
        detail=f"The curve starts at $r_1$ = {shown(ends[0].parameters[0])} and $r_2$ = "
        f"{shown(ends[0].parameters[1])}. {_said('(3.19)-(3.24)', miss)}",
    )


def _end_without(thesis: Thesis, figure: str, name: str) -> CurvePoint:
    """The point of a curve in (r1, r2) at which one of them is nearest to zero."""
    curve = thesis.curves[figure]
    row = np.argmin(np.abs(curve.parameters[:, ("r1", "r2").index(name)]))
    return CurvePoint(tuple(curve.parameters[row]), curve.states[row])


def _miss(rates: Rates, like: OdeModel, point: CurvePoint) -> float:
    """The largest rate at the point; if all vanish, the least damping of an oscillation there."""
    values = dict(zip(("r1", "r2"), point.parameters, strict=True))
    model = as_model(rates, like).with_parameters(values)
    roots = np.linalg.eigvals(model.jacobian(0, point.state))
    damping = np.abs(roots[roots.imag > ZERO].real)
    largest = float(np.abs(model.rhs(0, point.state)).max())
    return largest if largest >= ZERO else float(damping.min(initial=np.inf))


def _said(system: str, miss: float) -> str:
    if miss < ZERO:
        return f"That is a Hopf point of {system}."
    return f"There, {system} has a rate, or else a damping, of {miss:.2g} where it needs 0."
