"""The two McKendrick equations solved directly, against the six equations of the base model."""

from collections.abc import Mapping

import numpy as np

from cohorta import AgeClass, AgeStructure, OdeModel, RenewalSolver, solve_ode
from cohorta.study import Array
from workflow.scripts.predprey.settings import Reduction


def reduction_gap(model: OdeModel, settings: Reduction) -> float:
    """The largest relative difference in any of the six variables."""
    model, oldest = model.with_parameters(settings.set), settings.oldest_founder
    c, k = (float(model.evaluate(name)) for name in "ck")
    beta1, beta2 = model.parameters["beta1"], model.parameters["beta2"]
    founders = AgeClass(np.zeros_like, lambda age: 1.0 * (age < oldest))
    structure = AgeStructure(
        {"prey": founders, "predators": founders},
        {
            "P": ("prey", np.ones_like),
            "B_rho": ("prey", lambda age: beta1 * age * np.exp(-c * age)),
            "A1": ("prey", lambda age: np.exp(-c * age)),
            "D": ("predators", np.ones_like),
            "B_sigma": ("predators", lambda age: beta2 * age * np.exp(-k * age)),
            "A2": ("predators", lambda age: np.exp(-k * age)),
        },
        max_age=oldest + settings.until,
        jumps=[oldest],
    )
    laws = model.function(
        [model.definitions[name].expr for name in ("rho0", "sigma0", "mu", "nu")],
        model.state_symbols,
    )

    def rates(integrals: Mapping[str, float]) -> Array:
        return np.array(laws(*(integrals[name] for name in model.state)))

    direct = RenewalSolver(structure, settings.until, settings.step).solve(
        lambda t, integrals: rates(integrals)[:2], lambda t, integrals: rates(integrals)[2:]
    )
    moments = np.transpose([direct.integrals[name] for name in model.state])
    reduced = solve_ode(model, settings.until, initial=moments[0], times=direct.times)
    return float(np.abs(moments / reduced.states - 1).max())
