"""What the lynx's first job hands on."""

from dataclasses import dataclass

from cohorta.study import Array


@dataclass(frozen=True)
class Cohort:
    """The life table by age; the Leslie matrix and what follows from it, by class."""

    ages: Array
    survivorship: Array
    fecundity: Array
    maternity: Array
    survival: Array
    fertility: Array
    matrix: Array
    growth_rate: float
    stable_structure: Array
    projection: Array
    """One row for each year, from year 0."""

    @property
    def net_reproductive_rate(self) -> float:
        return float(self.maternity.sum())

    @property
    def generation_time(self) -> float:
        return float(self.maternity @ self.ages) / self.net_reproductive_rate
