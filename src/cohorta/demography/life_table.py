"""Life tables, and the Leslie matrices that project them."""

from dataclasses import replace
from typing import SupportsInt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cohorta.demography.matrix import Demography, analyse_matrix
from cohorta.errors import InputError, require_type


class RowError(InputError):
    """A fault in one row of a life table, which a file's reader can turn into a line number."""

    def __init__(self, row: SupportsInt, problem: str) -> None:
        super().__init__(problem)
        self.row = int(row)


class LifeTable:
    """A cohort's survival and births by age. It is closed by one age that nobody reaches.

    Parameters
    ----------
    ages : array
        Equally spaced, from 0.
    survivorship : array
        l(x), the share that reaches each age; or counts.
    fecundity : array
        b(x), the daughters born to a female on reaching it.

    Examples
    --------
    >>> import cohorta
    >>> cohorta.LifeTable([0, 1, 2], [100, 50, 25], [0, 1, 4]).leslie_matrix[0]
    array([0.5, 2. , 0. ])
    """

    def __init__(self, ages: ArrayLike, survivorship: ArrayLike, fecundity: ArrayLike) -> None:
        x, lx, bx = (np.asarray(column, float) for column in (ages, survivorship, fecundity))
        if not (x.ndim == 1 and x.shape == lx.shape == bx.shape and x.size > 1):
            raise InputError("A life table needs two ages or more, each with both of its rates.")
        _check(x, lx, bx)
        alive = np.count_nonzero(lx)
        self.step = float(x[-1] / (x.size - 1))
        self.ages = self.step * np.arange(alive + 1, dtype=np.float64)
        self.survivorship = np.append(lx[:alive] / lx[0], 0.0)
        self.fecundity = np.append(bx[:alive], 0.0)

    @property
    def maternity(self) -> NDArray[np.float64]:
        """l(x) b(x)."""
        return self.survivorship * self.fecundity

    @property
    def survival(self) -> NDArray[np.float64]:
        """The chance of living through each class: l(i) / l(i - 1) for class i."""
        return self.survivorship[1:] / self.survivorship[:-1]

    @property
    def fertility(self) -> NDArray[np.float64]:
        """Births per member of each class at a census just after breeding: b(i) l(i) / l(i - 1).

        Offspring born to newborns join the same census, hence the division by 1 - b(0).
        """
        return self.fecundity[1:] * self.survival / (1 - self.fecundity[0])

    @property
    def leslie_matrix(self) -> NDArray[np.float64]:
        return np.vstack([self.fertility, np.diag(self.survival)[:-1]])


def _check(x: NDArray[np.float64], lx: NDArray[np.float64], bx: NDArray[np.float64]) -> None:
    for name, column in (("age", x), ("survivorship", lx), ("fecundity", bx)):
        if (bad := np.flatnonzero(~(np.isfinite(column) & (column >= 0)))).size:
            row = bad[0]
            raise RowError(row, f"{name} is {column[row]:g}. It must be zero or positive.")
    if x[0] != 0:
        raise RowError(0, f"the first age is {x[0]:g}. Start with the newborns, at age 0.")
    steps = np.diff(x)
    uneven = (steps <= 0) | (np.abs(steps - steps[0]) > 0.02 * steps[0])
    if uneven.any():
        row = uneven.argmax() + 1
        raise RowError(
            row, f"age {x[row]:g} follows age {x[row - 1]:g}. Ages must rise in equal steps."
        )
    if lx[0] == 0:
        raise RowError(0, "survivorship is 0 at age 0. Give 1, or the number of newborns.")
    if (bad := np.flatnonzero(np.diff(lx) > 0) + 1).size:
        row = bad[0]
        raise RowError(
            row,
            f"survivorship rises from {lx[row - 1]:g} to {lx[row]:g} at age {x[row]:g}. It is the "
            "share of newborns still alive, so it can only fall.",
        )
    if bx[0] >= 1:
        raise RowError(
            0,
            f"fecundity is {bx[0]:g} at age 0, so each newborn would replace itself at once. List "
            "births under the age that the mother has reached.",
        )


def analyse_life_table(table: LifeTable) -> Demography:
    """The demography of a life table's Leslie matrix, for a census just after breeding.

    Parameters
    ----------
    table : LifeTable

    Returns
    -------
    Demography
        With times and the intrinsic rate in the unit of age.

    Examples
    --------
    >>> import cohorta
    >>> table = cohorta.read_life_table("lynx.csv")
    >>> round(cohorta.analyse_life_table(table).net_reproductive_rate, 2)
    2.18
    """
    require_type("table", table, LifeTable, "Give a LifeTable, as read_life_table returns it.")
    matrix = analyse_matrix(table.leslie_matrix)
    conventions = {
        **{key: text for key, text in matrix.conventions.items() if key != "fertility"},
        "census": "just after breeding: class i survives with l(i)/l(i-1) and has fertility "
        "b(i) l(i)/l(i-1)",
        "time": f"the growth rate is per age step ({table.step:g}); the intrinsic rate and all "
        "times are in the unit of age",
        "life_expectancy": "the step times the sum of l(x): the step of death counts in full",
    }
    lifespans = [table.step * span for span in matrix.life_expectancy_by_stage if span is not None]
    result = replace(
        matrix,
        life_expectancy=lifespans[0],
        life_expectancy_by_stage=[*lifespans],
        oscillation_period=matrix.oscillation_period and matrix.oscillation_period * table.step,
        net_reproductive_rate=(r0 := float(table.maternity.sum())),
        conventions=conventions,
    )
    if matrix.intrinsic_rate is None:
        return result
    rate, fertile = matrix.intrinsic_rate / table.step, table.maternity > 0
    ages, maternity = table.ages[fertile], table.maternity[fertile]
    times = {
        "log_r0": matrix.generation_time["log_r0"] and float(np.log(r0) / rate),
        "parent_age": float(ages @ (maternity * np.exp(-rate * ages))),
        "cohort": float(ages @ maternity / r0),
    }
    return replace(result, intrinsic_rate=rate, generation_time=times)
