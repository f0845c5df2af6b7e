"""Saving the report's figures with no type under 7 pt."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from matplotlib import _mathtext
from matplotlib.figure import Figure

from cohorta.study import save_figures


def save_legibly(paths: Sequence[Path], drawings: Mapping[str, Callable[[], Figure]]) -> None:
    """Exponents of 9 pt labels would be 6.3 pt, and Matplotlib has no public setting for them.

    It is not in the house style, which would change the pictures that users guard.
    """
    usual, _mathtext.SHRINK_FACTOR = _mathtext.SHRINK_FACTOR, 7 / 9
    try:
        save_figures(paths, drawings)
    finally:
        _mathtext.SHRINK_FACTOR = usual
