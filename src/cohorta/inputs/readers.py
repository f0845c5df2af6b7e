"""Life tables and projection matrices from CSV, TSV and xlsx files."""

from os import PathLike
from pathlib import Path

from cohorta.demography.life_table import LifeTable
from cohorta.errors import InputError, require_path
from cohorta.inputs.life_tables import find_life_table
from cohorta.inputs.matrices import NamedMatrix, find_matrix
from cohorta.inputs.spreadsheet import read_sheet


def read_either(path: Path) -> LifeTable | NamedMatrix:
    sheet = read_sheet(path)
    return find_life_table(sheet) or find_matrix(sheet)


def read_life_table(path: str | PathLike[str]) -> LifeTable:
    """Read columns of age, survivorship and fecundity, found by their headings.

    Parameters
    ----------
    path : path
        A CSV, TSV or xlsx file.

    Returns
    -------
    LifeTable

    Examples
    --------
    >>> import cohorta
    >>> table = cohorta.read_life_table("lynx.csv")
    >>> table.survivorship[:3]
    array([1.  , 0.5 , 0.35])
    """
    require_path(path)
    if table := find_life_table(read_sheet(Path(path))):
        return table
    raise InputError(f"{path}: no row holds a life table's headings. Head the columns x, lx, bx.")


def read_matrix(path: str | PathLike[str]) -> NamedMatrix:
    """Read a square matrix whose columns are "from", with or without stage names.

    Parameters
    ----------
    path : path
        A CSV, TSV or xlsx file.

    Returns
    -------
    NamedMatrix

    Examples
    --------
    >>> import cohorta
    >>> cohorta.read_matrix("plant.csv").values[0].tolist()
    [0.2, 0.0, 30.0]
    """
    require_path(path)
    return find_matrix(read_sheet(Path(path)))
