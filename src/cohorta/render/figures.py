"""The one figure style, and saving a figure as PDF, PNG and the data that it plots."""

import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from cohorta.files import write_bytes, write_rows

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK, GREY = "#E69F00", "#56B4E9", "#000000", "#8A8A8A"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P")

WIDTH = 6.3  # inches: the text width of an A4 page
DPI = 170
TIMING = "timing"
"""The `gid` of a line whose x values are CPU seconds, which differ from run to run."""

STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "xtick.major.width": 0.7,
    "ytick.major.width": 0.7,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.columnspacing": 1.4,
    "image.cmap": "viridis",
    "pdf.fonttype": 42,
}


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.0, **options: Any
) -> tuple[Figure, list[Any]]:
    """A text-width figure and its axes, row by row. Call it from a drawing being saved."""
    figure = Figure(figsize=(WIDTH, height), dpi=DPI, layout="constrained")
    FigureCanvasAgg(figure)
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def title_panels(axes: Sequence[Any], *titles: str) -> None:
    for index, (panel, title) in enumerate(zip(axes, titles, strict=True)):
        panel.set_title(f"({chr(ord('a') + index)}) {title}")


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend under all the panels, where it can hide no data."""
    handles: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    figure.legend([*handles.values()], [*handles], loc="outside lower center", ncols=columns)


def literal(text: str) -> str:
    """A user's text as a label: never mathematics, and never hidden for a leading underscore."""
    return re.sub(r"^_", " _", text.replace("$", r"\$"))


def record(axes: Any, series: str, x: Any, y: Any, z: Any) -> None:
    """Put a surface's or a field's values into the figure's CSV; lines and bars need no call."""
    axes.__dict__.setdefault("recorded", []).append((series, *np.broadcast_arrays(x, y, z)))


def save_figures(paths: Sequence[Path], drawings: Mapping[str, Callable[[], Figure]]) -> None:
    """Draw and save each figure into the folder of a rule's outputs."""
    for name, draw in drawings.items():
        save_figure(paths[0].parent, name, draw)


def save_figure(folder: Path, name: str, draw: Callable[[], Figure]) -> None:
    with mpl.rc_context():
        mpl.rcdefaults()  # a user's matplotlibrc must not change the outputs
        mpl.rcParams.update(STYLE)
        figure = draw()
        timed = [line for axes in figure.axes for line in axes.lines if line.get_gid() == TIMING]
        header = ["panel", "series", "x", "y", "z", "cpu_seconds"]
        rows = list(_plotted(figure))
        used = [i for i in range(len(header)) if i < 4 or any(r[i] is not None for r in rows)]
        write_rows(
            folder / f"{name}.csv", [header[i] for i in used], ([r[i] for i in used] for r in rows)
        )
        figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
        figure.set_layout_engine(None)  # or each format would be laid out, and drawn, twice
        _export(figure, folder / f"{name}.png", {"Software": None})
        _export(figure, folder / f"{name}.pdf", {"CreationDate": None, "Creator": None})
        if timed:
            for line in timed:
                line.set_visible(False)
            _export(figure, folder / f"{name}.untimed.png", {"Software": None})


def _export(figure: Figure, path: Path, metadata: dict[str, None]) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=path.suffix[1:], metadata=metadata)
    write_bytes(path, buffer.getvalue())


def _plotted(figure: Figure) -> Iterator[tuple[Any, ...]]:
    """Rows of panel, series, x, y, z and CPU seconds, read from the artists themselves."""
    for index, axes in enumerate(figure.axes):
        panel = chr(ord("a") + index)
        for number, line in enumerate(axes.lines, 1):
            if line.get_transform() is not axes.transData:
                continue  # a rule across the panel
            series = _series(line, f"line {number}")
            for x, y in np.asarray(line.get_xydata()).tolist():
                if line.get_gid() == TIMING:
                    yield panel, series, None, y, None, x
                elif np.isfinite(x + y):
                    yield panel, series, x, y, None, None
        for number, bars in enumerate(axes.containers, 1):
            series = _series(bars, f"bars {number}")
            for bar in bars:
                yield panel, series, bar.get_center()[0], bar.get_height(), None, None
        for series, *values in getattr(axes, "recorded", ()):
            for point in zip(*(v.ravel().tolist() for v in values), strict=True):
                yield panel, series, *point, None


def _series(artist: Any, fallback: str) -> str:
    """A label that starts with an underscore names the data without entering the legend."""
    label = artist.get_label()
    if re.fullmatch(r"_(child|container)\d+", label):
        return fallback
    return re.sub(r"(?<!\\)\$", "", label.lstrip("_")).replace(r"\$", "$")
