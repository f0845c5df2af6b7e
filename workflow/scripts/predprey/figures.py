"""Figures 1.1-1.4, 2.1 and 3.1-3.10, and two diagrams for the other documents."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cohorta.study import (
    Array,
    Style,
    legend_below,
    panels,
    read_record,
    save_figures,
    symbol,
    title_panels,
)
from workflow.scripts.predprey.diagrams import draw_diagram
from workflow.scripts.predprey.records import Continued, Sketches
from workflow.scripts.predprey.settings import Predprey

# For each panel: its diagram, the variable shown (none for the norm), and its title.
_PANELS: dict[str, list[tuple[str, str | None, str]]] = {
    "figure_1_1": [("1_1", "x", "")],
    "figure_1_2": [("1_2a", "x", "Supercritical"), ("1_2b", "x", "Subcritical")],
    "figure_1_3": [("1_3", "x", "")],
    "figure_3_1": [("3_1", "", "")],
    "figure_3_3": [("3_3", "", "")],
    "figure_3_5": [("3_5", "", "Norm"), ("3_5", "P", "Prey"), ("3_5", "D", "Predators")],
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


def draw(settings: Predprey, data: Path, sketches: Path, figures: list[Path]) -> None:
    found, sketched = read_record(data, Continued), read_record(sketches, Sketches)
    drawings: dict[str, Callable[[], Figure]] = {
        name: partial(_diagrams, settings, found, name) for name in _PANELS
    }
    drawings |= {
        f"figure_{name}": partial(_curve, settings, found, name) for name in settings.curves
    }
    drawings["figure_3_2"] = partial(_orbits, settings, found)
    drawings["figure_1_4"] = partial(_portraits, settings, sketched.portraits)
    drawings["figure_2_1"] = partial(_fertilities, settings, sketched)
    save_figures(figures, drawings)


def _diagrams(settings: Predprey, found: Continued, name: str) -> Figure:
    figure, axes = panels(1, len(_PANELS[name]), 2.6 if name.startswith("figure_1") else 3.5)
    for panel, (key, variable, _) in zip(axes, _PANELS[name], strict=True):
        shown = found.diagrams[key].names[0] if variable is None else variable
        draw_diagram(
            panel, found.diagrams[key], found.families.get(key), settings.diagrams[key], shown
        )
        if name == "figure_3_5" and variable != "P":
            panel.set_ylim(-2, 20)  # the cycles would dwarf the equilibria
    if name == "figure_3_8":
        x, y = np.transpose(
            [[cycle.parameter, cycle.norm] for cycle in found.families["3_8"].cycles]
        )
        axes[1].set(xlim=(x.min() - 0.03, x.max() + 0.03), ylim=(y.min() - 0.5, y.max() + 0.8))
    if len(axes) > 1:
        title_panels(axes, *(title for *_, title in _PANELS[name]))
    legend_below(figure, 4)
    return figure


def _curve(settings: Predprey, found: Continued, name: str) -> Figure:
    figure, (axes,) = panels(height=2.8)
    curve = settings.curves[name]
    first, second = found.curves[name].parameters.T
    dashes = ":" if name == "3_4" else "-"  # as in the thesis
    axes.plot(second, first, dashes, color=Style.VERMILION, label="_Hopf points")
    for point in found.curves[name].turning_points:
        axes.plot(*point.parameters[::-1], "ko", label="Turning point")
        axes.legend()
    axes.set(
        xlabel=f"${symbol(curve.second)}$",
        ylabel=f"${symbol(settings.diagrams[curve.diagram].parameter)}$",
    )
    return figure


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
