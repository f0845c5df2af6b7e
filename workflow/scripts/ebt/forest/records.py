"""What the forest's run hands on."""

from dataclasses import dataclass

from cohorta.study import Array


@dataclass(frozen=True)
class Series:
    t: Array
    total: Array
    leaf_area: Array


@dataclass(frozen=True)
class Stand:
    """The final cohorts."""

    leaf_mass: Array
    count: Array
    density: Array


@dataclass(frozen=True)
class Unpruned:
    """The run as the text states it, which drops no cohort."""

    t: Array
    total: Array
    leaf_mass: Array


@dataclass(frozen=True)
class Refinement:
    """The final state, as the cohort interval halves."""

    cohort_interval: Array
    cohorts: list[int]
    total: Array
    leaf_area: Array
