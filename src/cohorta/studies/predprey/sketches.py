"""The curves of the two introductory figures that need no continuation."""

from pathlib import Path

import numpy as np

from cohorta.files import write_json
from cohorta.models.model import Formulas, OdeModel
from cohorta.models.reader import load_as
from cohorta.solvers.ode import solve_ode
from cohorta.studies.predprey.settings import Predprey


def sketch(settings: Predprey, normal_hopf: Path, predprey_fertility: Path, data: Path) -> None:
    hopf, fertility = load_as(OdeModel, normal_hopf), load_as(Formulas, predprey_fertility)
    wanted = settings.portraits
    times = np.linspace(0, wanted.until, 400)
    portraits = [
        [
            solve_ode(
                hopf.with_parameters({"mu": mu}), wanted.until, initial=[r, 0], times=times
            ).states
            for r in wanted.radii
        ]
        for mu in wanted.mu
    ]
    laws = [fertility.with_parameters(values) for values in settings.fertilities]
    ages = np.linspace(0, 6 / min(law.parameters["alpha"] for law in laws), 150)
    curves = [law.evaluate("beta", omega=ages) for law in laws]
    write_json(data, {"portraits": portraits, "ages": ages, "fertilities": curves})
