"""Guarding every table and figure against its baseline. `accept` stores new baselines."""

import gzip
import io
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

from cohorta.files import write_bytes

RESULTS, BASELINES = Path("results"), Path("tests/regression/baselines")
RELATIVE = 1e-5
FLOOR = 1e-8
"""Of a column's largest value: below it, differences are rounding."""
SHADE = 48
PIXELS = 20
"""An image differs if more than this many pixels move by more than `SHADE` out of 255."""


def guarded(results: Path) -> list[Path]:
    """Each table's and figure's data, and each figure's image, relative to `results`."""
    paths = [*results.glob("tables/*/*.csv"), *results.glob("figures/*/*.csv")]
    paths += [
        p for p in results.glob("figures/*/*.png") if not p.with_suffix(".untimed.png").exists()
    ]
    return sorted(path.relative_to(results) for path in paths)


def baseline_of(name: Path, baselines: Path) -> Path:
    return baselines / (f"{name}.gz" if name.suffix == ".csv" else name)


def accept(results: Path, baselines: Path) -> None:
    """Store what differs or is new, and drop baselines of outputs that are gone."""
    wanted = {baseline_of(name, baselines): name for name in guarded(results)}
    for path in [p for p in baselines.rglob("*") if p.is_file() and p not in wanted]:
        path.unlink()
    for path, name in wanted.items():
        if not difference(name, results, baselines):
            continue
        if name.suffix == ".csv":
            text = _data(results / name).to_csv(index=False, float_format="%.8g")
            write_bytes(path, gzip.compress(text.encode(), mtime=0))
        else:
            _save(_image(results / name), path)


def difference(name: Path, results: Path, baselines: Path) -> str:
    """How an output differs from its baseline, or nothing. An image leaves a diff to look at."""
    if not (baseline := baseline_of(name, baselines)).exists():
        return "no baseline"
    if name.suffix == ".csv":
        return _data_difference(_data(results / name), _data(baseline))
    ours, theirs = _image(results / name), np.asarray(Image.open(baseline))
    if ours.shape != theirs.shape:
        return "the image's size changed"
    moved = np.abs(ours.astype(int) - theirs).max(axis=2) > SHADE
    if moved.sum() <= PIXELS:
        return ""
    marked = np.where(moved[..., None], (255, 0, 0), 191 + ours // 4).astype(np.uint8)
    _save(np.vstack([theirs, ours, marked]), diff := results / "regression" / name)
    return f"{moved.sum()} pixels changed; see {diff}"


def _data(path: Path) -> Any:
    frame = pd.read_csv(path, low_memory=False)
    return frame.loc[:, ~frame.columns.str.startswith("cpu")]


def _data_difference(ours: Any, theirs: Any) -> str:
    if list(ours) != list(theirs) or len(ours) != len(theirs):
        return "the columns or the number of rows changed"
    for column in ours:
        new, old = ours[column], theirs[column]
        if pd.api.types.is_numeric_dtype(new) and pd.api.types.is_numeric_dtype(old):
            same = np.isclose(new, old, RELATIVE, FLOOR * old.abs().fillna(0).max(), equal_nan=True)
        else:
            a, b = (pd.to_numeric(cells, errors="coerce") for cells in (new, old))
            same = (new.fillna("") == old.fillna("")).to_numpy() | np.isclose(a, b, RELATIVE, 0)
        if not same.all():
            row = int(np.argmin(same))
            return f"{column}, row {row + 1}: {new[row]} against {old[row]}"
    return ""


def _image(path: Path) -> Any:
    """At half size, which keeps the baselines small and forgives antialiasing."""
    return np.asarray(Image.open(path).convert("RGB").reduce(2))


def _save(pixels: Any, path: Path) -> None:
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "png", optimize=True)
    write_bytes(path, buffer.getvalue())


if __name__ == "__main__":
    if sys.argv[1:] != ["accept"]:
        sys.exit("Usage: python -m cohorta.pipeline.regression accept")
    accept(RESULTS, BASELINES)
