"""Section 3.2.1: predators that eat only the newborn prey."""

import numpy as np

from cohorta.study import Evidence
from workflow.scripts.predprey.records import ZERO
from workflow.scripts.predprey.statements.cycles import coexist_stably, multipliers
from workflow.scripts.predprey.stretches import shown
from workflow.scripts.predprey.thesis import Thesis

SLIGHT = 0.05
"""A curve still reads as a decline if it wins back less than this share of its fall."""


def hopf_point_stabilises(thesis: Thesis) -> Evidence:
    """The equilibrium turns from unstable to stable at the Hopf point."""
    hopf = thesis.at("3_5", "hopf")
    before, after = thesis.along("3_5", high=hopf), thesis.along("3_5", low=hopf)
    return Evidence(
        (before.stability, after.stability) == ("unstable", "stable"),
        detail=f"It is {before.stability} {before.span}, and then {after.stability}.",
    )


def both_decline(thesis: Thesis) -> Evidence:
    """Both prey and predators decline as r1 grows."""
    branch = thesis.along("3_5")
    holds, said = True, [branch.course("P", "D")]
    for name in "PD":
        values = branch.series[name]
        fall, rebound = values[0] - values.min(), (values - np.minimum.accumulate(values)).max()
        holds &= fall > ZERO and rebound < SLIGHT * fall
        if min(fall, rebound) > ZERO:
            said.append(
                f"${name}$ is least near $r_1$ = "
                f"{branch.parameter[values.argmin()]:.3g}, and then wins "
                f"back {rebound / fall:.1%} of its fall."
            )
    return Evidence(holds, detail=" ".join(said))


def norm_rises(thesis: Thesis) -> Evidence:
    """The norm grows with r2 because the prey do."""
    branch = thesis.along("3_6")
    return Evidence(branch.rises("norm", "P"), detail=branch.course("norm", "P"))


def curve_joins_the_hopf_points(thesis: Thesis) -> Evidence:
    """Figure 3.7 relates the Hopf points of Figures 3.5 and 3.6."""
    ends = sorted(thesis.curves["3_7"].parameters[[0, -1]].tolist())
    points = [[0, thesis.at("3_6", "hopf")], [thesis.at("3_5", "hopf"), 0]]
    first, last = (f"({shown(r1)}, {shown(r2)})" for r1, r2 in ends)
    return Evidence(
        np.allclose(ends, points, rtol=0, atol=ZERO),
        detail=f"The curve runs from ($r_1$, $r_2$) = {first} to {last}.",
    )


def stable_cycles(thesis: Thesis) -> Evidence:
    """With selective predation, competition lets both species coexist on stable cycles."""
    families = {"r1": thesis.families["3_5"], "r2": thesis.families["3_6"]}
    return Evidence(
        all(map(coexist_stably, families.values())),
        detail=" ".join(multipliers(family, name) for name, family in families.items()),
    )
