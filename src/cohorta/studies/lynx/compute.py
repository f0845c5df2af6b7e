"""The cohort's demography and its projection."""

from dataclasses import asdict
from pathlib import Path

from cohorta.files import write_json
from cohorta.inputs.readers import read_life_table
from cohorta.solvers.demography import analyse_matrix, project
from cohorta.solvers.life_table import analyse_life_table
from cohorta.studies.lynx.settings import Lynx


def demography(settings: Lynx, life_table: Path, data: Path) -> None:
    table = read_life_table(life_table)
    columns = ("ages", "survivorship", "fecundity", "maternity", "survival", "fertility")
    settled = project(table.leslie_matrix, settings.initial, settings.power_iterations)[-1]
    write_json(
        data,
        {name: getattr(table, name) for name in columns}
        | asdict(analyse_life_table(table))
        | {
            "from_matrix": asdict(analyse_matrix(table.leslie_matrix)),
            "projection": project(table.leslie_matrix, settings.initial, settings.years),
            "settled_structure": settled / settled.sum(),
        },
    )
