"""The differences that are rounding, and those that a project declares to be noise."""

from pathlib import Path

from cohorta.baselines.sheets import number, read_sheet
from cohorta.errors import InputError, excerpt

Noise = dict[tuple[str, str], float]
"""One output's declared noise, by panel and series; a table's column has the panel ""."""


def rounding(beside: float) -> float:
    """A quantity that stays below this, beside others as large as `beside`, is rounding alone."""
    return 1e-13 * min(beside, 1.0)


def read_noise(baselines: Path) -> dict[str, Noise]:
    """What `noise.csv` declares, by output."""
    path = baselines / "noise.csv"
    if not path.exists():
        return {}
    sheet = read_sheet(path)
    columns = [sheet.column(name) for name in ("output", "panel", "series", "noise", "reason")]
    declared: dict[str, Noise] = {}
    for row, cells in enumerate(zip(*columns, strict=True), 1):
        output, panel, series, size, reason = (cell.strip() for cell in cells)
        if not "".join(cells).strip():
            continue
        if not number(size) > 0:
            raise InputError(
                f"{path}, row {row}: noise is {excerpt(size)}. Give a number above zero, "
                "such as 2.5e-9."
            )
        if not reason:
            raise InputError(f"{path}, row {row}: reason is empty. Say what causes the noise.")
        declared.setdefault(output, {})[panel, series] = number(size)
    return declared
