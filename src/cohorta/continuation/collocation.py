"""Periodic orbits as piecewise polynomials, collocated at Radau points on an adaptive mesh.

Radau points, unlike Gauss points, damp fast modes, so a stiff model's multipliers come out right.
The unknowns are the states at all points, the period and the parameter; time runs from 0 to 1.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import legendre, polynomial

from cohorta.arrays import Array
from cohorta.continuation.arclength import Node, Segment, System, correct
from cohorta.continuation.curves import Critical
from cohorta.continuation.elimination import condense, solve_chain
from cohorta.continuation.field import Field
from cohorta.continuation.hopf import critical_vectors

_DEGREE = 7
_TOLERANCE = 1e-7  # of the highest Legendre coefficient; the error is that of the next
MAX_INTERVALS = 400

# An interval is [-1, 1], with the previous interval's last point in front of its own.
_POINTS = np.r_[-1.0, legendre.legroots([0] * (_DEGREE - 1) + [-1, 1])[:-1], 1.0]
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_POINTS, _DEGREE))
_SLOPE = 2 * legendre.legvander(_POINTS[1:], _DEGREE - 1) @ legendre.legder(_TO_LEGENDRE)
_WEIGHTS = np.linalg.inv(legendre.legvander(_POINTS[1:], _DEGREE - 1))[0]
_GRID, _POWERS = np.linspace(-1, 1, 17), np.arange(_DEGREE + 1)
_ON_GRID = legendre.legvander(_GRID, _DEGREE) @ _TO_LEGENDRE
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_POINTS, _DEGREE))


class Collocation(System):
    """The equations of a periodic orbit on one mesh."""

    def __init__(self, field: Field, sizes: Array, mesh: Array, fewest: int) -> None:
        self.field, self.sizes, self.mesh, self.fewest = field, sizes, mesh, fewest
        self.widths = np.diff(mesh)
        self.times = mesh[:-1, None] + self.widths[:, None] * (_POINTS[1:] + 1) / 2
        self._guess = self._phase = np.empty(0)
        self.weights = (self.widths[:, None] * _WEIGHTS)[..., None]

    def states(self, u: Array) -> Array:
        """By interval, point and variable."""
        return u[:-2].reshape(len(self.widths), _DEGREE, -1)

    def mean(self, values: Array) -> Array:
        return np.asarray((self.weights * values).sum(axis=(0, 1)))

    def norm(self, u: Array) -> float:
        return float(np.sqrt(self.mean(self.states(u) ** 2).sum()))

    def scale(self, u: Array) -> Array:
        states = self._magnitudes(u) / np.sqrt(self.weights)
        return np.concatenate(
            [states.ravel(), np.abs(u[-2:-1]), self.field.parameter_scale(u[-1:])]
        )

    def sample(self, u: Array, times: Array) -> Array:
        k = np.clip(np.searchsorted(self.mesh, times) - 1, 0, len(self.widths) - 1)
        basis = legendre.legvander(2 * (times - self.mesh[k]) / self.widths[k] - 1, _DEGREE)
        return np.asarray(np.einsum("...d,...dn->...n", basis, self._coefficients(u)[k]))

    def extremes(self, u: Array) -> tuple[Array, Array]:
        """Each variable's least and greatest value, by Newton's method on every polynomial."""
        pieces = self._pieces(u).swapaxes(1, 2)
        pieces = np.concatenate([-pieces, pieces], axis=1)
        values, series = pieces @ _ON_GRID.T, pieces @ _TO_POWERS.T
        x, slopes = _GRID[values.argmax(axis=-1)], series[..., 1:] * _POWERS[1:]
        for _ in range(3):
            powers = polynomial.polyvander(x, _DEGREE)
            slope = (slopes * powers[..., :-1]).sum(axis=-1)
            bend = (slopes[..., 1:] * _POWERS[1:-1] * powers[..., :-2]).sum(axis=-1)
            x = np.clip(x - slope / np.where(bend < 0, bend, -np.inf), -1, 1)
        peaks = np.maximum(
            (series * polynomial.polyvander(x, _DEGREE)).sum(axis=-1), values.max(axis=-1)
        )
        lowest, highest = peaks.max(axis=0).reshape(2, -1)
        return -lowest, highest

    def speeds(self, u: Array) -> Array:
        """The scaled velocity at the end of each interval."""
        return np.asarray(self._slopes(u)[:, -1] / self.widths[:, None] / self._magnitudes(u))

    def hopf_node(self, z: Array, frequency: float) -> Node:
        """The orbit of no amplitude at a Hopf point, with the direction in which it grows."""
        mode = critical_vectors(self.field.jacobian(z)[:, :-1], frequency)[0]
        wave = (np.exp(2j * np.pi * self.times)[..., None] * mode).real
        u = np.r_[np.tile(z[:-1], self.times.size), 2 * np.pi / frequency, z[-1]]
        return Node(self, u, np.r_[wave.ravel(), 0.0, 0.0])

    def monodromy(self, u: Array) -> Array:
        """What one lap does to a small scaled displacement."""
        n = self.field.size
        product = np.eye(n)
        for block in self.condensed(u)[:, -n:, :n]:
            product = block @ product
        return product

    def doubled_node(self, node: Node) -> Node:
        """Two laps of an orbit with the multiplier -1, and the direction in which they part."""
        n, u = self.field.size, node.u
        pieces = [np.linalg.svd(self.monodromy(u) + np.eye(n))[2][-1]]
        for block in self.condensed(u)[..., :n]:
            pieces.append(block @ pieces[-1][-n:])
        wave = (np.reshape(pieces[1:], (-1, n)) * self._magnitudes(u)).ravel()
        mesh = np.r_[self.mesh, 1 + self.mesh[1:]] / 2
        return Node(
            Collocation(self.field, self.sizes, mesh, self.fewest),
            np.r_[u[:-2], u[:-2], 2 * u[-2], u[-1]],
            np.r_[wave, -wave, 0.0, 0.0],
        )

    def solve(self, u: Array, guess: Array, normal: Array) -> tuple[Array, Array]:
        count, n, size = len(self.widths), self.field.size, self._magnitudes(u)
        local = self.condensed(u)
        # The phase condition keeps the orbit from sliding along the guess.
        if guess is not self._guess:
            self._guess, self._phase = guess, _WEIGHTS[:, None] * self._slopes(guess)
        weights = np.empty((count, 2, _DEGREE, n))
        weights[:, 0], weights[:, 1] = self._phase / size, self.states(normal) * size
        weights[:, 0] /= np.abs(weights[:, 0]).max()
        borders = weights.reshape(count, 2, -1) @ local
        free = np.append(abs(u[-2]), self.field.parameter_scale(u[-1:]))
        corner = np.eye(2, 4, 2)
        corner[:, :3] = borders[..., n:].sum(axis=0) * [1, 1, -1]
        corner[1, :2] += normal[-2:] * free
        starts = np.empty((count, n + 2, 2))
        room = np.zeros((count, 2 * n + 2, 3 * n + 4)), np.zeros((n + 2, n + 4))
        solve_chain(local, borders, corner, *room, starts)
        inner = local[..., :-1] @ starts
        inner[..., 0] += local[..., -1]
        states = (inner.reshape(-1, n, 2) * size[:, None]).reshape(-1, 2)
        change, tangent = np.concatenate([states, starts[0, n:] * free[:, None]]).T.copy()
        return change, tangent

    def accepts(self, start: Node, end: Node) -> bool:
        return bool(self._errors(end.u).max() < 1e3 * _TOLERANCE)

    def adapted(self, node: Node) -> Node | None:
        """The orbit on a mesh that spreads the error evenly, with as many intervals as it needs."""
        errors = self._errors(node.u)
        if errors.max() < _TOLERANCE:
            return node
        density = (errors / (0.05 * _TOLERANCE)) ** (1 / _DEGREE) / self.widths
        # A front moves between steps, so its neighbours are refined too.
        density = np.maximum(density, 0.6 * np.maximum(np.roll(density, 1), np.roll(density, -1)))
        needed = np.r_[0.0, np.cumsum(np.maximum(density, 4.0) * self.widths)]
        count = max(self.fewest, int(np.ceil(needed[-1])))
        if count > MAX_INTERVALS:
            return None
        mesh = np.interp(np.linspace(0, needed[-1], count + 1), needed, self.mesh)
        finer = Collocation(self.field, self.sizes, mesh, self.fewest)
        u, tangent = (
            np.r_[self.sample(v, finer.times).ravel(), v[-2:]] for v in (node.u, node.tangent)
        )
        return correct(finer, u, Node(finer, u, tangent).direction() / finer.scale(u))

    def longest_step(self, node: Node) -> float:
        """A shrinking orbit must not pass through zero amplitude and retrace the family."""
        amplitude, growth = self._amplitude(node)
        return -0.6 * amplitude / growth if growth < 0 else np.inf

    def closing(self, segments: Sequence[Segment]) -> Segment | None:
        """The segment to a second Hopf point, once the orbit has all but shrunk on to it."""
        node = segments[-1][1]
        amplitude, growth = self._amplitude(node)
        if growth > -0.99 or amplitude > 0.01:
            return None
        centre, frequency = self.mean(self.states(node.u)), 2 * np.pi / node.u[-2]
        critical, v = (
            Critical(self.field, self.sizes, frequency),
            np.r_[centre, frequency, node.u[-1]],
        )
        try:
            for _ in range(8):
                residual, jacobian = critical.linearise(v)
                change = np.linalg.solve(jacobian, residual)
                v = v - change
        except np.linalg.LinAlgError:
            return None
        u = np.r_[np.tile(v[:-2], self.times.size), 2 * np.pi / v[-2], v[-1]]
        if not (
            np.abs(change / critical.scale(v)).max() < 1e-9 and node.distance(u) < 2 * amplitude
        ):
            return None
        return node, Node(self, u, np.r_[(centre - self.states(node.u)).ravel(), 0.0, 0.0])

    def _amplitude(self, node: Node) -> tuple[float, float]:
        """The scaled distance from the mean state, and its rate of change along the family."""
        if not np.ptp(states := self.states(node.u), axis=(0, 1)).any():
            return 0.0, 1.0
        wave = (states - self.mean(states)).ravel() / node.scale[:-2]
        amplitude = float(np.linalg.norm(wave))
        return amplitude, float(wave @ node.direction()[:-2]) / amplitude

    def _magnitudes(self, u: Array) -> Array:
        return np.asarray(
            np.maximum(np.abs(u[:-2].reshape(-1, self.field.size).T.copy()).max(axis=1), self.sizes)
        )

    def _pieces(self, u: Array) -> Array:
        states = self.states(u)
        return np.concatenate([states[np.arange(len(states)) - 1, -1:], states], axis=1)

    def _coefficients(self, u: Array) -> Array:
        return np.asarray(_TO_LEGENDRE @ self._pieces(u))

    def _slopes(self, u: Array) -> Array:
        pieces = self._pieces(u)
        return np.asarray(_SLOPE @ (pieces - pieces[:, :1]))

    def _errors(self, u: Array) -> Array:
        """By interval. A population that nearly dies out is measured against its own size."""
        pieces, size = self._pieces(u), self._magnitudes(u)
        positive = (pieces.min(axis=(0, 1)) > 0) & (pieces.max(axis=(0, 1)) > 1e-6 * size)
        local = np.where(positive, np.minimum(size, 100 * pieces.max(axis=1) + 1e-12 * size), size)
        return np.asarray((np.abs(self._coefficients(u)[:, -1]) / local).max(axis=1))

    def condensed(self, u: Array) -> Array:
        """Each interval's scaled corrections, as linear functions.

        The columns multiply the correction of its start, of the period, of the parameter, and 1.
        """
        count, n, states = len(self.widths), self.field.size, np.ascontiguousarray(self.states(u))
        z = np.empty((n + 1, count, _DEGREE))
        z[:n], z[n] = states.transpose(2, 0, 1), u[-1]
        local = np.empty((count, _DEGREE * n, n + 3))
        condense(
            _SLOPE,
            u[-2] * self.widths,
            states,
            self.field.rates(z),
            self.field.jacobian(z),
            self._magnitudes(u),
            self.field.parameter_scale(u[-1:])[0],
            np.empty((_DEGREE * n, _DEGREE * n + n + 3)),
            local,
        )
        return local
