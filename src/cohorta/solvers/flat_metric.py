"""The flat (Kantorovich-Rubinstein) distance between two populations given as point masses."""

from collections import deque

import numpy as np

from cohorta.solvers.population import Cohorts, require_cohorts


def flat_distance(first: Cohorts, second: Cohorts) -> float:
    """The flat (Kantorovich-Rubinstein) distance between two populations of point masses.

    It is the largest integral of psi d(first - second), over |psi| <= 1 and |psi'| <= 1. It
    is found exactly by dynamic programming from left to right: the best sum so far is a concave,
    piecewise linear function of the latest psi, kept as segments on each side of its maximum.

    Parameters
    ----------
    first, second : Cohorts

    Returns
    -------
    float

    Examples
    --------
    >>> import cohorta
    >>> cohorta.flat_distance(cohorta.Cohorts([2], [0]), cohorta.Cohorts([2], [0.25]))
    0.5
    """
    require_cohorts("first", first)
    require_cohorts("second", second)
    sizes = np.concatenate([first.size, second.size])
    order = np.argsort(sizes, kind="stable")
    masses = np.concatenate([first.count, np.negative(second.count)])[order]
    gaps = np.diff(sizes[order], prepend=sizes[order][:1]).clip(max=2.0)
    # [length, slope - tilt], from psi = -1 upwards.
    rising: deque[list[float]] = deque()
    falling = deque([[2.0, 0.0]])
    tilt = at_left = 0.0
    for gap, mass in zip(gaps.tolist(), masses.tolist(), strict=True):
        falling.appendleft([2 * gap, -tilt])
        excess = gap
        while excess > 0 and (side := rising or falling):
            cut = min(excess, side[0][0])
            at_left += cut * (side[0][1] + tilt)
            excess, side[0][0] = excess - cut, side[0][0] - cut
            if side[0][0] <= 0:
                side.popleft()
        excess = gap
        while excess > 0 and (side := falling or rising):
            cut = min(excess, side[-1][0])
            excess, side[-1][0] = excess - cut, side[-1][0] - cut
            if side[-1][0] <= 0:
                side.pop()
        tilt, at_left = tilt + mass, at_left - mass
        while falling and falling[0][1] + tilt > 0:
            rising.append(falling.popleft())
        while rising and rising[-1][1] + tilt <= 0:
            falling.appendleft(rising.pop())
    return at_left + sum(length * (slope + tilt) for length, slope in rising)
