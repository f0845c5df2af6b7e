"""Figures 1.1-1.6."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cohorta.study import (
    Array,
    Style,
    legend_below,
    panels,
    read_record,
)
from workflow.scripts.crocodile.records import (
    Fractions,
    Nests,
    Run,
)
from workflow.scripts.legible import save_legibly

_GROUPS = ("Females I, $f_1$", "Females II, $f_2$", "Males II, $m_2$", "Males III, $m_3$")


def draw(data: Path, figures: list[Path]) -> None:
    found = read_record(data, Nests)
    parameters, p2 = found.growing.parameters, found.growing.points["P2"].state
    save_legibly(
        figures,
        {
            "figure_1_1": lambda: _sex_ratio(parameters),
            "figure_1_2": lambda: _groups(found.simplified.runs["case1"], p2),
            "figure_1_3": lambda: _groups(found.simplified.runs["case2"], p2),
            "figure_1_4": lambda: _groups(found.dying),
            "figure_1_5": lambda: _fractions(found.fractions, parameters["k1"]),
            "figure_1_6": lambda: _groups(found.arctangent.runs["case1"], found.arctangent.steady),
        },
    )


def _sex_ratio(parameters: dict[str, float]) -> Figure:
    figure, (axes,) = panels(height=2.4)
    edges = np.cumsum([0, *(parameters[k] for k in ("k1", "k2", "k3"))])
    shares = (0, 0.5, 1)
    axes.plot(np.repeat(edges, 2)[1:-1], np.repeat(shares, 2), label="_idealised")
    for name, middle, share in zip(
        ("I", "II", "III"), (edges[1:] + edges[:-1]) / 2, shares, strict=True
    ):
        axes.text(middle, share + 0.04, name, ha="center")
    axes.set(
        xlabel="Nest sites, counted from the water's edge",
        ylabel="Share of male hatchlings",
        ylim=(-0.05, 1.15),
    )
    return figure


def _groups(run: Run, steady: Array | None = None) -> Figure:
    figure, (axes,) = panels()
    for series, label, dash in zip(np.transpose(run.states), _GROUPS, Style.DASHES, strict=True):
        axes.plot(run.times, series, dash, label=label)
    if steady is not None:
        levels = steady[[0, 1, 3]]  # m2 is f2
        axes.plot([run.times[-1]] * 3, levels, "<", color=Style.GREY, label="Steady state")
        axes.set_yscale("log")
    axes.set(xlabel="Time (years)", ylabel="Individuals")
    legend_below(figure, 5)
    return figure


def _fractions(fractions: Fractions, sites: float) -> Figure:
    figure, (axes,) = panels()
    females = fractions.females
    axes.plot([0, sites, sites, females[-1]], [1, 1, 0, 0], color=Style.GREY, label="Ideal")
    axes.plot(females, fractions.rational, "--", label="Rational, (1.15)")
    axes.plot(females, fractions.arctangent, "-.", label="Arctangent, (1.17)")
    axes.set(xlabel="Females seeking a nest in region I", ylabel="Fraction that finds one")
    legend_below(figure)
    return figure
