"""Figures 2.1-2.3 and 3.1-3.5, Murray's conjecture and the sweep over hatchling survival."""

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D

from cohorta.study import (
    Array,
    Style,
    legend_below,
    panels,
    read_record,
    record_field,
    title_panels,
)
from workflow.scripts.crocodile.records import (
    Ages,
    AgesAndSexes,
    Grid,
    LongRun,
    Sampled,
)
from workflow.scripts.legible import save_legibly

_GROUPS = {"F1": "Females I", "F2": "Each sex, II", "M3": "Males III"}
_TIME, _AGE, _DENSITY = "Time (years)", "Age (years)", "Individuals per year of age"


def draw(age: Path, age_sex: Path, figures: list[Path]) -> None:
    one, three = read_record(age, Ages), read_record(age_sex, AgesAndSexes)
    grids = {name: density.grid for name, density in three.densities.items()}
    final = {name: grid.density[-1] for name, grid in grids.items()}
    save_legibly(
        figures,
        {
            "figure_2_1": lambda: _characteristics(one.parameters["a_m"]),
            "figure_2_2": lambda: _fixed_ages(one),
            "figure_2_3": lambda: _growth_surface(one.published.grid),
            "murray": lambda: _murray(one.long),
            "figure_3_1": lambda: _totals(three),
            "figure_3_2": lambda: _by_group(three.totals.t, three.cohort),
            "figure_3_3": lambda: _surfaces(grids),
            "figure_3_4": lambda: _by_group(grids["F1"].ages, final),
            "figure_3_5": lambda: _groups_at_ages(three.densities),
            "survival_sweep": lambda: _sweep(three),
        },
    )


def _characteristics(end: float) -> Figure:
    figure, (axes,) = panels(height=2.6)
    for x in np.linspace(0, end, 8)[1:-1]:
        axes.plot([0, end - x], [x, end], color=Style.BLUE, label="Alive at the start, $a > t$")
        axes.plot([x, end], [0, end - x], "--", color=Style.VERMILION, label="Born later, $a < t$")
    axes.plot([0, end], [0, end], color=Style.GREY, label="$a = t$")
    axes.set(xlabel=_TIME, ylabel=_AGE, xlim=(0, end), ylim=(0, end), aspect="equal")
    legend_below(figure)
    return figure


def _ages(axes: Axes, sampled: Sampled, dashes: Sequence[str] = Style.DASHES) -> None:
    for (age, density), dash in zip(sampled.at_age.items(), cycle(dashes)):
        axes.plot(sampled.times, density, dash, linewidth=1, label=f"Age {age}")
    axes.set(xlabel=_TIME, yscale="log")


def _fixed_ages(found: Ages) -> Figure:
    figure, (axes,) = panels(height=3.2)
    _ages(axes, found.converged, "-")
    coarse = found.published
    for (age, density), colour in zip(coarse.at_age.items(), Style.COLOURS, strict=False):
        axes.plot(coarse.times, density, ".", color=colour, ms=4, label=f"_(2.16), age {age}")
    axes.set_ylabel(_DENSITY)
    legend_below(figure, 5)
    return figure


def _surface(axes: Axes3D, grid: Grid, heights: Array, label: str) -> None:
    times, ages = np.meshgrid(grid.times, grid.ages, indexing="ij")
    axes.plot_surface(ages, times, heights, cmap="viridis", rstride=1, cstride=1, rasterized=True)
    record_field(axes, "density", times, ages, grid.density)
    axes.set(xlabel=_AGE, ylabel=_TIME, zlabel=label)
    axes.view_init(25, -35)
    axes.set_box_aspect(None, zoom=0.92)


def _growth_surface(grid: Grid) -> Figure:
    figure, (axes,) = panels(height=3.4, subplot_kw={"projection": "3d"})
    _surface(axes, grid, np.log10(grid.density), r"$\log_{10}$ density")
    return figure


def _surfaces(grids: dict[str, Grid]) -> Figure:
    figure, axes = panels(1, 3, height=2.4, subplot_kw={"projection": "3d"})
    for panel, grid in zip(axes, grids.values(), strict=True):
        _surface(panel, grid, np.log10(grid.density), "")
        panel.set(xlabel="$a$", ylabel="$t$")
        panel.tick_params(pad=-2, labelsize=8)
        panel.xaxis.labelpad = panel.yaxis.labelpad = -4
        _few_ticks(panel)
    figure.supylabel(r"$\log_{10}$ density", size="medium")
    title_panels(axes, *_GROUPS.values())
    return figure


def _few_ticks(axes: Axes3D) -> None:
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_major_locator(MaxNLocator(3, integer=True))


def _murray(long: LongRun) -> Figure:
    figure, (rate, shape) = panels(1, 2)
    rate.plot(long.times, long.growth, label="Computed")
    rate.plot([0, long.times[-1]], [long.lotka_rate] * 2, "--", label="Lotka's theory")
    rate.set(xlabel=_TIME, ylabel="Growth rate of births (1/year)")
    shape.plot(long.ages, long.profile, label="Computed")
    shape.plot(long.ages, long.stable_profile, "--", label="Lotka's theory")
    shape.set(xlabel=_AGE, ylabel="Density relative to births", yscale="log")
    title_panels([rate, shape], "Growth rate", "Final age profile")
    legend_below(figure)
    return figure


def _totals(found: AgesAndSexes) -> Figure:
    figure, (short, long) = panels(1, 2)
    for (name, label), colour, dash in zip(
        _GROUPS.items(), Style.COLOURS, Style.DASHES, strict=False
    ):
        for axes, run in ((short, found.totals), (long, found.long)):
            axes.plot(run.t, run.groups[name], dash, color=colour, label=label)
        coarse = found.published
        short.plot(
            coarse.t,
            coarse.groups[name],
            "o",
            color=colour,
            mfc="white",
            mew=0.5,
            ms=3,
            markevery=4,
            label=f"_trapezoid, {name}",
        )
        long.plot(found.long.t[-1], found.steady[name], "<", c=Style.GREY, label="Closed form")
    short.set(xlabel=_TIME, ylabel="Individuals", yscale="log")
    long.set(xlabel=_TIME, ylabel="Individuals", yscale="log")
    title_panels([short, long], "The thesis's run", "To the steady state")
    legend_below(figure)
    return figure


def _by_group(ages: Array, densities: dict[str, Array]) -> Figure:
    figure, (axes,) = panels(height=2.5)
    for (name, label), dash in zip(_GROUPS.items(), Style.DASHES, strict=False):
        axes.plot(ages, densities[name], dash, label=label)
    axes.set(xlabel=_AGE, ylabel=_DENSITY, yscale="log")
    legend_below(figure)
    return figure


def _groups_at_ages(densities: dict[str, Sampled]) -> Figure:
    figure, axes = panels(1, 3, height=3.2, sharey=True)
    for panel, sampled in zip(axes, densities.values(), strict=True):
        _ages(panel, sampled)
    axes[0].set_ylabel(_DENSITY)
    title_panels(axes, *_GROUPS.values())
    legend_below(figure, 6)
    return figure


def _sweep(found: AgesAndSexes) -> Figure:
    figure, (axes,) = panels(height=2.6)
    survivals = [run.survival for run in found.sweep]
    levels = {run.survival: run.steady["F1"] for run in found.sweep}
    # The closed form is linear in S on either side of the threshold.
    axes.plot(*np.transpose(sorted((levels | {found.threshold: 0}).items())), label="Closed form")
    axes.plot(survivals, [run.totals.F1[-1] for run in found.sweep], "o", label="Long run")
    axes.axhline(found.totals.F1[0], color=Style.GREY, ls="--", label="Initial number")
    axes.axvline(found.threshold, color=Style.GREY, ls=":", label="Persistence threshold")
    axes.set(xlabel="Hatchling survival $S$", ylabel="Steady number of females I")
    legend_below(figure)
    return figure
