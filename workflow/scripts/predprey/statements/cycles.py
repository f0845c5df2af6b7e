"""What several statements ask of a family of cycles."""

import numpy as np

from cohorta.study import symbol
from workflow.scripts.predprey.records import CycleFamily
from workflow.scripts.predprey.thesis import Thesis

AT_BIRTH = 0.01
"""Within this share of a family's range from either end, a cycle may be too small to judge."""
UNSTABLE = 1.001
"""A multiplier above this is outside the unit circle, even where 1 is a double multiplier."""


def coexist_stably(family: CycleFamily) -> bool:
    """Whether the cycles are stable, with every variable positive all the way round."""
    values = [cycle.parameter for cycle in family.cycles]
    low, high = np.array([min(values), max(values)]) + AT_BIRTH * np.ptp(values) * np.array([1, -1])
    grown = [cycle for cycle in family.cycles if low < cycle.parameter < high] + [*family.requested]
    return bool(grown) and all(cycle.stable and (cycle.minimum > 0).all() for cycle in grown)


def are_unstable(family: CycleFamily) -> bool:
    return all(cycle.multiplier > UNSTABLE for cycle in [*family.cycles, *family.requested])


def multipliers(family: CycleFamily, name: str) -> str:
    """A sentence on each cycle that the settings ask for."""
    return " ".join(
        f"At ${symbol(name)}$ = {orbit.parameter:.4g} the largest multiplier is "
        f"{orbit.multiplier:.3g}."
        for orbit in family.requested
    )


def least_mortality(thesis: Thesis, figure: str) -> float:
    """The predators', over a figure's cycles. With r2 = 0 it is least where their food peaks."""
    model = thesis.model(figure)
    peaks = np.max([cycle.maximum for cycle in thesis.families[figure].cycles], axis=0)
    return float(model.evaluate("nu", **dict(zip(model.state, peaks, strict=True))))
