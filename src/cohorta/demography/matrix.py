"""The asymptotic demography of a projection matrix, with the definitions of Caswell (2001)."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from cohorta.arrays import Array
from cohorta.demography.perron import TIE, Mask, Spectrum, descendants, reachable
from cohorta.errors import InputError, SolverError, excerpt, require_count, require_type

MAX_STAGES = 2000
MAX_PROJECTION = 10**7

_CONVENTIONS = {
    "matrix": "columns are 'from', rows are 'to'",
    "time": "rates and times are in projection steps",
    "net_reproductive_rate": "the spectral radius of F (I - U)^-1, for fertility F and survival U",
    "generation_time": "log_r0 is ln R0 / r; parent_age is the mean age of parents at the stable "
    "structure, weighted by their offspring's reproductive value; cohort is the mean age at which "
    "a cohort of newborns gives birth",
    "life_expectancy": "the steps lived from the first stage, the step of death counted in full",
    "period": "the index of imprimitivity; 1 means that the structure settles",
}
_NOT_A_MATRIX = "Give rows of numbers, what read_matrix returns, or a life table's leslie_matrix."
T = TypeVar("T")


@dataclass(frozen=True)
class Lacking:
    """In place of a quantity that does not exist."""

    reason: str


_DIES_OUT = Lacking(
    "no stage leads back to itself, so the population dies out in finitely many steps"
)
_TIED = Lacking("several separate groups of stages grow at the dominant rate")
_NO_BIRTHS = Lacking("no offspring ever has offspring")
_IMMORTAL = Lacking("it leads to a stage that never dies, or whose survival sums to more than 1")


@dataclass(frozen=True)
class Demography:
    """What follows from a matrix or a life table. A quantity that does not exist is None.

    Attributes
    ----------
    growth_rate, intrinsic_rate : float
        The dominant eigenvalue, and its logarithm.
    net_reproductive_rate : float
        R0.
    generation_time : dict
        By three definitions: `log_r0`, `parent_age` and `cohort`.
    life_expectancy, life_expectancy_by_stage : float, list
        From the first stage, and from each.
    stable_structure, reproductive_value : arrays
        The first sums to 1, and the second starts with 1.
    sensitivity, elasticity : arrays
        Of the growth rate to each entry.
    damping_ratio, period, oscillation_period : numbers
        How fast the structure settles; the index of imprimitivity; the period of its transient.
    reducible : bool
    matrix : array
    undefined, conventions : dict
        By name, why a quantity is None, and how each is defined.

    Examples
    --------
    >>> import cohorta
    >>> found = cohorta.analyse_matrix([[0, 0], [0.5, 0]])
    >>> found.intrinsic_rate, found.undefined["intrinsic_rate"][:29]
    (None, 'no stage leads back to itself')
    """

    growth_rate: float
    intrinsic_rate: float | None
    net_reproductive_rate: float | None
    generation_time: dict[str, float | None]
    life_expectancy: float | None
    life_expectancy_by_stage: list[float | None]
    stable_structure: Array | None
    reproductive_value: Array | None
    sensitivity: Array | None
    elasticity: Array | None
    damping_ratio: float | None
    period: int | None
    oscillation_period: float | None
    reducible: bool
    matrix: Array
    undefined: dict[str, str]
    conventions: dict[str, str]


def analyse_matrix(matrix: ArrayLike, fertility: ArrayLike | None = None) -> Demography:
    """The asymptotic demography of n(t + 1) = A n(t), with the definitions of Caswell (2001).

    Parameters
    ----------
    matrix : array
        A, whose columns are "from".
    fertility : array, optional
        The part of A that is births. By default, its first row.

    Returns
    -------
    Demography

    Examples
    --------
    >>> import cohorta
    >>> found = cohorta.analyse_matrix([[0, 4], [0.5, 1]])
    >>> round(found.growth_rate, 9)
    2.0
    """
    a = _square("matrix", matrix)
    f = np.vstack([a[:1], 0 * a[1:]]) if fertility is None else _fertility(a, fertility)
    survival, spectrum = (a - f).clip(min=0), Spectrum(a)
    growth = 1.0 if abs(spectrum.radius - 1) < TIE / 100 else spectrum.radius
    lasting = np.any([np.zeros(len(a), bool), *Spectrum(survival).at_least(1.0)], axis=0)
    r0, cohort = _lifetime_reproduction(survival, f, lasting)
    sensitivity, lifespans = _sensitivity(spectrum), _lifespans(survival, lasting)
    why: dict[str, str] = {}

    def kept(name: str, value: T | Lacking) -> T | None:
        if isinstance(value, Lacking):
            why[name] = value.reason
            return None
        return value

    if None in lifespans:
        why["life_expectancy_by_stage"] = _IMMORTAL.reason
    taken = "the first row is taken as fertility" if fertility is None else "as given separately"
    generation_times = {
        "log_r0": _log_r0(r0, cohort, growth, _parent_age(sensitivity, f, growth)),
        "parent_age": _parent_age(sensitivity, f, growth),
        "cohort": cohort,
    }
    right = _no_vector(spectrum) if spectrum.right is None else spectrum.right
    elasticity = sensitivity if isinstance(sensitivity, Lacking) else sensitivity * a / growth
    return Demography(
        growth_rate=growth,
        intrinsic_rate=kept("intrinsic_rate", math.log(growth) if growth else _DIES_OUT),
        net_reproductive_rate=kept("net_reproductive_rate", r0),
        generation_time={k: kept(f"generation_time.{k}", t) for k, t in generation_times.items()},
        life_expectancy=kept(
            "life_expectancy", _IMMORTAL if lifespans[0] is None else lifespans[0]
        ),
        life_expectancy_by_stage=lifespans,
        stable_structure=kept("stable_structure", right),
        reproductive_value=kept("reproductive_value", _reproductive_value(spectrum)),
        sensitivity=kept("sensitivity", sensitivity),
        elasticity=kept("elasticity", elasticity),
        damping_ratio=kept("damping_ratio", _damping_ratio(spectrum, growth)),
        period=kept("period", spectrum.period if growth else _DIES_OUT),
        oscillation_period=kept("oscillation_period", _oscillation(spectrum, growth)),
        reducible=len(spectrum.blocks) > 1,
        matrix=a,
        undefined=why,
        conventions={"fertility": taken, **_CONVENTIONS},
    )


def project(matrix: ArrayLike, initial: ArrayLike, steps: int) -> Array:
    """Iterate n(t + 1) = A n(t).

    Parameters
    ----------
    matrix : array
        A, whose columns are "from".
    initial : array
        n(0).
    steps : int

    Returns
    -------
    array
        The population at times 0 to `steps`, one row each.

    Examples
    --------
    >>> import cohorta
    >>> cohorta.project([[0, 4], [0.5, 1]], [2, 0], steps=2)[-1]
    array([4., 1.])
    """
    a, start = _square("matrix", matrix), np.asarray(initial, float)
    if start.shape != (len(a),) or not (np.isfinite(start) & (start >= 0)).all():
        raise InputError(
            f"the initial population is {excerpt(start.tolist())}. Give {len(a)} numbers, one for "
            "each stage, none negative."
        )
    require_count(0, steps=steps)
    if steps > (most := MAX_PROJECTION // max(len(a), 100)):
        raise InputError(f"steps is {steps}. Give a whole number from 0 to the limit of {most}.")
    history = np.tile(start, (steps + 1, 1))
    with np.errstate(all="ignore"):
        for t in range(1, steps + 1):
            history[t] = a @ history[t - 1]
            if not np.isfinite(history[t].sum()):
                raise SolverError(f"The projection overflows at step {t}. Take fewer steps.")
    return history


def _no_vector(spectrum: Spectrum) -> Lacking:
    return _TIED if spectrum.radius else _DIES_OUT


def _reproductive_value(spectrum: Spectrum) -> Array | Lacking:
    if (v := spectrum.left) is None:
        return _no_vector(spectrum)
    return v / v[0] if v[0] else Lacking("the first stage's is zero, so it cannot be scaled to 1")


def _sensitivity(spectrum: Spectrum) -> Array | Lacking:
    w, v = spectrum.right, spectrum.left
    if w is None or v is None or len(spectrum.dominant) != 1:
        return _no_vector(spectrum)
    return np.outer(v, w) / (v @ w)


def _parent_age(sensitivity: Array | Lacking, fertility: Array, growth: float) -> float | Lacking:
    if isinstance(sensitivity, Lacking):
        return sensitivity
    births = np.sum(sensitivity * fertility)
    return float(growth / births) if births else Lacking("the dominant rate owes nothing to births")


def _log_r0(
    r0: float | Lacking, cohort: float | Lacking, growth: float, parent_age: float | Lacking
) -> float | Lacking:
    if isinstance(r0, Lacking) or not (r0 and growth):
        return cohort if isinstance(cohort, Lacking) else _DIES_OUT
    if growth == 1:
        limit = "" if isinstance(parent_age, Lacking) else "; the ratio's limit is parent_age"
        return Lacking(f"the growth rate is 1, so ln R0 / r divides by zero{limit}")
    return math.log(r0, growth)


def _second_eigenvalue(spectrum: Spectrum, growth: float) -> complex | Lacking:
    if growth == 0:
        return _DIES_OUT
    if len(spectrum.eigenvalues) < 2 or abs(spectrum.eigenvalues[1]) <= 1e-7 * growth:
        return Lacking("there is no second non-zero eigenvalue")
    return complex(spectrum.eigenvalues[1])


def _damping_ratio(spectrum: Spectrum, growth: float) -> float | Lacking:
    if isinstance(second := _second_eigenvalue(spectrum, growth), Lacking):
        return second
    return 1.0 if abs(second) >= growth * (1 - TIE) else growth / abs(second)


def _oscillation(spectrum: Spectrum, growth: float) -> float | Lacking:
    if isinstance(second := _second_eigenvalue(spectrum, growth), Lacking):
        return second
    if spectrum.period > 1:
        return float(spectrum.period)
    angle = float(abs(np.angle(second)))
    return (
        2 * math.pi / angle
        if angle >= 1e-7
        else Lacking("the second eigenvalue is real and positive")
    )


def _lifetime_reproduction(
    u: Array, f: Array, lasting: Mask
) -> tuple[float | Lacking, float | Lacking]:
    """R0 and the cohort generation time.

    Only stages between birth and breeding matter, so an immortal stage elsewhere does no harm.
    """
    between = descendants(u, f.sum(axis=1) > 0) & descendants(u.T, f.sum(axis=0) > 0)
    if not between.any():
        return 0.0, _NO_BIRTHS
    if (between & lasting).any():
        endless = Lacking("a stage that never dies breeds, or leads to breeding, without end")
        return endless, endless
    inside = np.ix_(between, between)
    visits = np.linalg.inv(np.eye(between.sum()) - u[inside])
    visits[~reachable(u[inside])] = 0  # rounding must not join stages that the graph keeps apart
    generations = Spectrum(f[inside] @ visits)
    if (newborns := generations.right) is None:
        return generations.radius, _TIED if generations.radius else _NO_BIRTHS
    offspring = f[:, between].sum(axis=0) @ visits
    return generations.radius, float(offspring @ visits @ newborns / (offspring @ newborns))


def _lifespans(u: Array, lasting: Mask) -> list[float | None]:
    mortal = ~descendants(u.T, lasting | (u.sum(axis=0) > 1 + 1e-9))
    spans = np.zeros(len(u))
    spans[mortal] = np.linalg.solve(
        np.eye(mortal.sum()) - u[np.ix_(mortal, mortal)].T, np.ones(mortal.sum())
    )
    return [float(span) if dies else None for span, dies in zip(spans, mortal, strict=True)]


def _square(name: str, given: ArrayLike) -> Array:
    try:
        matrix = np.array(given, dtype=float)
    except (TypeError, ValueError):
        require_type(name, given, list | tuple | np.ndarray, _NOT_A_MATRIX)
        raise InputError(f"{name} is ragged or holds text. Give rows of numbers.") from None
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1] <= MAX_STAGES:
        raise InputError(
            f"{name} has shape {matrix.shape}. It must be square, within the limit of "
            f"{MAX_STAGES} stages."
        )
    if (bad := np.argwhere(~((matrix >= 0) & (matrix < 1e100)))).size:
        row, column = bad[0]
        raise InputError(
            f"{name} has {matrix[row, column]:g} in row {row + 1}, column {column + 1}. Entries "
            "must be zero or positive, and below 1e100."
        )
    return matrix


def _fertility(matrix: Array, given: ArrayLike) -> Array:
    fertility = _square("fertility", given)
    if fertility.shape != matrix.shape:
        raise InputError(
            f"fertility has {len(fertility)} stages and the matrix {len(matrix)}. Give both for "
            "the same stages."
        )
    if (bad := np.argwhere(fertility > matrix * (1 + 1e-12))).size:
        row, column = bad[0]
        raise InputError(
            f"fertility has {fertility[row, column]:g} in row {row + 1}, column {column + 1}, more "
            f"than the matrix's {matrix[row, column]:g}. The matrix must include the fertility."
        )
    return fertility
