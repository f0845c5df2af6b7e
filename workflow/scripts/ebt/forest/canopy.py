"""The light that each crown receives, at the cost of one sort and one pass per crown.

The share of a crown above z is a quadratic in z^eta (N17), so three running sums over the taller
plants give the leaf area above any height.
"""

import numpy as np
from numpy.typing import NDArray

from cohorta import Formulas, compile_formula, kernel
from cohorta.study import Array

_BLOCK = 64  # crowns at a time, so that their nodes stay in the processor's cache


class Canopy:
    def __init__(self, model: Formulas, trapezoids: int) -> None:
        self._eta = model.parameters["eta"]
        # Every crown has the same shape, so the rule for one serves all.
        shares, height = np.linspace(0, 1, trapezoids + 1), model.evaluate("h", x=1)
        self._weights = model.evaluate("q", x=1, z=shares * height) * height / trapezoids
        self._weights[[0, -1]] /= 2
        self._levels = shares**self._eta
        self._per_leaf = compile_formula(model, "A_lf", "L")  # N12 and N16

    def assimilation(self, height: Array, leaf_area: Array) -> Array:
        """Each cohort's mean assimilation per leaf area, given its height and whole leaf area."""
        rank, mean = np.argsort(height, kind="stable"), np.empty(height.size)
        tops = height[rank] ** self._eta
        sums, first = _sums(tops, leaf_area[rank]), np.zeros(self._levels.size, dtype=np.uint64)
        for start in range(0, height.size, _BLOCK):
            shade = _shade(self._levels, tops, sums, first, start, min(start + _BLOCK, height.size))
            mean[rank[start : start + _BLOCK]] = self._per_leaf(shade) @ self._weights
        return mean


@kernel("f8[:, ::1](f8[::1], f8[::1])")
def _sums(tops: Array, leaf_area: Array) -> Array:
    """The quadratic's coefficients, summed over each crown and all taller ones."""
    sums = np.zeros((3, tops.size + 1))
    for i in range(tops.size - 1, -1, -1):
        sums[0, i] = sums[0, i + 1] + leaf_area[i]
        sums[1, i] = sums[1, i + 1] - 2 * leaf_area[i] / tops[i]
        sums[2, i] = sums[2, i + 1] + leaf_area[i] / tops[i] ** 2
    return sums


@kernel("f8[:, ::1](f8[::1], f8[::1], f8[:, ::1], u8[::1], i8, i8)")
def _shade(
    levels: Array, tops: Array, sums: Array, first: NDArray[np.uint64], start: int, stop: int
) -> Array:
    """The leaf area above each node of the crowns from `start` to `stop`.

    `tops` are the rising heights, `levels` the nodes' shares of them: both to the power eta. A node
    rises from crown to crown, so the `first` plant above it only moves forward.
    """
    shade = np.empty((stop - start, levels.size))
    for i in range(start, stop):
        for j in range(levels.size):
            level, above = levels[j] * tops[i], first[j]
            while tops[above] < level:  # it stops at the crown itself, at the latest
                above += np.uint64(1)
            first[j] = above
            shade[i - start, j] = sums[0, above] + level * (sums[1, above] + level * sums[2, above])
    return shade
