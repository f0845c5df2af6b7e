"""The light that each crown receives, at the cost of one sort and one pass per crown.

The share of a crown above z is a quadratic in z^eta (N17), so three running sums over the taller
plants give the leaf area above any height.
"""

import numpy as np
import sympy

from cohorta.models.codegen import indented, statements
from cohorta.models.intrinsics import call_address
from cohorta.models.kernels import generated_kernel, kernel
from cohorta.models.model import Array, Formulas

_ARGUMENTS = {"nodes": "int64"} | dict.fromkeys(
    ("parameters", "shade", "weights", "mean"), "CPointer(float64)"
)


class Canopy:
    def __init__(self, model: Formulas, trapezoids: int) -> None:
        self._eta, self._parameters = model.parameters["eta"], model.parameter_values
        # Every crown has the same shape, so the rule for one serves all.
        shares, height = np.linspace(0, 1, trapezoids + 1), model.evaluate("h", x=1)
        self._weights = model.evaluate("q", x=1, z=shares * height) * height / trapezoids
        self._weights[[0, -1]] /= 2
        self._levels = shares**self._eta
        self._address = _crown_kernel(model)

    def assimilation(self, height: Array, leaf_area: Array) -> Array:
        """Each cohort's mean assimilation per leaf area, given its height and whole leaf area."""
        rank, mean = np.argsort(height, kind="stable"), np.empty(height.size)
        rule = (self._parameters, self._levels, self._weights)
        mean[rank] = _sweep(self._address, *rule, height[rank] ** self._eta, leaf_area[rank])
        return mean


def _crown_kernel(model: Formulas) -> int:
    """The model's leaf assimilation (N12, N16), summed over the nodes of one crown."""
    names = {symbol: f"parameters[{i}]" for i, symbol in enumerate(model.parameter_symbols)}
    weight = sympy.Symbol("#weight")
    names |= {sympy.Symbol("L"): "shade[j]", weight: "weights[j]"}
    term = statements([("total +=", weight * model.definitions["A_lf"].expr)], names)
    body = ["total = 0.0", "for j in range(nodes):", *indented(term), "mean[0] = total"]
    return generated_kernel(_ARGUMENTS, body)


@kernel("f8[::1](i8, f8[::1], f8[::1], f8[::1], f8[::1], f8[::1])")
def _sweep(
    address: int, parameters: Array, levels: Array, weights: Array, tops: Array, leaf_area: Array
) -> Array:
    """`tops` are the rising heights, `levels` the nodes' shares of them: both to the power eta."""
    crowns, nodes = tops.size, levels.size
    sums = np.zeros((3, crowns + 1))
    for i in range(crowns - 1, -1, -1):
        sums[0, i] = sums[0, i + 1] + leaf_area[i]
        sums[1, i] = sums[1, i + 1] - 2 * leaf_area[i] / tops[i]
        sums[2, i] = sums[2, i + 1] + leaf_area[i] / tops[i] ** 2
    # A node rises from crown to crown, so the first plant above it only moves forward.
    first = np.zeros(nodes, dtype=np.uint64)
    shade, mean = np.empty(nodes), np.empty(crowns)
    for i in range(crowns):
        for j in range(nodes):
            level, above = levels[j] * tops[i], first[j]
            while tops[above] < level:  # it stops at the crown itself, at the latest
                above += np.uint64(1)
            first[j] = above
            shade[j] = sums[0, above] + level * (sums[1, above] + level * sums[2, above])
        call_address(address, (nodes, parameters, shade, weights, mean[i:]))
    return mean
