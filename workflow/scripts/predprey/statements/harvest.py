"""Section 3.4: harvested predators. It gives no parameter values, so all of this is as run."""

from cohorta.study import Evidence
from workflow.scripts.predprey.records import ZERO
from workflow.scripts.predprey.thesis import Thesis


def stability(thesis: Thesis) -> Evidence:
    """Coexistence is unstable under the first harvest and stable under the second."""
    first, second = thesis.along("3_10a"), thesis.along("3_10b")
    return Evidence(
        as_run=(first.stability, second.stability) == ("unstable", "stable"),
        detail=f"It is {first.stability} under the first, {first.span}, and {second.stability} "
        "under the second.",
    )


def no_bifurcation(thesis: Thesis) -> Evidence:
    """As the harvest varies there is no fold or branch point, and there are no cycles."""
    points = [
        point
        for figure in ("3_10a", "3_10b")
        for point in thesis.diagrams[figure].branch().points
        if point.parameter > ZERO
    ]
    return Evidence(
        as_run=not points,
        detail=f"For positive $\\lambda$, the two harvests give {len(points)} folds, branch points "
        "or Hopf points.",
    )


def predators_are_constant(thesis: Thesis) -> Evidence:
    """Under the first harvest the predators are constant, and their births grow with lambda."""
    branch = thesis.along("3_10a")
    return Evidence(
        as_run=branch.is_constant("D") and branch.rises("B_sigma"),
        detail=branch.course("D", "B_sigma"),
    )
