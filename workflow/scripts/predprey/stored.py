"""Looking things up in the stored diagrams."""

from typing import Any

import numpy as np

_ROWS = ("parameter", "states", "stable", "negative")


def as_arrays(branch: dict[str, Any]) -> dict[str, Any]:
    """The branch with arrays for its rows, running from the lesser end to the greater."""
    way = 1 if branch["parameter"][0] <= branch["parameter"][-1] else -1
    return branch | {key: np.array(branch[key])[::way] for key in _ROWS}


def branch_of(diagram: dict[str, Any], kind: str = "coexistence") -> dict[str, Any]:
    return as_arrays(next(branch for branch in diagram["branches"] if branch["kind"] == kind))


def points_of(branch: dict[str, Any], kind: str) -> list[dict[str, Any]]:
    points = [point for point in branch["points"] if point["kind"] == kind]
    return sorted(points, key=lambda point: point["parameter"])
