"""Branches of equilibria in one parameter, with their folds, branch points and Hopf points."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from cohorta.arrays import Array
from cohorta.continuation import region
from cohorta.continuation.arclength import (
    DenseSystem,
    Node,
    correct,
    equilibrated,
    follow_both_ways,
    parameter_limits,
    require_limits,
    state_limits,
)
from cohorta.continuation.crossings import Crossing, find_crossing
from cohorta.continuation.field import Bounds, Field
from cohorta.continuation.hopf import hopf_point
from cohorta.continuation.results import (
    Branch,
    Diagram,
    Eigenvalues,
    EndReason,
    PointKind,
    SpecialPoint,
)
from cohorta.continuation.route import Route
from cohorta.errors import InputError, SolverError
from cohorta.models.model import Model, OdeModel, of_kind
from cohorta.solvers.equilibria import find_equilibrium
from cohorta.solvers.ode import starting_state

_SAME = 1e-7  # scaled distance within which two special points are one
_MAX_BRANCHES = 100
_WORK = 240  # branches times variables: the allowance of a search


@np.errstate(all="ignore")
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
    search: bool = False,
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
    search : bool, optional
        Whether to look for detached branches too, and follow the feasible and stable ones first.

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
    bounded = region.non_negative(field) if search else np.zeros(field.size, dtype=bool)
    starts = _starts(field, start, list(region.equilibria(field, bounded)) if search else [])
    system = _Equilibria(field, field.typical_sizes(starts[0]))
    limits = parameter_limits(field) + state_limits(system.sizes, max_norm)

    def urgency(node: Node) -> tuple[bool, int]:
        """Feasible first, then the least unstable."""
        possible = region.feasible(node.u[:-1], bounded, system.sizes)
        return not possible, _unstable(system.spectrum(node), 1e4)

    waiting = [system.first_node(starts[0])]
    found = [system.node(u) for u in starts[1:] if np.linalg.norm(u[:-1]) < max_norm]
    followed: list[Node] = []  # each passage through a branch point
    branches: list[Branch] = []
    allowance = min(_MAX_BRANCHES, max(8, _WORK // field.size)) if search else _MAX_BRANCHES
    while (waiting or found) and len(branches) < allowance:
        node = min(waiting + found, key=urgency) if search and branches else waiting[0]
        (waiting if node in waiting else found).remove(node)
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
        waiting = [w for w in waiting if not any(_same_passage(w, other) for other in followed)]
        turns = path.turning_points(-1) if found else []
        for value in {start.u[-1] for start in found}:
            passed = [path.at(s).u for s in path.passages(-1, value, turns)] + [node.u]
            found = [f for f in found if all(f.distance(u) > 1e-5 for u in passed)]
        branches.append(_branch(system, path, crossings, at, ends))
    if waiting and not search:
        raise SolverError(
            f"{model.source}: more than {_MAX_BRANCHES} branches cross in this range of "
            f"{parameter}. Narrow the range, or limit the norm."
        )
    points = system.distinct([point for branch in branches for point in branch.points])
    points.sort(key=lambda point: point.parameter)
    return Diagram(tuple(branches), tuple(points), len(waiting + found))


def _starts(field: Field, guess: ArrayLike | None, searched: list[Array]) -> list[Array]:
    """The equilibrium nearest the guess, if there is one, and those `searched`, each once."""
    model = field.model
    own = model.parameters[field.names[0]]
    starts: list[Array] = []
    u = region.zero_near(field, np.r_[starting_state(model, guess), own])
    try:
        if u is None or not len(field.totals):
            u = np.r_[find_equilibrium(model, guess).state, own]
    except SolverError:
        if u is None and not searched:
            raise
    for z in searched if u is None else [u, *searched]:
        scale = np.r_[np.abs(z[:-1]) + field.initial_sizes, field.widths]
        if all(np.abs((z - other) / scale).max() > _SAME for other in starts):
            starts.append(z)
    return starts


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

    def past_corner(self, node: Node) -> Node | None:
        scale = self.scale(node.u)
        ahead = node.u + 3e-8 * node.direction() * scale
        if not np.isfinite(self.field.jacobian(ahead)).all() or _undefined(self, ahead):
            return None
        beyond = self.node(ahead).direction()
        if abs(beyond @ node.direction()) > 1 - 1e-6:
            return None
        for way in (beyond, -beyond):
            found = correct(self, node.u + 5e-8 * way * scale, way / scale)
            if found and found.direction() @ way > 1 - 1e-9:
                return found
        return None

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
                f"{self.field.model.source}: the equilibria are not isolated, as when a nonlinear "
                "quantity is conserved. Use that quantity to remove one variable."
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
        if (
            crossing
            and low - slack <= crossing.u[-1] <= high + slack
            and not _undefined(system, crossing.u)
        ):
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
        apart = all(node.distance(c.u) > 1e-4 for c in crossings.values())
        if node.exact and apart and _singular(system, path, position):
            found.append((position, SpecialPoint("fold", float(node.u[-1]), node.u[:-1])))
    for k in range(system.field.size):
        found += _hopf_points(system, path, k)
    found += _other_changes(system, path, [position for position, _ in found], ends)
    for _, point in found:
        point.state[np.abs(point.state) < 1e-30 * system.sizes] = 0.0  # an absent species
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


def _unstable(eigenvalues: Eigenvalues, margin: float = 1.0) -> int:
    return int((eigenvalues.real > margin * _noise(eigenvalues)).sum())


def _undefined(system: _Equilibria, u: Array) -> bool:
    """Whether u is all but on a state at which the rates are 0/0."""
    snapped = np.r_[np.where(np.abs(u[:-1]) < 1e-6 * system.sizes, 0.0, u[:-1]), u[-1]]
    return not np.isfinite(system.field.rates(snapped)).all()


def _singular(system: _Equilibria, path: Route, position: float) -> bool:
    """Whether an eigenvalue vanishes here, as it does not where a branch merely runs flat."""
    around = (max(int(position) - 1, 0), min(int(position) + 2, len(path.nodes) - 1))
    here, *beside = (np.abs(system.spectrum(path.at(s))).min() for s in (position, *around))
    return bool(here <= 1e-2 * max(beside)) and _moves(system, path, *around)


def _moves(system: _Equilibria, path: Route, left: int, right: int) -> bool:
    """Whether the parameter changes by more than rounding between two nodes."""
    spread = np.ptp([node.u[-1] for node in path.nodes[left : right + 1]])
    return bool(spread > 1e-16 * system.field.widths[0])


def _other_changes(
    system: _Equilibria, path: Route, known: Sequence[float], ends: tuple[EndReason, EndReason]
) -> Iterator[tuple[float, SpecialPoint]]:
    """What smooth test functions miss: corners, multiple eigenvalues and abrupt extinctions."""
    spectra = [system.spectrum(node) for node in path.nodes]
    clear = [k for k, s in enumerate(spectra) if (np.abs(s.real) > 1e3 * _noise(s)).all()]
    for left, right in pairwise(clear):
        counts = _unstable(spectra[left]), _unstable(spectra[right])
        if counts[0] == counts[1] or right - left > 3 or any(left <= s <= right for s in known):
            continue
        k = min(counts)
        position = path.zero(lambda node, k=k: float(system.spectrum(node)[k].real), (left, right))  # type: ignore[misc]
        u, critical = path.at(position).u, system.spectrum(path.at(position))[k]
        kind: PointKind = "corner"
        if path.nodes[left].tangent[-1] * path.nodes[right].tangent[-1] < 0:
            kind = "fold"
        if abs(critical) < 1e-3 * max(abs(spectra[left][k]), abs(spectra[right][k])):
            kind = "fold" if kind == "fold" and abs(counts[0] - counts[1]) == 1 else "branch"
        if _moves(system, path, left, right) and not _undefined(system, u):
            yield position, SpecialPoint(kind, float(u[-1]), u[:-1])
    for position, end in zip((0, len(path.nodes) - 1), ends, strict=True):
        u = path.nodes[position].u
        gone = np.abs(u[:-1]) < 1e-7 * system.sizes
        present = np.abs([node.u[:-1] for node in path.nodes]).max(axis=0) > 1e-4 * system.sizes
        if end == "no convergence" and (gone & present).any() and not _undefined(system, u):
            z = np.r_[np.where(gone, 0.0, u[:-1]), u[-1]]
            # The branch meets the one without that species where its rate of growth is zero.
            for k in np.flatnonzero(gone & present)[:1]:
                step = np.r_[np.zeros(len(gone)), 1e-7 * system.field.widths[0]]
                growth, later = (system.field.jacobian(v)[k, k] for v in (z, z + step))
                shift = step[-1] * growth / (growth - later)
                if abs(shift) < 1e-2 * system.field.widths[0]:
                    yield position, SpecialPoint("branch", float(z[-1] + shift), z[:-1])
