"""A model's rates and their exact derivatives, as functions of the state and free parameters."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import sympy
from numpy.typing import NDArray

from cohorta.arrays import Array
from cohorta.errors import InputError
from cohorta.models.model import OdeModel
from cohorta.models.recursion import deep_recursion
from cohorta.models.symbolic import Expr
from cohorta.solvers.equilibria import require_autonomous

Bounds = tuple[float, float]
Entries = dict[tuple[int, ...], Expr]


class Field:
    """f(z), where z holds the state and then the free parameters along its first axis."""

    @deep_recursion()
    def __init__(self, model: OdeModel, names: Sequence[str], bounds: Sequence[Bounds]) -> None:
        require_autonomous(model)
        model.with_parameters(dict.fromkeys(names, 0.0))  # refuses an unknown name
        if len(set(names)) < len(names):
            raise InputError(f"{model.source}: {names[0]} is varied twice. Name two parameters.")
        for name, (low, high) in zip(names, bounds, strict=True):
            if not -math.inf < low < high < math.inf:
                raise InputError(
                    f"{model.source}: the range of {name} is [{low:g}, {high:g}]. Give two finite "
                    "numbers, the smaller first."
                )
        self.model, self.names, self.size = model, tuple(names), len(model.state)
        self.bounds = np.array(bounds, dtype=float)
        self.widths = self.bounds[:, 1] - self.bounds[:, 0]
        free = {sympy.Symbol(name): sympy.Symbol(f"#free{i}") for i, name in enumerate(names)}
        self._symbols = (*model.state_symbols, *free.values())
        self._entries: Entries = {(i,): rate.xreplace(free) for i, rate in enumerate(model.rates)}
        self.rates = self._derivative(0)
        self.jacobian = self._derivative(1)

    @cached_property
    def hessian(self) -> Callable[[Array], Array]:
        return self._derivative(2)

    def cubic(self, z: Array) -> tuple[NDArray[np.int64], Array]:
        """The third derivatives in the state that are not zero: four rows of indices, values."""
        indices, function = self._cubic
        return indices, np.array(function(*z), dtype=float)

    def require_inside(self, values: Sequence[float]) -> None:
        for name, value, (low, high) in zip(self.names, values, self.bounds, strict=True):
            if not low - 1e-8 * (high - low) <= value <= high + 1e-8 * (high - low):
                raise InputError(
                    f"{self.model.source}: {name} = {value:g} lies outside its range [{low:g}, "
                    f"{high:g}]. Widen the range, or choose a value inside it."
                )

    def parameter_scale(self, values: Array) -> Array:
        """Each range's width, but less near zero, where a wide range hides its detail."""
        return np.minimum(self.widths, 2 * np.abs(values) + 0.1 * self.widths)

    def typical_sizes(self, z: Array) -> Array:
        """For each variable, the size below which its changes count absolutely."""
        initial, here = np.abs(self.model.initial_state), np.abs(z[: self.size])
        here = np.where(here > 1e-9 * (initial + (initial == 0) * here.max()), here, 0.0)
        sizes = np.where(initial * here > 0, np.sqrt(initial * here), initial + here)
        return np.where(sizes > 0, sizes, self._nonlinear_sizes(z) if not sizes.all() else sizes)

    def _nonlinear_sizes(self, z: Array) -> Array:
        """Where each variable's own quadratic or cubic term overtakes the linear ones."""
        n, own = self.size, np.arange(self.size)
        slopes = [self.jacobian(np.r_[z[:n], p])[own, own] for p in (z[n:], *self.bounds.T)]
        linear = np.nan_to_num(np.abs(slopes), posinf=0).max(axis=0)
        indices, values = self.cubic(z)
        third, diagonal = np.zeros(n), (indices == indices[0]).all(axis=0)
        third[indices[0, diagonal]] = np.abs(values[diagonal])
        with np.errstate(all="ignore"):
            second = np.abs(self.hessian(z)[own, own, own])
            sizes = np.fmin(linear / second, np.sqrt(linear / third))
        return np.where(np.isfinite(sizes) & (sizes > 0), sizes, 1.0)

    @cached_property
    def _cubic(self) -> tuple[NDArray[np.int64], Callable[..., tuple[Array, ...]]]:
        entries = self._differentiated(3, self._symbols[: self.size])
        indices = np.array(list(entries), dtype=int).reshape(-1, 4).T
        return indices, self.model.function(list(entries.values()), self._symbols)

    @deep_recursion()
    def _differentiated(self, order: int, symbols: Sequence[Expr]) -> Entries:
        entries = self._entries
        for _ in range(order):
            entries = {
                (*index, j): entry.diff(symbol)
                for index, entry in entries.items()
                for j, symbol in enumerate(symbols)
                if entry.has(symbol)
            }
        return entries

    def _derivative(self, order: int) -> Callable[[Array], Array]:
        entries = self._differentiated(order, self._symbols)
        function = self.model.function(list(entries.values()), self._symbols)
        shape = (self.size, *[len(self._symbols)] * order)

        def evaluate(z: Array) -> Array:
            tensor = np.zeros(shape + z.shape[1:])
            for index, value in zip(entries, function(*z), strict=True):
                tensor[index] = value
            return tensor

        return evaluate
