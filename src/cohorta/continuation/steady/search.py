"""Steady states of a structured model at fixed parameters, found from rough starts."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cohorta.arrays import Array
from cohorta.continuation.region import feasible, zero_near
from cohorta.continuation.steady.field import SteadyField


def steady_states(
    field: SteadyField, bounded: NDArray[np.bool_], values: Sequence[float], scattered: int
) -> Iterator[Array]:
    """The feasible ones at these `values` of the free parameters.

    The first is where the initial state leads. Then come those from `scattered` further starts,
    and the one with no births.
    """
    factors = 10 ** np.random.default_rng(0).uniform(-1.5, 1.5, (scattered, field.size))
    starts = [field.consistent(np.r_[field.initial * f, values]) for f in (1.0, *factors)]
    empty = starts[0].copy()
    empty[field.states : field.size] = 0.0
    for start in (*starts, empty):
        z = zero_near(field, _relaxed(field, start, bounded))
        if z is not None and feasible(z[: field.size], bounded, field.initial_sizes):
            yield z


def _relaxed(field: SteadyField, z: Array, bounded: NDArray[np.bool_]) -> Array:
    """Implicit steps of growing length, as if the population had no memory.

    They keep what is positive so, and turn into Newton's steps, which reach unstable states too.
    """
    n, inertia = field.size, np.zeros(field.size)
    inertia[: field.states] = 1.0
    lifetimes = [np.nan_to_num(m.life(z).integrals[1], nan=1.0) for m in field.members.values()]
    inertia[[member.rows[0] for member in field.members.values()]] = lifetimes
    moving, length = bounded & (inertia > 0), 0.1 * min(lifetimes)
    rates, jacobian = field.rates(z), field.jacobian(z)[:, :n]
    for _ in range(80):
        try:
            change = np.linalg.solve(np.diag(inertia / length) - jacobian, rates)
        except np.linalg.LinAlgError:
            break
        present = moving & (z[:n] > 1e-9 * field.initial_sizes)
        ratios = change[present] / z[:n][present]
        moved = np.r_[z[:n] + change, z[n:]]
        moved[:n][moving] = moved[:n][moving].clip(0)
        if ((ratios < -0.9) | (ratios > 3)).any() or not np.isfinite(field.rates(moved)).all():
            length /= 3
            continue
        z, length = moved, 2 * length
        if length > 100 * max(lifetimes):
            break
        rates, jacobian = field.rates(z), field.jacobian(z)[:, :n]
    return z
