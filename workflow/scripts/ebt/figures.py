"""Figure 1, efficiency: as published, and like for like."""

from pathlib import Path

from matplotlib.figure import Figure

from cohorta.study import (
    Array,
    Style,
    legend_below,
    panels,
    read_record,
)
from workflow.scripts.ebt.records import (
    AgeErrors,
    FairErrors,
    Timing,
    UpwindErrors,
)
from workflow.scripts.legible import save_legibly


def draw(
    ebt: Path,
    ebt_timing: Path,
    upwind: Path,
    upwind_timing: Path,
    fair: Path,
    figures: list[Path],
) -> None:
    train, train_time = read_record(ebt, AgeErrors), read_record(ebt_timing, Timing)
    grids, schemes = read_record(upwind, UpwindErrors), read_record(fair, FairErrors)
    seconds = read_record(upwind_timing, Timing).cpu_seconds[grids.halved]
    upwind_label = r"Upwind, $\Delta t = \Delta a / 2$"
    published = {
        upwind_label: (seconds, grids.cell[grids.halved]),
        "EBT, Euler": (train_time.cpu_seconds, train.error_cohort_as_run),
    }
    fairly = {upwind_label: (seconds, grids.total[grids.halved])}
    for name, label in (("ebt2", "Second-order EBT, Heun"), ("ebt3", "Third-order EBT, RK4")):
        rows = schemes.scheme == name
        fairly[label] = (schemes.cpu_seconds[rows], schemes.max_error_p[rows])
    save_legibly(
        figures,
        {
            "figure_1": lambda: _efficiency(published, "Largest error in a cell's count"),
            "figure_1_like_for_like": lambda: _efficiency(fairly, "Largest error in the total"),
        },
    )


def _efficiency(curves: dict[str, tuple[Array, Array]], error: str) -> Figure:
    figure, (axes,) = panels(height=2.9)
    for (label, points), marker in zip(curves.items(), Style.MARKERS, strict=False):
        axes.loglog(*points, marker=marker, label=label, gid=Style.TIMING)
    # Fixed limits keep the frame the same on every machine.
    axes.set(xlabel="CPU time (s)", ylabel=error, xlim=(3e-5, 2))
    legend_below(figure, 3)
    return figure
