"""The equilibria of the threshold model, and the modes of exercise 2."""

from pathlib import Path

import numpy as np

from cohorta.study import Cell, Column, Markup, Table, read_record, write_tables
from workflow.scripts.classic.records import (
    Lecture,
)


def tabulate(data: Path, tables: list[Path]) -> None:
    found = read_record(data, Lecture)
    modes = found.exercise_2
    rows: list[list[Cell]] = [
        # Adding zero turns the -0.0 that rounding leaves into 0.0.
        [number, name, *(round(x, 12) + 0.0 for x in part([value, *vector]).tolist())]
        for number, (value, vector) in enumerate(
            zip(modes.eigenvalues, modes.vectors, strict=True), 1
        )
        for name, part in (("real", np.real), ("imaginary", np.imag))
    ]
    write_tables(
        tables,
        {
            "threshold_equilibria": Table(
                "Equilibria of the predation-threshold model",
                [
                    Column("population", Markup("$N/A$"), ".6f"),
                    Column("slope", Markup("$f'(N)$"), ".4f"),
                    Column("stability", "Stability"),
                ],
                [[*p.state, *p.eigenvalues.real, p.stability] for p in found.threshold.points],
            ),
            "exercise_2": Table(
                "Eigenvalues and eigenvectors of exercise 2",
                [
                    Column("mode", "Mode"),
                    Column("part", "Part"),
                    Column("eigenvalue", "Eigenvalue", ".6f"),
                    *(
                        Column(f"{s}{i}", Markup(f"${s}_{i}$"), ".3f")
                        for s in "NP"
                        for i in (1, 2, 3)
                    ),
                ],
                rows,
            ),
        },
    )
