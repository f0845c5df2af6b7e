"""The lecture's results that its statements do not pin down."""

from pathlib import Path

import numpy as np
import pytest

from cohorta.study import read_record
from workflow.scripts.classic.records import Lecture

pytestmark = pytest.mark.results


@pytest.fixture(scope="module")
def lecture():
    return read_record(Path(__file__).parents[2] / "results/data/classic/lecture.json", Lecture)


def test_threshold_equilibria_are_the_roots_of_the_cubic(lecture):
    # N^3 - 10 N^2 + 21 N - 10 = (N - 2) (N^2 - 8 N + 5)
    found = [point.state[0] for point in lecture.threshold.points]
    assert found == pytest.approx([0, 4 - np.sqrt(11), 2, 4 + np.sqrt(11)], rel=1e-12)


def test_only_the_textbook_euler_step_drifts(lecture):
    def growth(method):
        series = getattr(lecture.exercise_1, method).conserved
        early, late = np.array_split(np.abs(series - series[0]), 2)
        return late.max() / early.max()

    assert growth("listing") == pytest.approx(1, abs=0.01)
    assert growth("euler") > 1.5
