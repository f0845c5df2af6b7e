"""The cohort's demography and its projection."""

from pathlib import Path

from cohorta import InputError, analyse_life_table, project, read_life_table
from cohorta.study import write_record
from workflow.scripts.lynx.records import Cohort
from workflow.scripts.lynx.settings import Lynx


def demography(settings: Lynx, life_table: Path, data: Path) -> None:
    table = read_life_table(life_table)
    found = analyse_life_table(table)
    if found.growth_rate is None or found.stable_structure is None:
        raise InputError(f"{life_table}: nobody breeds. Give a fecundity above zero.")
    cohort = Cohort(
        table.ages,
        table.survivorship,
        table.fecundity,
        table.maternity,
        table.survival,
        table.fertility,
        table.leslie_matrix,
        found.growth_rate,
        found.stable_structure,
        project(table.leslie_matrix, settings.initial, settings.years),
    )
    write_record(data, cohort)
