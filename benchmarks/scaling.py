"""Time and memory at the usual size and at ten times that."""

import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from timing import MODELS, best_of, show

from cohorta import analyse_matrix, continue_equilibria, load_model, solve_ebt

Work = Callable[[], Any]


def cohorts(number: int) -> Work:
    model = load_model(MODELS / "daphnia.yaml")
    return partial(solve_ebt, model, 10, step=0.01, cohort_interval=1, size_step=1 / number)


def horizon(until: int) -> Work:
    return partial(solve_ebt, load_model(MODELS / "daphnia.yaml"), until, step=0.1, prune=1e-9)


def matrix(order: int) -> Work:
    leslie = np.diag(np.full(order - 1, 0.99), -1)
    leslie[0] = np.random.default_rng(0).random(order) / 10
    return partial(analyse_matrix, leslie)


def states(number: int) -> Work:
    """A chain of compartments fed by one that passes through a fold."""
    lines = ["kind: ode", "parameters: {p: 1}", "state:", "  x0: {initial: 1, rate: p - x0^2}"]
    lines += [
        f"  x{i}: {{initial: 1, rate: (x{i - 1} - x{i}) * {3 + i}}}" for i in range(1, number)
    ]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "chain.yaml")).write_text("\n".join(lines))
        return partial(continue_equilibria, load_model(path), "p", (-1, 2))


def main() -> None:
    show("Grown tenfold", "Size", "Time (s)", "Peak memory (MB)")
    for problem, usual in ((cohorts, 2000), (horizon, 250), (matrix, 50), (states, 6)):
        for size in (usual, 10 * usual):
            work = problem(size)
            seconds, _ = best_of(2, work)
            tracemalloc.start()
            work()
            show(problem.__name__, size, seconds, tracemalloc.get_traced_memory()[1] / 2**20)
            tracemalloc.stop()


if __name__ == "__main__":
    main()
