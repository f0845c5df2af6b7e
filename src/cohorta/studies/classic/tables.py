"""The equilibria of the threshold model, and the modes of exercise 2."""

from pathlib import Path

from cohorta.files import read_json
from cohorta.render.tables import Cell, Column, Table, write_tables
from cohorta.render.text import Markup


def tabulate(data: Path, tables: list[Path]) -> None:
    found = read_json(data)
    modes = found["exercise_2"]
    rows: list[list[Cell]] = [
        # Adding zero turns the -0.0 that rounding leaves into 0.0.
        [index + 1, part, *(round(x, 12) + 0.0 for x in (modes[part][index], *vectors[index]))]
        for index in range(len(modes["real"]))
        for part, vectors in modes["vectors"].items()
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
                [[*p["state"], *p["real"], p["stability"]] for p in found["threshold"]["points"]],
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
