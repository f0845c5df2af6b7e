"""The tables and the diagram that `bifurcate` writes with `--out`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from cohorta.arrays import Array
from cohorta.continuation.survey import Survey
from cohorta.files import write_json, write_rows
from cohorta.render import figures
from cohorta.render.figures import BLACK, BLUE, GREEN, ORANGE, PURPLE, VERMILION, literal

_MOST_PANELS = 6
_MARKS = {
    "fold": ("o", BLACK),
    "branch": ("s", "white"),
    "hopf": ("s", VERMILION),
    "cycle-fold": ("o", GREEN),
    "period-doubling": ("D", ORANGE),
    "torus": ("^", PURPLE),
    "invasion": ("D", "white"),
    "corner": ("v", BLACK),
}
_LABELS = {
    "cusp": "CP",
    "bogdanov-takens": "BT",
    "generalised-hopf": "GH",
    "zero-hopf": "ZH",
    "double-hopf": "HH",
}


def write_survey(out: Path, survey: Survey, infeasible: bool = False) -> None:
    names, first, summary = list(survey.model.state), survey.parameters[0], survey.summary()
    write_json(out / "bifurcations.json", summary)
    write_rows(
        out / "points.csv",
        ["type", first, "period", "lyapunov", *names],
        (
            [p["type"], p["parameter"], p.get("period"), p.get("lyapunov"), *p["state"].values()]
            for p in summary["points"]
        ),
    )
    write_rows(
        out / "equilibria.csv",
        ["branch", first, "stable", *names],
        (
            [number, value, stable, *state]
            for number, b in enumerate(survey.diagram.branches, 1)
            for value, stable, state in zip(b.parameter, b.stable, b.states, strict=True)
        ),
    )
    write_rows(
        out / "cycles.csv",
        ["family", first, "period", "stable", "norm"]
        + [f"{side} {name}" for side in ("min", "max") for name in names],
        (
            [number, c.parameter, c.period, c.stable, c.norm, *c.minimum, *c.maximum]
            for number, family in enumerate(survey.families, 1)
            for c in family.cycles
        ),
    )
    write_rows(
        out / "curves.csv",
        ["curve", "type", *survey.parameters, *names],
        (
            [number, curve.kind, *row]
            for number, curve in enumerate(survey.curves, 1)
            for row in np.c_[curve.parameters, curve.states]
        ),
    )
    figures.save_figure(out, "figure", lambda: _draw(survey, infeasible))


def _draw(survey: Survey, infeasible: bool) -> Figure:
    def shown(states: Array) -> NDArray[np.bool_]:
        return survey.feasible(states) | infeasible

    names = list(survey.model.state)[:_MOST_PANELS]
    count = len(names) + bool(survey.curves)
    figure, axes = figures.panels(count, height=1.5 + 1.6 * count, sharex=True)
    points = [*survey.diagram.points, *(p for family in survey.families for p in family.points)]
    for k, (panel, name) in enumerate(zip(axes, names, strict=False)):
        for b in survey.diagram.branches:
            heights = np.where(shown(b.states), b.states[:, k], np.nan)
            _line(panel, b.parameter, heights, b.stable, BLUE, "equilibria")
        for family in survey.families:
            if not shown(family.cycles[0].minimum):
                continue
            rows = [(c.parameter, c.minimum[k], c.maximum[k], c.stable) for c in family.cycles]
            values, *extremes, stable = map(np.array, zip(*rows, strict=True))
            for extreme in extremes:
                _line(panel, values, extreme, stable, GREEN, "cycles (extremes)")
        peaks = {c.states[0].tobytes(): c.maximum[k] for f in survey.families for c in f.cycles}
        for point in (p for p in points if shown(p.state)):
            marker, colour = _MARKS[point.kind]
            height = peaks.get(point.state.tobytes(), point.state[k])
            panel.plot(point.parameter, height, marker, mfc=colour, mec=BLACK, label=point.kind)
        panel.set_ylabel(literal(name))
    for curve in survey.curves:
        places = np.where(shown(curve.states)[:, None], curve.parameters, np.nan)
        axes[-1].plot(*places.T, color=_MARKS[curve.kind][1], label=f"{curve.kind} curve")
        axes[-1].set_ylabel(literal(survey.parameters[1]))
    for special in survey.codimension_two:
        if shown(special.state):
            axes[-1].plot(*special.parameters, "o", mfc="white", mec=BLACK, ms=4)
            axes[-1].annotate(
                _LABELS[str(special.kind)], special.parameters, (4, 3), textcoords="offset points"
            )
    axes[-1].set_xlabel(literal(survey.parameters[0]))
    figures.legend_below(figure, 3)
    return figure


def _line(
    panel: Axes, x: Array, y: Array, stable: NDArray[np.bool_], colour: str, label: str
) -> None:
    """Solid where stable. A bifurcation's own row is not, so one stable end suffices."""
    solid = stable[:-1] | stable[1:]
    for run in np.split(np.arange(len(solid)), np.flatnonzero(np.diff(solid)) + 1):
        if run.size and np.isfinite(y[run] + y[run + 1]).any():
            style, word = ("-", "stable") if solid[run[0]] else ("--", "unstable")
            rows = slice(run[0], run[-1] + 2)
            panel.plot(x[rows], y[rows], style, color=colour, label=f"{word} {label}")
