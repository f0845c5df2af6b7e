"""Branches of equilibria in one parameter, with their folds, branch points and Hopf points."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from cohorta.arrays import Array
from cohorta.continuation.arclength import (
    DenseSystem,
    Node,
    equilibrated,
    follow_both_ways,
    parameter_limits,
    require_limits,
    state_limits,
)
from cohorta.continuation.crossings import Crossing, find_crossing
from cohorta.continuation.field import Bounds, Field
from cohorta.continuation.hopf import hopf_point
from cohorta.continuation.results import Branch, Diagram, Eigenvalues, EndReason, SpecialPoint
from cohorta.continuation.route import Route
from cohorta.errors import InputError, SolverError
from cohorta.models.model import Model, OdeModel, of_kind
from cohorta.solvers.equilibria import find_equilibrium

_SAME = 1e-7  # scaled distance within which two special points are one
_MAX_BRANCHES = 100


def continue_equilibria(
    model: Model,
    parameter: str,
    bounds: Bounds,
    *,
    start: ArrayLike | None = None,
    switch: bool = True,
    at: Sequence[float] = (),
    max_norm: float = np.inf,
    max_step: float = 0.05,
) -> Diagram:
    """Follow equilibria both ways in one parameter, and find their folds, branch and Hopf points.

    Parameters
    ----------
    model : Model
        Of `kind: ode`. The start is at its own value of `parameter`.
    parameter : str
    bounds : (float, float)
        Its range.
    start : array, optional
        A guess at the first equilibrium. By default, the initial state.
    switch : bool, optional
        Whether to follow every branch that crosses, too.
    at : sequence of float, optional
        Values of the parameter that become exact rows.
    max_norm : float, optional
        Stop where the state's length passes this.
    max_step : float, optional
        The longest step along the curve, relative to the sizes of the state and of the range.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> import cohorta
    >>> model = cohorta.load_model("enrichment.yaml")
    >>> diagram = cohorta.continue_equilibria(model, "K", (1.5, 5))
    >>> (hopf,) = [point for point in diagram.points if point.kind == "hopf"]
    >>> round(hopf.parameter, 8)
    3.0
    """
    model = of_kind(OdeModel, model)
    require_limits(max_step, max_norm=max_norm)
    field = Field(model, [parameter], [bounds])
    field.require_inside([model.parameters[parameter]])
    u = np.r_[find_equilibrium(model, start).state, model.parameters[parameter]]
    system = _Equilibria(field, field.typical_sizes(u))
    limits = parameter_limits(field) + state_limits(system.sizes, max_norm)
    waiting = [system.first_node(u)]
    followed: list[Node] = []  # each passage through a branch point
    branches: list[Branch] = []
    while waiting:
        node = waiting.pop(0)
        if any(_same_passage(node, other) for other in followed):
            continue
        if len(branches) == _MAX_BRANCHES:
            raise SolverError(
                f"{model.source}: more than {_MAX_BRANCHES} branches cross in this range of "
                f"{parameter}. Narrow the range, or limit the norm."
            )
        segments, ends = follow_both_ways(node, limits, max_step)
        path = Route(segments)
        crossings = dict(_crossings(system, path))
        followed.append(node)
        for position, crossing in crossings.items():
            ways = [Node(system, crossing.u, tangent) for tangent in crossing.tangents]
            along = path.at(round(position)).direction(system.scale(crossing.u))
            ways.sort(key=lambda way: -abs(way.direction() @ along))
            followed += ways[:1]
            waiting += ways[1:] if switch else []
        branches.append(_branch(system, path, crossings, at, ends))
    points = system.distinct([point for branch in branches for point in branch.points])
    return Diagram(tuple(branches), tuple(sorted(points, key=lambda point: point.parameter)))


class _Equilibria(DenseSystem):
    """f(x, p) = 0 in u = (x, p)."""

    def __init__(self, field: Field, sizes: Array) -> None:
        self.field, self.sizes = field, sizes
        self.orientation = cache(self._orientation)
        self.spectrum = cache(lambda node: self.eigenvalues(node.u))

    def scale(self, u: Array) -> Array:
        states = np.maximum(np.abs(u[:-1]), self.sizes)
        return np.concatenate([states, self.field.parameter_scale(u[-1:])])

    def linearise(self, u: Array) -> tuple[Array, Array]:
        return self.field.rates(u), self.field.jacobian(u)

    def accepts(self, start: Node, end: Node) -> bool:
        """A step that flips the orientation passed a branch point, or else jumped a gap."""
        before, after = self.orientation(start), self.orientation(end)
        if before * after >= 0 or abs(before) < 1e-6 * abs(after):
            return True
        guess = start.u + (end.u - start.u) * before / (before - after)
        return self.crossing(guess, start.distance(end.u)) is not None

    def crossing(self, guess: Array, reach: float) -> Crossing | None:
        return find_crossing(self.field, guess, self.scale(guess), reach)

    def first_node(self, u: Array) -> Node:
        if not np.isfinite(self.field.jacobian(u)).all():
            raise SolverError(
                f"{self.field.model.source}: the rates have no derivative at the starting "
                f"equilibrium. Start from another value of {self.field.names[0]} or another state."
            )
        if self._on_a_surface(u):
            raise InputError(
                f"{self.field.model.source}: the equilibria are not isolated, as when a total is "
                "conserved. Replace one variable by that total minus the others."
            )
        crossing = self.crossing(u, _SAME)
        if crossing is None or not crossing.tangents:
            return self.node(u)
        ways = [Node(self, crossing.u, tangent) for tangent in crossing.tangents]
        return max(ways, key=lambda way: way.direction()[-1])

    def eigenvalues(self, u: Array) -> Eigenvalues:
        values = np.linalg.eigvals(np.nan_to_num(self.field.jacobian(u)[:, :-1])).astype(complex)
        return values[np.argsort(-values.real, kind="stable")]

    def distinct(self, points: Sequence[SpecialPoint]) -> list[SpecialPoint]:
        kept: list[tuple[SpecialPoint, Array]] = []
        for point in points:
            u = np.r_[point.state, point.parameter]
            if not any(
                other.kind == point.kind
                and np.isclose(other.period or 0, point.period or 0, atol=0)
                and np.linalg.norm((u - v) / self.scale(u)) < _SAME
                for other, v in kept
            ):
                kept.append((point, u))
        return [point for point, _ in kept]

    def _on_a_surface(self, u: Array) -> bool:
        """Whether the Jacobian lacks rank at an equilibrium near u, and so not by accident."""
        scale = self.scale(u)
        u = u + 1e-3 * scale * np.sqrt(np.arange(2, len(u) + 2))
        try:
            for _iteration in range(12):
                matrix, rows = equilibrated(self.field.jacobian(u) * scale)
                change, _, rank, _ = np.linalg.lstsq(
                    matrix, self.field.rates(u) / rows[:, 0], 1e-13
                )
                u = u - change * scale
        except np.linalg.LinAlgError:
            return False
        return bool(rank < self.field.size)

    def _orientation(self, node: Node) -> float:
        """The Jacobian's least singular value, with a sign that flips only at branch points."""
        scale = self.scale(node.u)
        jacobian = np.nan_to_num(self.field.jacobian(node.u)) * scale / scale[:-1, None]
        sign = np.linalg.slogdet(np.vstack([jacobian, node.direction()]))[0]
        return float(sign * np.linalg.svd(jacobian, compute_uv=False)[-1])


def _noise(eigenvalues: Eigenvalues) -> Array:
    """The real part below which each eigenvalue lies on the imaginary axis."""
    sizes = np.abs(eigenvalues)
    return np.asarray(1e-11 * sizes + 1e-14 * sizes.max(axis=-1, keepdims=True))


def _same_passage(one: Node, other: Node) -> bool:
    alignment = float(abs(one.direction() @ other.direction()))
    return one.distance(other.u) < _SAME and alignment > 1 - 1e-10


def _crossings(system: _Equilibria, path: Route) -> Iterator[tuple[float, Crossing]]:
    test, last = system.orientation, len(path.nodes) - 1
    positions = [path.zero(test, b, 1e-4) for b in path.brackets(test, lambda _: 0.0)]
    for end, neighbour in ((0, min(1, last)), (last, max(last - 1, 0))):
        if abs(test(path.at(end))) <= 1e-3 * abs(test(path.at(neighbour))):
            positions.append(end)
    (low, high), slack = system.field.bounds[0], 1e-9 * system.field.widths[0]
    for position in positions:
        crossing = system.crossing(path.at(position).u, 1e-4)
        if crossing and low - slack <= crossing.u[-1] <= high + slack:
            yield position, crossing


def _hopf_points(system: _Equilibria, path: Route, k: int) -> Iterator[tuple[float, SpecialPoint]]:
    """Where the k-th largest real part vanishes: unlike a sum, it ignores neutral saddles."""

    def real_part(node: Node) -> float:
        return float(system.spectrum(node)[k].real)

    if not any(system.spectrum(node)[k].imag for node in path.nodes):
        return
    for bracket in path.brackets(real_part, lambda node: _noise(system.spectrum(node))[k]):
        if any(system.spectrum(path.at(position))[k].imag for position in bracket):
            position = path.zero(real_part, bracket)
            node = path.at(position)
            spectrum = system.spectrum(node)
            frequency = float(abs(spectrum[k].imag))
            on_axis = abs(spectrum[k].real) < 1e-6 * frequency
            if on_axis and frequency > 1e-11 * np.abs(spectrum).max():
                yield position, hopf_point(system.field, node.u, frequency)


def _branch(
    system: _Equilibria,
    path: Route,
    crossings: dict[float, Crossing],
    at: Sequence[float],
    ends: tuple[EndReason, EndReason],
) -> Branch:
    found = [(s, SpecialPoint("branch", float(c.u[-1]), c.u[:-1])) for s, c in crossings.items()]
    turns = path.turning_points(-1)
    for position in turns:
        node = path.at(position)
        # The side branch of a pitchfork turns at the branch point, which is no fold.
        if node.exact and all(node.distance(c.u) > 1e-4 for c in crossings.values()):
            found.append((position, SpecialPoint("fold", float(node.u[-1]), node.u[:-1])))
    for k in range(system.field.size):
        found += _hopf_points(system, path, k)
    found.sort(key=lambda pair: pair[0])
    points = system.distinct([point for _, point in found])

    rows: dict[float, Array] = {k: node.u for k, node in enumerate(path.nodes)}
    for position, point in found:
        rows[round(position, 9)] = np.r_[point.state, point.parameter]
    for value in at:
        for position in path.passages(-1, value, turns):
            rows[round(position, 9)] = np.r_[path.at(position).u[:-1], value]
    table = np.array([rows[position] for position in sorted(rows)])
    eigenvalues = np.array([system.eigenvalues(u) for u in table])
    stable = np.asarray((eigenvalues.real < -_noise(eigenvalues)).all(axis=1))
    for point in points:
        stable &= (table != np.r_[point.state, point.parameter]).any(axis=1)
    return Branch(table[:, -1], table[:, :-1], eigenvalues, stable, tuple(points), ends)
