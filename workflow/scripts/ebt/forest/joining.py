"""The refinement study, from the jobs that share its runs."""

from pathlib import Path

import numpy as np

from cohorta.study import read_record, write_record
from workflow.scripts.ebt.forest.records import Refinement


def join(coarse: Path, finest: Path, refinement: Path) -> None:
    first, last = read_record(coarse, Refinement), read_record(finest, Refinement)
    joined = Refinement(
        cohort_interval=np.r_[first.cohort_interval, last.cohort_interval],
        cohorts=[*first.cohorts, *last.cohorts],
        total=np.r_[first.total, last.total],
        leaf_area=np.r_[first.leaf_area, last.leaf_area],
    )
    write_record(refinement, joined)
