import numpy as np
import pytest
from scipy.optimize import linprog

from cohorta.solvers.flat_metric import flat_distance
from cohorta.solvers.population import Cohorts


def masses(count, size):
    return Cohorts(np.array(count, dtype=float), np.array(size, dtype=float))


def by_linear_programming(first, second):
    sizes = np.concatenate([first.size, second.size])
    rank = np.argsort(sizes)
    signed = np.concatenate([first.count, -second.count])[rank]
    steps, gaps = np.diff(np.eye(sizes.size), axis=0), np.diff(sizes[rank])
    return -linprog(-signed, np.vstack([steps, -steps]), np.tile(gaps, 2), bounds=(-1, 1)).fun


@pytest.mark.parametrize("spread", [0.1, 1, 5, 50])
@pytest.mark.parametrize("decimals", [1, 12], ids=["ties", "distinct"])
def test_it_is_the_optimum_of_the_linear_programme(spread, decimals):
    random = np.random.default_rng(1)
    for _ in range(15):
        first, second = (
            masses(random.random(n), (spread * random.random(n)).round(decimals))
            for n in random.integers(1, 25, 2)
        )
        expected = by_linear_programming(first, second)
        assert flat_distance(first, second) == pytest.approx(expected, abs=1e-7)
        assert flat_distance(second, first) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("apart", "expected"), [(0, 0), (0.25, 0.75), (2, 6), (100, 6)])
def test_mass_is_moved_or_else_removed_and_created(apart, expected):
    assert flat_distance(masses([3], [1]), masses([3], [1 + apart])) == pytest.approx(expected)


def test_the_distance_to_nobody_is_the_total():
    nobody = masses([], [])
    assert flat_distance(masses([1, 2], [0, 9]), nobody) == pytest.approx(3)
    assert flat_distance(nobody, nobody) == 0
