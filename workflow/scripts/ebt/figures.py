"""Figure 1, efficiency: as published, and like for like."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from cohorta.files import read_columns
from cohorta.study import Style, legend_below, panels, save_figures


def draw(
    ebt: Path,
    ebt_timing: Path,
    upwind: Path,
    upwind_timing: Path,
    fair: Path,
    figures: list[Path],
    untimed: list[Path],
) -> None:
    train, schemes = read_columns(ebt) | read_columns(ebt_timing), read_columns(fair)
    grids = read_columns(upwind) | read_columns(upwind_timing)
    halved = {key: column[grids["dt"] == grids["da"] + 1] for key, column in grids.items()}
    upwind_label = r"Upwind, $\Delta t = \Delta a / 2$"
    published = {
        upwind_label: (halved["cpu_seconds"], halved["cell"]),
        "EBT, Euler": (train["cpu_seconds"], train["error_cohort_as_run"]),
    }
    fairly = {upwind_label: (halved["cpu_seconds"], halved["total"])}
    for name, label in (("ebt2", "Second-order EBT, Heun"), ("ebt3", "Third-order EBT, RK4")):
        rows = schemes["scheme"] == name
        fairly[label] = (schemes["cpu_seconds"][rows], schemes["max_error_p"][rows])
    save_figures(
        figures,
        {
            "figure_1": lambda: _efficiency(published, "Largest error in a cell's count"),
            "figure_1_like_for_like": lambda: _efficiency(fairly, "Largest error in the total"),
        },
    )


def _efficiency(curves: dict[str, tuple[Any, Any]], error: str) -> Figure:
    figure, (axes,) = panels(height=3.3)
    for (label, points), marker in zip(curves.items(), Style.MARKERS, strict=False):
        axes.loglog(*points, marker=marker, label=label, gid=Style.TIMING)
    # Fixed limits keep the frame the same on every machine.
    axes.set(xlabel="CPU time (s)", ylabel=error, xlim=(1e-5, 10))
    legend_below(figure, 3)
    return figure
