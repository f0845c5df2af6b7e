"""The tables and the figure that `simulate` writes with `--out`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cohorta.arrays import Array
from cohorta.files import write_columns, write_rows
from cohorta.models.model import Model, StructuredModel
from cohorta.render.figures import literal, panels, save_figure
from cohorta.solvers.population import Cohorts

_MOST_PANELS = 12
_MOST_POINTS = 5000


def write_simulation(
    out: Path,
    times: Array,
    series: Mapping[str, Array],
    shapes: Mapping[float, Cohorts],
    model: Model,
) -> None:
    write_columns(out / "series.csv", {"t": times, **series})
    if shapes:
        rows = [
            (time, size, count, density if np.isfinite(density) else None)
            for time, c in shapes.items()
            for size, count, density in zip(c.size, c.count, c.density, strict=True)
        ]
        write_rows(out / "distribution.csv", ["t", "size", "count", "density"], rows)
    else:
        (out / "distribution.csv").unlink(missing_ok=True)  # an earlier run's would mislead

    def draw() -> Figure:
        names = list(series)[:_MOST_PANELS]
        count = len(names) + bool(shapes)
        figure, axes = panels(count, height=1.2 + 1.3 * count)
        shown = np.linspace(0, len(times) - 1, min(len(times), _MOST_POINTS)).astype(int)
        for panel, name in zip(axes, names, strict=False):
            panel.plot(times[shown], series[name][shown], label=literal(name))
            panel.set_ylabel(literal(name))
            panel.tick_params(labelbottom=name == names[-1])
        unit = model.time_unit
        axes[len(names) - 1].set_xlabel(literal(f"Time ({unit})" if unit else "Time"))
        if isinstance(model, StructuredModel):
            _draw_distributions(axes[-1], shapes, model.size)
        return figure

    save_figure(out, "figure", draw)


def _draw_distributions(panel: Axes, shapes: Mapping[float, Cohorts], size: str) -> None:
    """Cohorts that pile up have no useful density, so each curve is a histogram on common bins."""
    sizes = np.concatenate([c.size[c.count > 1e-6 * c.count.sum()] for c in shapes.values()])
    low, high = (sizes.min(), sizes.max()) if sizes.size else (0.0, 1.0)
    wide = high > 1000 * low > 0 and np.median(sizes) < high / 30
    edges = (np.geomspace if wide else np.linspace)(low, high if high > low else low + 1, 101)
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(shapes)))
    for (time, cohorts), colour in zip(shapes.items(), colours, strict=True):
        width = np.nan_to_num(cohorts.count / np.maximum(cohorts.density, 1e-300)).clip(1e-100)
        below = ((edges[:, None] - cohorts.size) / width + 0.5).clip(0, 1) @ cohorts.count
        middles, density = (edges[1:] + edges[:-1]) / 2, np.diff(below) / np.diff(edges)
        panel.plot(middles, density, "-", color=colour, label=f"t = {time:g}")
    panel.set(xlabel=literal(size), ylabel="Density", xscale="log" if wide else "linear")
    heights = np.concatenate([line.get_ydata() for line in panel.lines])
    if (seen := heights[heights > 1e-6 * heights.max()]).size and seen.max() > 30 * np.median(seen):
        panel.set(yscale="log", ylim=(seen.min() / 2, seen.max() * 2))
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.4), ncols=5, frameon=False)
