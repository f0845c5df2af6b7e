"""Branches of equilibria in one parameter, with their folds, branch points and Hopf points."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from cohorta.arrays import Array
from cohorta.continuation import region
from cohorta.continuation.arclength import (
    Node,
    follow_both_ways,
    require_limits,
)
from cohorta.continuation.branch_system import SAME, Ends, Equilibria
from cohorta.continuation.crossings import Crossing
from cohorta.continuation.equations import Bounds, Equations
from cohorta.continuation.field import Field
from cohorta.continuation.ode_branches import OdeEquilibria
from cohorta.continuation.results import (
    Branch,
    Diagram,
    SpecialPoint,
)
from cohorta.continuation.route import Route
from cohorta.errors import SolverError, require_count
from cohorta.models.model import Community, Model, OdeModel, StructuredModel, of_kind

_MAX_BRANCHES = 100
_SMALL, _WORK = 6, 180  # variables; and branches times variables, the allowance of a larger model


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
    max_branches: int | None = None,
) -> Diagram:
    """Follow equilibria both ways in one parameter, and find their folds, branch and Hopf points.

    Parameters
    ----------
    model : Model
        Of `kind: ode` or `structured`. The start is at its own value of `parameter`.
    parameter : str
    bounds : (float, float)
        Its range.
    start : array, optional
        A guess at the first equilibrium. By default, the initial state; for a structured model,
        where it leads.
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
    max_branches : int, optional
        The allowance of a search. By default 100, or fewer with more than six variables.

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
    require_limits(max_step, max_norm=max_norm)
    if max_branches is not None:
        require_count(1, max_branches=max_branches)
    system = _system(model, parameter, bounds, start, search)
    field, starts, limits = system.field, system.starts, system.limits(max_norm)

    @cache
    def urgency(node: Node) -> tuple[bool, int]:
        """Feasible first, then the least unstable."""
        possible = region.feasible(node.u[:-1], system.bounded, system.sizes)
        return not possible, system.instability(node)

    waiting = [system.first_node(starts[0])]
    found = [system.node(u) for u in starts[1:] if np.linalg.norm(u[:-1]) < max_norm]
    followed: list[Node] = []  # each passage through a branch point
    branches: list[Branch] = []
    large = search and field.size > _SMALL
    allowance = max_branches or (max(8, _WORK // field.size) if large else _MAX_BRANCHES)
    while (waiting or found) and len(branches) < allowance:
        node = min(waiting + found, key=urgency) if search and branches else waiting[0]
        (waiting if node in waiting else found).remove(node)
        # Once it is clear that not all can be followed, the time goes to the feasible parts.
        crowded = large and len(branches) + len(waiting + found) >= allowance
        stops = [system.feasible_only("infeasible")] * (crowded and not urgency(node)[0])
        segments, ends = follow_both_ways(node, limits + stops, max_step)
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
            f"{model.source}: more than {allowance} branches cross in this range of "
            f"{parameter}. Narrow the range, or limit the norm."
        )
    points = system.distinct([point for branch in branches for point in branch.points])
    points.sort(key=lambda point: point.parameter)
    return Diagram(tuple(branches), tuple(points), len(waiting + found), field.variables)


def equations_of(model: Model, names: Sequence[str], bounds: Sequence[Bounds]) -> Equations:
    if isinstance(model, StructuredModel | Community):
        from cohorta.continuation.steady.field import SteadyField  # ODE models need no compiler

        return SteadyField(model, names, bounds)
    return Field(of_kind(OdeModel, model), names, bounds)


def _system(
    model: Model, parameter: str, bounds: Bounds, start: ArrayLike | None, search: bool
) -> Equilibria:
    field = equations_of(model, [parameter], [bounds])
    field.require_inside([model.parameters[parameter]])
    if isinstance(field, Field):
        return OdeEquilibria(field, start, search)
    from cohorta.continuation.steady.branches import SteadyStates

    return SteadyStates(field, start, search)


def _same_passage(one: Node, other: Node) -> bool:
    if abs(one.u[-1] - other.u[-1]) > SAME * one.scale[-1] or one.distance(other.u) > SAME:
        return False
    return bool(abs(one.direction() @ other.direction()) > 1 - 1e-10)


def _crossings(system: Equilibria, path: Route) -> Iterator[tuple[float, Crossing]]:
    test, last = system.orientation, len(path.nodes) - 1
    positions = [path.zero(test, b, 1e-4) for b in path.brackets(test, lambda _: 0.0)]
    for end, neighbour in ((0, min(1, last)), (last, max(last - 1, 0))):
        if abs(test(path.at(end))) <= 1e-3 * abs(test(path.at(neighbour))):
            positions.append(end)
    (low, high), slack = system.field.bounds[0], 1e-9 * system.field.widths[0]
    for position in positions:
        # Where the rates vanish to second order all along, every point would pass for a crossing.
        around = path.nodes[max(int(position) - 1, 0) : int(position) + 3]
        if system.flat(around):
            continue
        crossing = system.crossing(path.at(position).u, 1e-4)
        if (
            crossing
            and low - slack <= crossing.u[-1] <= high + slack
            and not system.undefined(crossing.u)
        ):
            yield position, crossing


def _branch(
    system: Equilibria,
    path: Route,
    crossings: dict[float, Crossing],
    at: Sequence[float],
    ends: Ends,
) -> Branch:
    found = [(s, SpecialPoint("branch", float(c.u[-1]), c.u[:-1])) for s, c in crossings.items()]
    turns = path.turning_points(-1)
    for position in turns:
        node = path.at(position)
        # The side branch of a pitchfork turns at the branch point, which is no fold.
        apart = all(node.distance(c.u) > 1e-4 for c in crossings.values())
        if node.exact and apart and (kind := system.turn(path, position)):
            found.append((position, SpecialPoint(kind, float(node.u[-1]), node.u[:-1])))
    found += system.changes(path, [position for position, _ in found])
    reasons = list(ends)
    for side, position in enumerate((0, len(path.nodes) - 1)):
        if ends[side] == "no convergence" and (point := _extinction(system, path, position)):
            found.append((position, point))
            reasons[side] = "extinction"
        elif ends[side] == "no convergence" and system.jumps_at(node := path.nodes[position]):
            found.append((position, SpecialPoint("corner", float(node.u[-1]), node.u[:-1])))
            reasons[side] = "switch"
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
    table[:, :-1][np.abs(table[:, :-1]) < 1e-30 * system.sizes] = 0.0
    eigenvalues, stable = system.stability(path, sorted(rows), table)
    for point in points:
        stable &= (table != np.r_[point.state, point.parameter]).any(axis=1)
    return Branch(
        table[:, -1], table[:, :-1], eigenvalues, stable, tuple(points), (reasons[0], reasons[1])
    )


def _extinction(system: Equilibria, path: Route, end: int) -> SpecialPoint | None:
    """Where a branch that could go no further meets the one that lacks a species."""
    u, width = path.nodes[end].u, system.field.widths[0]
    gone = np.abs(u[:-1]) < 1e-7 * system.sizes
    present = np.abs([node.u[:-1] for node in path.nodes]).max(axis=0) > 1e-4 * system.sizes
    if not (gone & present).any() or system.undefined(u):
        return None
    z, k = np.r_[np.where(gone, 0.0, u[:-1]), u[-1]], int(np.argmax(gone & present))
    step = np.r_[np.zeros(len(gone)), 1e-7 * width]
    growth, later = (system.field.jacobian(v)[k, k] for v in (z, z + step))
    shift = step[-1] * growth / (growth - later)  # to where that species' rate of growth is zero
    return (
        SpecialPoint("branch", float(z[-1] + shift), z[:-1]) if abs(shift) < 1e-2 * width else None
    )
