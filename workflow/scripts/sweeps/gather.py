"""A sweep's batches as one table and one figure."""

from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cohorta import Model, load_model
from cohorta.study import (
    Array,
    Column,
    Style,
    Table,
    legend_below,
    literal,
    panels,
    read_record,
    record_field,
    write_tables,
)
from workflow.scripts.legible import save_legibly
from workflow.scripts.sweeps.records import HopfCurve, Measured
from workflow.scripts.sweeps.settings import Sweep


def gather(
    settings: Sweep,
    model: Path,
    batches: list[Path],
    curve: list[Path],
    tables: list[Path],
    figures: list[Path],
) -> None:
    rows = sorted(row for path in batches for row in read_record(path, Measured).rows)
    keys = [*settings.grid, f"{settings.measure.statistic}_{settings.measure.of}"]
    table = Table("A parameter sweep", [Column(key, key) for key in keys], rows)
    write_tables(tables, {tables[0].stem: table})
    curves = [read_record(path, HopfCurve) for path in curve]
    swept = load_model(model)
    save_legibly(figures, {figures[0].stem: lambda: _draw(settings, swept, np.array(rows), curves)})


def _draw(sweep: Sweep, model: Model, rows: Array, curves: list[HopfCurve]) -> Figure:
    def label(name: str) -> str:
        known = model.labels.get(name)
        if known is None:
            return literal(name)
        text = f"{known.description}, {name}" if known.description else name
        return literal(text + (f" ({known.unit})" if known.unit else ""))

    figure, (axes,) = panels(height=3.4)
    names, measure = list(sweep.grid), sweep.measure
    measured = f"{label(measure.of)}: {measure.statistic}"
    if len(names) == 1:
        axes.plot(*rows.T, label=f"_{measure.statistic}")
        axes.set(xlabel=label(names[0]), ylabel=measured)
        return figure
    x, y, z = rows.T.reshape(3, *(axis.points for axis in sweep.grid.values()))
    figure.colorbar(axes.pcolormesh(x, y, z, cmap="Blues", rasterized=True), label=measured)
    record_field(axes, measure.statistic, x, y, z)
    axes.set(xlabel=label(names[0]), ylabel=label(names[1]))
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())  # the curve may leave the grid
    for curve in curves:
        axes.plot(
            curve.first, curve.second, color=Style.VERMILION, linewidth=2, label="Hopf bifurcation"
        )
    for (name, place), marker in zip(sweep.marks.items(), cycle(Style.MARKERS)):
        axes.plot(*place, marker, color=Style.BLACK, mfc="white", ms=7, label=literal(name))
    if curves or sweep.marks:
        legend_below(figure)
    return figure
