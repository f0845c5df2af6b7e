"""The workflow's rules as a layered graph."""

import textwrap
from graphlib import TopologicalSorter
from pathlib import Path

from matplotlib.figure import Figure

from cohorta.render.figures import BLUE, GREY, panels, save_figures
from cohorta.render.settings import Graph


def draw(settings: Graph, figures: list[Path]) -> None:
    save_figures(figures, {figures[0].stem: lambda: _layered(settings.needs)})


def _layered(needs: dict[str, list[str]]) -> Figure:
    depth: dict[str, int] = {}
    for name in TopologicalSorter(needs).static_order():
        depth[name] = 1 + max((depth[other] for other in needs[name]), default=-1)
    layers = [sorted(n for n in needs if depth[n] == d) for d in range(max(depth.values()) + 1)]
    place = {
        n: (d, -(i + 0.5) / len(layer))
        for d, layer in enumerate(layers)
        for i, n in enumerate(layer)
    }
    figure, (axes,) = panels(height=min(7.5, 1 + 0.3 * max(map(len, layers))))
    box = {"boxstyle": "round", "facecolor": "white", "edgecolor": BLUE, "linewidth": 0.6}
    for name, (x, y) in place.items():
        axes.text(
            x,
            y,
            textwrap.fill(name.replace("_", " "), 16),
            ha="center",
            va="center",
            fontsize=6.5,
            bbox=box,
            in_layout=False,
        )
        for other in needs[name]:
            start, level = place[other]
            axes.plot(
                [start, x], [level, y], color=GREY, linewidth=0.5, label=f"_{other} to {name}"
            )
    axes.set(xlim=(-0.5, len(layers) - 0.6), ylim=(-1, 0))
    axes.set_axis_off()
    return figure
