"""Replications in population dynamics, and the solvers behind them.

The names below are the public interface; docs/python.md describes them. Each is imported when it
is first used, so that the command line and the workflow start quickly.
"""

from importlib import import_module
from typing import Any

_EXPORTS = {
    "continuation.curves": ("continue_curve",),
    "continuation.cycles": ("continue_cycles",),
    "continuation.equilibria": ("continue_equilibria",),
    "errors": ("InputError", "SolverError"),
    "inputs.readers": ("read_life_table", "read_matrix"),
    "ledger.evidence": ("Evidence", "write_evidence"),
    "models.reader": ("load_model",),
    "solvers.demography": ("analyse_matrix", "project"),
    "solvers.ebt": ("solve_ebt",),
    "solvers.ebt_custom": ("CohortModel", "VitalRates"),
    "solvers.life_table": ("LifeTable", "analyse_life_table"),
    "solvers.ode": ("solve_ode",),
    "solvers.population": ("Cohorts",),
    "solvers.upwind": ("solve_upwind",),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'cohorta' has no attribute {name!r}")
    return getattr(import_module(f"cohorta.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
