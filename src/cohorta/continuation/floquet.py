"""The Floquet multipliers of a collocated orbit, held to Liouville's formula."""

import numpy as np
from numpy.typing import NDArray

from cohorta.arrays import Array
from cohorta.continuation.collocation import Collocation
from cohorta.continuation.results import Eigenvalues

_MOST_INTERVALS = 1000
_REPELLING = 10.0  # a stretch that multiplies disturbances by e to this makes an orbit a canard


def floquet_multipliers(system: Collocation, u: Array) -> Eigenvalues:
    """The trivial multiplier, then the others by falling modulus.

    Each group of variables that feed each other has multipliers of its own. The first is NaN if
    the others cannot be trusted.
    """
    n = system.field.size
    if not system.speeds(u).any():  # a Hopf point
        jacobian = system.field.jacobian(np.r_[u[:n], u[-1]])[:, :n]
        exponents = u[-2] * np.linalg.eigvals(jacobian)
        others = np.delete(exponents, np.abs(exponents - 2j * np.pi).argmin())
        return np.asarray(np.r_[1.0, np.exp(np.minimum(np.sort(others)[::-1], 600))])
    z = np.concatenate(
        [system.states(u).transpose(2, 0, 1), np.full((1, *system.times.shape), u[-1])]
    )
    slopes = u[-2] * system.field.jacobian(z)[:, :n]
    if not np.isfinite(slopes).all():
        return np.full(n, np.nan, dtype=complex)
    groups, moving = _groups(slopes.any(axis=(2, 3))), np.abs(system.speeds(u)).max(axis=0)
    driving = next(group for group in groups if moving[group].max() > 1e-6 * moving.max())
    trivial, rest = 1.0, np.empty(0, dtype=complex)
    for group in groups:
        own = slopes[np.ix_(group, group)]
        along, found = _of_group(system, u, own, group, group is driving)
        trivial, rest = trivial * along, np.append(rest, found)
    return np.array([trivial, *sorted(rest, key=abs, reverse=True)], dtype=complex)


def _groups(feeds: NDArray[np.bool_]) -> list[list[int]]:
    """The variables that depend on each other, with those that depend on fewest first."""
    reach = feeds | np.eye(len(feeds), dtype=bool)
    for _ in range(len(feeds).bit_length()):
        reach = reach @ reach
    mutual = (reach & reach.T)[np.argsort(reach.sum(axis=1), kind="stable")]
    return [
        list(group)
        for group in dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in mutual)
    ]


def _of_group(
    system: Collocation, u: Array, slopes: Array, group: list[int], driving: bool
) -> tuple[float, Eigenvalues]:
    """The mesh fits the orbit, and not the disturbances, which on a canard change far faster.

    Their product is then not Liouville's, and two finer meshes must agree on them.
    """
    liouville = float(system.mean(np.trace(slopes)[..., None])[0])
    if len(group) == 1 and not driving:
        return 1.0, np.array([np.exp(min(liouville, 600))], dtype=complex)
    along, across = _transfers(system, u, group, driving)
    if across.shape[1] == 1:
        return along, np.array([np.exp(min(liouville, 600))], dtype=complex)
    if abs(np.linalg.slogdet(across)[1].sum() - liouville) < 1e-3:
        return along, _eigenvalues(across)
    rates = np.linalg.eigvals(slopes[..., -1].transpose(2, 0, 1))
    if system.widths @ rates.real.max(axis=1).clip(0) < _REPELLING:
        return along, _eigenvalues(across)  # only a fast decay is understated
    fastest = np.abs(rates).max(axis=1)
    pieces = system.widths * np.maximum(fastest, np.roll(fastest, 1)) / 4
    pieces = np.ceil(pieces * min(1.0, _MOST_INTERVALS / pieces.sum())).clip(1)
    results = [_transfers(*_finer(system, u, pieces + more), group, driving) for more in (0, 1)]
    one, other = (_eigenvalues(across) for _, across in results)
    if not np.allclose(np.abs(one).max(), np.abs(other).max(), rtol=0.01, atol=1e-3):
        return np.nan, other
    return results[1][0], other


def _transfers(
    system: Collocation, u: Array, group: list[int], driving: bool
) -> tuple[float, Array]:
    """What a lap does along the flow, and what each interval does across it.

    Split so, the other multipliers stay accurate even where one of them is 1 as well.
    """
    n = system.field.size
    transfers = system.condensed(u)[:, -n:, :n][:, group][:, :, group]
    if not driving:
        return 1.0, transfers
    frames = np.linalg.qr(system.speeds(u)[:, group, None], mode="complete")[0]
    split = frames.transpose(0, 2, 1) @ transfers @ np.roll(frames, 1, axis=0)
    return float(split[:, 0, 0].prod()), split[:, 1:, 1:]


def _eigenvalues(factors: Array) -> Eigenvalues:
    """Of their product, which is taken in pairs and rescaled so that it cannot overflow."""
    exponent = 0.0
    while len(factors) > 1:
        factors = np.concatenate([factors[1::2] @ factors[:-1:2], factors[len(factors) // 2 * 2 :]])
        largest = np.abs(factors).max(axis=(1, 2), keepdims=True, initial=1e-300)
        factors, exponent = factors / largest, exponent + np.log(largest).sum()
    return np.asarray(np.linalg.eigvals(factors[0]).astype(complex) * np.exp(min(exponent, 600)))


def _finer(system: Collocation, u: Array, pieces: Array) -> tuple[Collocation, Array]:
    """The orbit with each interval cut into that many pieces."""
    ends = np.r_[0.0, pieces.cumsum()]
    mesh = np.interp(np.arange(ends[-1] + 1), ends, system.mesh)
    finer = Collocation(system.field, system.sizes, mesh, system.fewest)
    return finer, np.r_[system.sample(u, finer.times).ravel(), u[-2:]]
