"""The tables and figures that `demography` writes with `--out`."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from cohorta.files import write_columns, write_json, write_rows
from cohorta.render.figures import literal, panels, save_figure

_MOST_LABELS = 15


def write_demography(
    out: Path, result: dict[str, Any], scalars: dict[str, Any], stages: dict[str, list[Any]]
) -> None:
    names = result["stages"]
    write_json(out / "demography.json", result)
    write_rows(
        out / "summary.csv",
        ["quantity", "value", "undefined"],
        [(name, value, result["undefined"].get(name)) for name, value in scalars.items()],
    )
    write_columns(out / "stages.csv", stages)
    for key in ("matrix", "sensitivity", "elasticity"):
        if result[key]:
            rows = [[name, *row] for name, row in zip(names, result[key], strict=True)]
            write_rows(out / f"{key}.csv", ["to/from", *names], rows)
        else:
            (out / f"{key}.csv").unlink(missing_ok=True)  # an earlier run's would mislead
    if history := result.get("projection"):
        rows = [[step, sum(row), *row] for step, row in enumerate(history)]
        write_rows(out / "projection.csv", ["step", "total", *names], rows)
    else:
        (out / "projection.csv").unlink(missing_ok=True)
    save_figure(out, "figure", lambda: _draw_demography(result))


def _draw_demography(result: dict[str, Any]) -> Figure:
    history, names = result.get("projection"), result["stages"]
    figure, axes = panels(1, 3 if history else 2)
    ticks = range(0, len(names), -(-len(names) // _MOST_LABELS))
    for panel, key, label in (
        (axes[0], "stable_structure", "Share of the stable population"),
        (axes[1], "reproductive_value", "Reproductive value (first stage = 1)"),
    ):
        if result[key]:
            panel.bar(range(len(names)), result[key], label=key)
        else:
            panel.text(0.5, 0.5, "undefined", ha="center", transform=panel.transAxes)
        panel.set_xticks(ticks, [literal(names[tick][:24]) for tick in ticks], rotation=90)
        panel.set_ylabel(label)
    if history:
        axes[2].plot(np.sum(history, axis=1), label="total")
        axes[2].set(xlabel="Projection step", ylabel="Total population")
        axes[2].locator_params(axis="x", integer=True)
    return figure
