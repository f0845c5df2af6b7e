"""What a study computed for each claim. Studies never see the printed numbers."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path

from cohorta.errors import InputError
from cohorta.files import read_json, write_json

FORMAT = 1


@dataclass(frozen=True)
class Evidence:
    """Numbers for a printed number; for a statement, whether its test passed.

    `stated` is computed as the document states, and `as_run` under a declared reading.
    `corrected` tests the corrected form of a wrong statement. `confirmation` reaches a
    correction by a second, independent route. `detail` says what a test measured.
    """

    stated: float | bool
    as_run: float | bool | None = None
    corrected: bool | None = None
    confirmation: float | bool | None = None
    detail: str = ""


def write_evidence(
    path: str | PathLike[str],
    claims: Mapping[str, Evidence | float | bool],
    values: Mapping[str, float] | None = None,
) -> None:
    """Store evidence by claim id; a bare number is `Evidence(stated=number)`.

    `values` are further results, which the report may quote by id.
    """
    full = {name: e if isinstance(e, Evidence) else Evidence(e) for name, e in claims.items()}
    stored = {name: asdict(evidence) for name, evidence in full.items()}
    write_json(Path(path), {"format": FORMAT, "claims": stored, "values": values or {}})


def read_evidence(path: Path) -> tuple[dict[str, Evidence], dict[str, float]]:
    try:
        stored = read_json(path)
        claims = {name: Evidence(**fields) for name, fields in stored["claims"].items()}
        for evidence in claims.values():
            for value in (evidence.stated, evidence.as_run or 0, evidence.confirmation or 0):
                float(value + 0)
        return claims, stored["values"]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path}: missing, or not an evidence file. Write it with cohorta.write_evidence, "
            "with one number, True or False for each claim."
        ) from None
