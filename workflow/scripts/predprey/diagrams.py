"""Drawing in the thesis's conventions: solid is stable, a white square a branch point, red Hopf."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

import numpy as np

from cohorta.study import Style, symbol
from workflow.scripts.predprey.settings import Diagram
from workflow.scripts.predprey.stored import as_arrays, branch_of, points_of

_COLOURS = {
    "coexistence": Style.BLUE,
    "prey only": Style.GREEN,
    "sterile": Style.PURPLE,
    "negative": Style.GREY,
    "cycles": Style.BLACK,
}
_POINTS = {
    "branch": ("s", "white", "Branch point"),
    "hopf": ("s", Style.VERMILION, "Hopf point"),
    "fold": ("o", "white", "Fold"),
}
_OFFSETS = {("sterile", "branch"): (-3, 6), ("coexistence", "hopf"): (-3, -12)}


def draw_diagram(axes: Any, found: dict[str, Any], diagram: Diagram, variable: str = "") -> None:
    """The norm against the parameter; or one variable, and its maximum over each cycle."""
    index = found["names"].index(variable) if variable else None

    def height(states: Any) -> Any:
        return np.linalg.norm(states, axis=-1) if index is None else np.asarray(states)[..., index]

    for branch in map(as_arrays, found["branches"]):
        plain = "D" not in found["names"]
        kinds = np.where(branch["negative"] & (not plain), "negative", branch["kind"])
        _runs(axes, branch["parameter"], height(branch["states"]), branch["stable"], kinds, plain)
        for point in branch["points"]:
            marker, fill, label = _POINTS[point["kind"]]
            style = {
                "color": Style.BLACK,
                "markerfacecolor": fill,
                "markeredgewidth": 0.7,
                "zorder": 5,
            }
            axes.plot(point["parameter"], height(point["state"]), marker, label=label, **style)
    if cycles := found.get("cycles"):
        x, stable = (np.array([cycle[key] for cycle in cycles]) for key in ("parameter", "stable"))
        y = [cycle["norm"] if index is None else cycle["maximum"][index] for cycle in cycles]
        _runs(axes, x.round(10), np.array(y), stable, np.full(x.size, "cycles"), False)
    _number(axes, found, diagram, height)
    axes.set(
        xlabel=f"${symbol(diagram.parameter)}$",
        ylabel=f"${variable}$" if variable else "$L_2$ norm",
    )


def _runs(axes: Any, x: Any, y: Any, stable: Any, kinds: Any, plain: bool) -> None:
    # A special point belongs to both of its sides, so each stretch takes its stabler end's style.
    def style(i: int) -> tuple[str, bool]:
        kind = "negative" if "negative" in kinds[i : i + 2] else kinds[i]
        return str(kind), bool(stable[i] or stable[i + 1])

    for (kind, solid), run in groupby(range(x.size - 1), style):
        rows = list(run)
        span, word = slice(rows[0], rows[-1] + 2), "stable" if solid else "unstable"
        label = (word if plain else f"{kind}, {word}").capitalize()
        axes.plot(x[span], y[span], "-" if solid else "--", color=_COLOURS[kind], label=label)


def _number(
    axes: Any, found: dict[str, Any], diagram: Diagram, height: Callable[[Any], Any]
) -> None:
    for text, (kind, what, index) in diagram.labels.items():
        branch = branch_of(found, kind)
        if what == "end":
            x, state = branch["parameter"][-index], branch["states"][-index]
        else:
            point = points_of(branch, what)[index]
            x, state = point["parameter"], point["state"]
        offset = _OFFSETS.get((kind, what), (3, 4))
        axes.annotate(text, (x, height(state)), offset, textcoords="offset points", fontsize=9)
