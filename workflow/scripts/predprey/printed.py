"""The thesis's equations as it prints them, by number."""

from collections.abc import Mapping
from dataclasses import replace

import sympy

from cohorta import Formulas, OdeModel

Rates = dict[str, sympy.Expr]
"""The right side of each variable's differential equation."""


class Printed:
    def __init__(self, formulas: Formulas) -> None:
        self._equations: dict[str, tuple[str, sympy.Expr]] = {}
        for name, formula in formulas.definitions.items():
            left, chapter, number = name.rsplit("_", 2)
            self._equations[f"{chapter}.{number}"] = left, formula.expr

    def __getitem__(self, number: str) -> sympy.Expr:
        return self._equations[number][1]

    def rates(self, first: str, last: str) -> Rates:
        """The differential equations among those numbered from `first` to `last`."""
        return {
            left.removeprefix("d"): right
            for number, (left, right) in self._equations.items()
            if _place(first) <= _place(number) <= _place(last) and left.startswith("d")
        }

    def derived(self, **laws: sympy.Expr) -> Rates:
        """The base model (2.39)-(2.44) under these laws. Unless they say, all the young survive."""
        births = {"rho0": sympy.Symbol("B_rho"), "sigma0": sympy.Symbol("B_sigma")}
        varphi, mu0, xi, nu0 = sympy.symbols("varphi mu0 xi nu0")
        given = births | {"c": varphi - mu0, "k": xi - nu0} | laws
        return substituted(self.rates("2.39", "2.44"), given)

    def selective(self) -> Rates:
        """The base model under the laws of selective predation."""
        return self.derived(rho0=self["3.49"], mu=self["3.50"], nu=self["3.51"])


def substituted(rates: Rates, values: Mapping[str, sympy.Expr | int]) -> Rates:
    symbols = {sympy.Symbol(name): value for name, value in values.items()}
    return {name: rate.subs(symbols) for name, rate in rates.items()}


def equal(one: sympy.Expr, other: sympy.Expr) -> bool:
    return bool(sympy.cancel(one - other) == 0)


def differing(one: Rates, other: Rates) -> list[str]:
    """The variables whose rates are not identical."""
    shared = one.keys() & other.keys()
    return [name for name in one | other if name not in shared or not equal(one[name], other[name])]


def as_model(rates: Rates, like: OdeModel) -> OdeModel:
    """A model with these rates, and the parameter values of `like`."""
    state = {
        name: replace(variable, rate=replace(variable.rate, expr=rates[name]))
        for name, variable in like.state.items()
    }
    return replace(like, state=state)


def _place(number: str) -> list[int]:
    return [int(part) for part in number.split(".")]
