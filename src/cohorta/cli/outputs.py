"""The table and figure that `simulate` writes with `--out`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cohorta.arrays import Array
from cohorta.files import write_columns
from cohorta.render.figures import literal, panels, save_figure

_MOST_PANELS = 12
_MOST_POINTS = 5000


def write_series(out: Path, times: Array, series: Mapping[str, Array], time_unit: str) -> None:
    write_columns(out / "series.csv", {"t": times, **series})

    def draw() -> Figure:
        names = list(series)[:_MOST_PANELS]
        figure, axes = panels(len(names), height=1.2 + 1.3 * len(names), sharex=True)
        shown = np.linspace(0, len(times) - 1, min(len(times), _MOST_POINTS)).astype(int)
        for panel, name in zip(axes, names, strict=True):
            panel.plot(times[shown], series[name][shown], label=literal(name))
            panel.set_ylabel(literal(name))
        axes[-1].set_xlabel(literal(f"Time ({time_unit})" if time_unit else "Time"))
        return figure

    save_figure(out, "figure", draw)
