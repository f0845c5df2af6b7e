"""Figures 1.1-1.4, 2.1 and 3.1-3.10, and two diagrams for the other documents."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cohorta import Curve
from cohorta.study import (
    Array,
    Style,
    legend_below,
    panels,
    read_record,
    symbol,
    title_panels,
)
from workflow.scripts.legible import save_legibly
from workflow.scripts.predprey.diagrams import draw_diagram
from workflow.scripts.predprey.records import Branches, Continued, Sketches
from workflow.scripts.predprey.settings import Predprey

# For each panel: its diagram, the variable shown (none for the norm), and its title.
_PANELS: dict[str, list[tuple[str, str | None, str]]] = {
    "figure_1_1": [("1_1", "x", "")],
    "figure_1_2": [("1_2a", "x", "Supercritical"), ("1_2b", "x", "Subcritical")],
    "figure_1_3": [("1_3", "x", "")],
    "figure_3_1": [("3_1", "", "")],
    "figure_3_3": [("3_3", "", "")],
    "figure_3_6": [("3_6", "", "")],
    "figure_3_8": [("3_8", "", "Whole range"), ("3_8", "", "The cycles")],
    "figure_3_10": [
        ("3_10a", "", "Nearly constant harvest"),
        ("3_10b", "", "Nearly proportional harvest"),
    ],
    "other_models": [
        ("daphnia", "S", "Daphnia's food"),
        ("threshold", None, "Predation threshold"),
    ],
}
# The thesis draws only the branch on which both species breed.
_ONE_BRANCH = ("3_3", "3_5", "3_6", "3_10a", "3_10b")
# What lies on each side of a curve of Hopf points, placed in shares of the panel.
_SIDES = {
    "3_4": [(0.68, 0.7, "Equilibrium unstable"), (0.3, 0.25, "Equilibrium unstable")],
    "3_7": [(0.25, 0.25, "Equilibrium unstable"), (0.72, 0.75, "Equilibrium stable")],
    "3_9": [(0.48, 0.5, "Equilibrium unstable"), (0.82, 0.93, "Equilibrium stable")],
}
_NEAR_HOPF = 0.1
"""Figure 3.5(a) shows the parameter to within this of the Hopf point."""


def draw(settings: Predprey, data: Path, sketches: Path, figures: list[Path]) -> None:
    found, sketched = read_record(data, Continued), read_record(sketches, Sketches)
    drawings: dict[str, Callable[[], Figure]] = {
        name: partial(_diagrams, settings, found, name) for name in _PANELS
    }
    drawings |= {
        f"figure_{name}": partial(_curve, settings, found, name) for name in settings.curves
    }
    drawings["figure_3_2"] = partial(_orbits, settings, found)
    drawings["figure_3_5"] = partial(_selective, settings, found)
    drawings["figure_1_4"] = partial(_portraits, settings, sketched.portraits)
    drawings["figure_2_1"] = partial(_fertilities, settings, sketched)
    save_legibly(figures, drawings)


def _diagrams(settings: Predprey, found: Continued, name: str) -> Figure:
    figure, axes = panels(1, len(_PANELS[name]), 3.1 if name.startswith("figure_3") else 2.2)
    for panel, (key, variable, _) in zip(axes, _PANELS[name], strict=True):
        shown = found.diagrams[key].names[0] if variable is None else variable
        draw_diagram(
            panel, _drawn(found, key), found.families.get(key), settings.diagrams[key], shown
        )
    if name == "figure_3_8":
        x, y = np.transpose(
            [[cycle.parameter, cycle.norm] for cycle in found.families["3_8"].cycles]
        )
        axes[1].set(xlim=(x.min() - 0.03, x.max() + 0.03), ylim=(y.min() - 0.5, y.max() + 0.8))
    if len(axes) > 1:
        title_panels(axes, *(title for *_, title in _PANELS[name]))
    legend_below(figure, 5 if name == "other_models" else 4)
    return figure


def _drawn(found: Continued, key: str) -> Branches:
    diagram = found.diagrams[key]
    return replace(diagram, branches=[diagram.branch()]) if key in _ONE_BRANCH else diagram


def _selective(settings: Predprey, found: Continued) -> Figure:
    figure, (norm, spare) = panels(1, 2, 3.3, width_ratios=[1, 1.3])
    diagram, family = _drawn(found, "3_5"), found.families["3_5"]
    draw_diagram(norm, diagram, family, settings.diagrams["3_5"])
    branch, hopf = diagram.branch(), diagram.point("hopf")
    top = 3 * np.linalg.norm(hopf.state)
    norm.set(xlim=(hopf.parameter - _NEAR_HOPF, hopf.parameter + _NEAR_HOPF), ylim=(0, top))

    space = figure.add_subplot(spare.get_subplotspec(), projection="3d")
    spare.remove()
    both = [diagram.names.index(name) for name in "PD"]
    for side, dashes in ((np.less_equal, "--"), (np.greater_equal, "-")):
        rows = side(branch.parameter, hopf.parameter)
        points = branch.parameter[rows], *branch.states[rows][:, both].T
        space.plot(*points, dashes, color=Style.BLUE, label="_equilibria")
    peaks = np.array([[cycle.parameter, *cycle.maximum[both]] for cycle in family.cycles])
    levels = np.linspace(peaks[0, 2], 2 * branch.states[:, both[1]].max(), 30)
    maxima = [np.interp(levels, peaks[:, 2], column) for column in peaks.T]
    space.plot(*maxima, color=Style.BLACK, label="_maxima")
    space.plot(hopf.parameter, *hopf.state[both], "ks", mfc=Style.VERMILION, label="_Hopf point")
    space.set(xlabel="$r_1$", ylabel="$P$", zlabel="$D$")
    space.xaxis.set_rotate_label(False)
    space.locator_params(nbins=4)
    space.view_init(20, -65)
    space.set_box_aspect(None, zoom=0.9)
    title_panels([norm, space], "Near the Hopf point", "Prey and predators")
    legend_below(figure, 4)
    return figure


def _curve(settings: Predprey, found: Continued, name: str) -> Figure:
    figure, (axes,) = panels(height=2.6)
    curve = settings.curves[name]
    first, second = found.curves[name].parameters.T
    dashes = ":" if name == "3_4" else "-"  # as in the thesis
    axes.plot(second, first, dashes, color=Style.VERMILION, label="_Hopf points")
    for point in found.curves[name].turning_points:
        axes.plot(*point.parameters[::-1], "ko", label="Tip")
    for x, y, words in _SIDES.get(name, []):
        axes.text(x, y, words, ha="center", style="italic", transform=axes.transAxes)
    if name == "3_9":
        _mark_figure_3_8(axes, found.diagrams[curve.diagram], found.curves[name])
        legend_below(figure)
    axes.set(
        xlabel=f"${symbol(curve.second)}$",
        ylabel=f"${symbol(settings.diagrams[curve.diagram].parameter)}$",
    )
    return figure


def _mark_figure_3_8(axes: Axes, diagram: Branches, curve: Curve) -> None:
    """The line along which Figure 3.8 runs, and its two Hopf points."""
    s, r1 = curve.parameters.T
    hopf = [point.parameter for point in diagram.branch().points_of("hopf")]
    level = r1[np.abs(s - hopf[0]).argmin()]  # the curve starts from that point
    axes.axvline(level, color=Style.GREY, linestyle=":", label="Line of Figure 3.8")
    axes.plot([level] * len(hopf), hopf, "ks", mfc=Style.VERMILION, label="Its Hopf points")
    for label, value in enumerate(hopf, 5):
        axes.annotate(str(label), (level, value), (4, 5), textcoords="offset points", fontsize=9)


def _orbits(settings: Predprey, found: Continued) -> Figure:
    figure, axes = panels(1, 2)
    orbits, wanted = found.families["3_1"].requested, settings.diagrams["3_1"].cycles
    labels = dict(enumerate(wanted.labels if wanted else []))
    for panel, name in zip(axes, "PD", strict=True):
        for index, (orbit, dashes) in enumerate(zip(orbits, Style.DASHES, strict=False)):
            values = orbit.states[:, found.diagrams["3_1"].names.index(name)]
            label = f"Period {orbit.period:.3g}"
            if index in labels:
                label += f" (label {labels[index]})"
            panel.plot(orbit.times / orbit.period, values, dashes, label=label)
        panel.set(xlabel="Time / period", ylabel=f"${name}$")
    title_panels(axes, "Prey", "Predators")
    legend_below(figure)
    return figure


def _portraits(settings: Predprey, portraits: list[list[Array]]) -> Figure:
    figure, axes = panels(1, len(portraits), 2.6, sharex=True, sharey=True)
    for panel, orbits in zip(axes, portraits, strict=True):
        for orbit, radius in zip(orbits, settings.portraits.radii, strict=True):
            panel.plot(*np.transpose(orbit), linewidth=0.9, label=f"From $x = {radius:g}$")
        panel.set(xlabel="$x$", aspect="equal")
    axes[0].set_ylabel("$y$")
    title_panels(axes, *(rf"$\mu = {mu:g}$" for mu in settings.portraits.mu))
    legend_below(figure)
    return figure


def _fertilities(settings: Predprey, sketched: Sketches) -> Figure:
    figure, (axes,) = panels(height=2.6)
    for values, curve, dashes in zip(
        settings.fertilities, sketched.fertilities, Style.DASHES, strict=False
    ):
        label = ", ".join(f"${symbol(name)} = {value:g}$" for name, value in values.items())
        axes.plot(sketched.ages, curve, dashes, label=label)
    axes.set(xlabel=r"Age, $\omega$", ylabel=r"Fertility, $\beta(\omega)$")
    axes.legend()
    return figure
