"""The measured orders, and Daphnia's dynamics."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from cohorta.files import read_columns
from cohorta.study import (
    Cell,
    Column,
    Style,
    Table,
    legend_below,
    panels,
    save_figures,
    title_panels,
    write_tables,
)
from workflow.scripts.ebt.convergence import observed_orders

_SCHEMES = {
    "upwind": "Upwind",
    "characteristic": "EBT of chapter 3, Heun",
    "ebt2": "Second-order EBT, Heun",
    "ebt3": "Third-order EBT, RK4",
}
_MEASURES = {
    "total": "Total",
    "flat": "Flat, to the density",
    "flat_lumped": "Flat, to its cohorts",
}


def draw(errors: Path, series: Path, tables: list[Path], figures: list[Path]) -> None:
    measured = read_columns(errors)
    schemes = {label: _rows(measured, "scheme", name) for name, label in _SCHEMES.items()}
    write_tables(tables, {"orders": _order_table(schemes)})
    drawings = {
        "orders": lambda: _orders(schemes),
        "daphnia_dynamics": lambda: _dynamics(read_columns(series)),
    }
    save_figures(figures, drawings)


def _rows(table: dict[str, Any], key: str, value: str) -> dict[str, Any]:
    return {name: column[table[key] == value] for name, column in table.items()}


def _order_table(schemes: dict[str, Any]) -> Table:
    columns = [Column("scheme", "Scheme"), *(Column(k, h, ".2f") for k, h in _MEASURES.items())]
    rows: list[list[Cell]] = [
        [label, *(observed_orders(errors[key], errors["width"])[-1] for key in _MEASURES)]
        for label, errors in schemes.items()
    ]
    return Table("Orders of convergence between the two finest settings", columns, rows)


def _orders(schemes: dict[str, Any]) -> Figure:
    figure, axes = panels(1, 3, height=3.3, sharey=True)
    for panel, key in zip(axes, _MEASURES, strict=True):
        for (label, errors), marker in zip(schemes.items(), Style.MARKERS, strict=False):
            panel.loglog(errors["width"], errors[key], marker=marker, label=label)
        panel.set_xscale("log", base=2)
        panel.set_xlabel("Cohort or cell width")
    axes[0].set_ylabel("Error")
    title_panels(axes, *_MEASURES.values())
    legend_below(figure, 2)
    return figure


def _dynamics(series: dict[str, Any]) -> Figure:
    figure, axes = panels(3, 2, height=5.6, sharex=True)
    for column, name in enumerate(("stated", "as_run")):
        run = _rows(series, "parameters", name)
        daphnia, algae, gap = axes[column::2]
        for panel, key, label in ((daphnia, "total", "Daphnia"), (algae, "S", "Algae (cells/ml)")):
            exact = run[f"{key}_moments"]
            panel.plot(run["t"], exact, color=Style.SKY, linewidth=2.4, label="Moment equations")
            panel.plot(run["t"], run[key], color=Style.BLACK, linewidth=0.6, label=_SCHEMES["ebt3"])
            panel.set_ylabel(label)
        error = np.abs(run["total"] - run["total_moments"])
        gap.semilogy(run["t"][1:], error[1:], color=Style.BLACK, linewidth=0.6, label="_difference")
        gap.set(xlabel="Time (days)", ylabel="Difference in Daphnia")
    title_panels(axes[:2], "Parameters of Table 7", "Parameters of the appendix")
    legend_below(figure, 2)
    return figure
