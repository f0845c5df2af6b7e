"""A sweep's batches as one table and one figure."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from cohorta.files import read_columns, write_rows
from cohorta.models.model import Label, Model
from cohorta.models.reader import load_model
from cohorta.render.figures import VERMILION, literal, panels, record, save_figures
from cohorta.sweeps.settings import Sweep


def gather(
    settings: Sweep,
    model: Path,
    batches: list[Path],
    curve: list[Path],
    table: Path,
    figures: list[Path],
) -> None:
    parts = [read_columns(path) for path in batches]
    rows = sorted(row for part in parts for row in np.transpose([*part.values()]).tolist())
    write_rows(table, list(parts[0]), rows)
    curves = [read_columns(path) for path in curve]
    swept = load_model(model)
    save_figures(figures, {figures[0].stem: lambda: _draw(settings, swept, np.array(rows), curves)})


def _draw(sweep: Sweep, model: Model, rows: Any, curves: list[dict[str, Any]]) -> Figure:
    def label(name: str) -> str:
        known = model.labels.get(name, Label())
        text = f"{known.description}, {name}" if known.description else name
        return literal(text + (f" ({known.unit})" if known.unit else ""))

    figure, (axes,) = panels(height=3.8)
    names, measure = list(sweep.grid), sweep.measure
    measured = f"{label(measure.of)}: {measure.statistic}"
    if len(names) == 1:
        axes.plot(*rows.T, label=f"_{measure.statistic}")
        axes.set(xlabel=label(names[0]), ylabel=measured)
        return figure
    x, y, z = rows.T.reshape(3, *(axis.points for axis in sweep.grid.values()))
    figure.colorbar(axes.pcolormesh(x, y, z, cmap="Blues", rasterized=True), label=measured)
    record(axes, measure.statistic, x, y, z)
    axes.set(xlabel=label(names[0]), ylabel=label(names[1]))
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())  # the curve may leave the grid
    for curve in curves:
        axes.plot(*curve.values(), color=VERMILION, linewidth=2, label="Hopf bifurcation")
        axes.legend(loc="lower left")
    return figure
