"""Drawing in the thesis's conventions: solid is stable, a white square a branch point, red Hopf."""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from cohorta.study import Array, Style, symbol
from workflow.scripts.predprey.records import ZERO, Branches, CycleFamily, CycleSummary
from workflow.scripts.predprey.settings import DiagramSettings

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
    "centre": ("o", Style.GREY, "Centre"),
}
_OFFSETS = {("sterile", "branch"): (-3, 6), ("coexistence", "hopf"): (-3, -12)}


def draw_diagram(
    axes: Axes,
    found: Branches,
    family: CycleFamily | None,
    diagram: DiagramSettings,
    variable: str = "",
) -> None:
    """The norm against the parameter; or one variable, and its maximum over each cycle."""
    index = found.names.index(variable) if variable else None
    plain = "D" not in found.names

    def height(states: Array) -> Array:
        return np.linalg.norm(states, axis=-1) if index is None else states[..., index]

    def cycle_height(cycle: CycleSummary) -> float:
        return cycle.norm if index is None else cycle.maximum[index]

    for branch in found.branches:
        negative = branch.states.min(axis=1) < -ZERO
        kinds = ["negative" if below and not plain else branch.kind for below in negative]
        _runs(axes, branch.parameter, height(branch.states), list(branch.stable), kinds, plain)
        for point in branch.points:
            # The thesis marks a Hopf point only on a branch whose cycles it follows.
            followed = diagram.cycles and diagram.cycles.of == branch.kind
            centre = point.criticality == "degenerate" and not followed
            marker, fill, label = _POINTS["centre" if centre else point.kind]
            axes.plot(
                point.parameter,
                height(point.state),
                marker,
                label=label,
                color=Style.BLACK,
                markerfacecolor=fill,
                markeredgewidth=0.7,
                zorder=5,
            )
    if family and diagram.cycles:
        x, y = np.transpose([(cycle.parameter, cycle_height(cycle)) for cycle in family.cycles])
        stable = [cycle.stable for cycle in family.cycles]
        _runs(axes, x.round(10), y, stable, ["cycles"] * x.size, False)
        for text, orbit in zip(diagram.cycles.labels, family.requested, strict=False):
            place = round(orbit.parameter, 10) + 0.0, cycle_height(orbit)
            axes.plot(*place, "o", color=Style.BLACK, markersize=3, label="_Labelled cycles")
            axes.annotate(text, place, (-5, -3), textcoords="offset points", fontsize=9, ha="right")
    _number(axes, found, diagram, height)
    axes.set(
        xlabel=f"${symbol(diagram.parameter)}$",
        ylabel=f"${variable}$" if variable else "$L_2$ norm",
    )


def _runs(
    axes: Axes, x: Array, y: Array, stable: Sequence[bool], kinds: Sequence[str], plain: bool
) -> None:
    # A special point belongs to both of its sides, so each stretch takes its stabler end's style.
    def style(i: int) -> tuple[str, bool]:
        kind = "negative" if "negative" in kinds[i : i + 2] else kinds[i]
        return kind, bool(stable[i] or stable[i + 1])

    for (kind, solid), run in groupby(range(x.size - 1), style):
        rows = list(run)
        span, word = slice(rows[0], rows[-1] + 2), "stable" if solid else "unstable"
        label = (word if plain else f"{kind}, {word}").capitalize()
        axes.plot(x[span], y[span], "-" if solid else "--", color=_COLOURS[kind], label=label)


def _number(
    axes: Axes, found: Branches, diagram: DiagramSettings, height: Callable[[Array], Array]
) -> None:
    for text, (kind, what, index) in diagram.labels.items():
        if what == "end":
            branch = found.branch(kind)
            x, state = branch.parameter[-index], branch.states[-index]
        else:
            point = found.point(what, index, on=kind)
            x, state = point.parameter, point.state
        offset = _OFFSETS.get((kind, what), (3, 4))
        place = x, float(height(state))
        axes.annotate(text, place, offset, textcoords="offset points", fontsize=9)
