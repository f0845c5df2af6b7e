"""What a study computed for each claim. Studies never see the printed numbers."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from numbers import Real
from os import PathLike
from pathlib import Path

from cohorta.errors import InputError, excerpt
from cohorta.files import read_json, write_json

FORMAT = 1


@dataclass(frozen=True)
class Evidence:
    """What we computed for one claim: numbers for a printed number, truths for a statement.

    Parameters
    ----------
    stated : float or bool, optional
        Computed as the document states. Leave it out if the text alone cannot be computed.
    as_run : float or bool, optional
        Computed under a reading that the claims file declares.
    corrected : bool, optional
        Whether the corrected form of a wrong statement holds.
    confirmation : float or bool, optional
        The correction, reached by a second route that could have disagreed.
    detail : str, optional
        What a statement's test measured.

    Examples
    --------
    >>> from cohorta import Evidence
    >>> Evidence(as_run=True, detail="The total falls by 78%.").stated is None
    True
    """

    stated: float | bool | None = None
    as_run: float | bool | None = None
    corrected: bool | None = None
    confirmation: float | bool | None = None
    detail: str = ""


def write_evidence(
    path: str | PathLike[str],
    claims: Mapping[str, Evidence | float | bool],
    values: Mapping[str, float] | None = None,
) -> None:
    """Store evidence for the ledger to judge.

    Parameters
    ----------
    path : path
        `results/claims/<name>.evidence.json`, for the claims file `<name>.yaml`.
    claims : mapping
        By claim id. A bare number or truth is short for `Evidence(stated=...)`.
    values : mapping, optional
        Further numbers, which the report may quote by id.

    Raises
    ------
    InputError
        If a value is not one real number, True or False.

    Examples
    --------
    >>> from cohorta import write_evidence
    >>> write_evidence("paper.evidence.json", {"paper.final": 94.2826, "paper.bounded": True})
    """
    stored = {name: asdict(_checked(name, given)) for name, given in claims.items()}
    further = {name: _scalar(name, value) for name, value in (values or {}).items()}
    write_json(Path(path), {"format": FORMAT, "claims": stored, "values": further})


def read_evidence(path: Path) -> tuple[dict[str, Evidence], dict[str, float]]:
    try:
        stored = read_json(path)
        claims = {name: Evidence(**fields) for name, fields in stored["claims"].items()}
        values = dict(stored["values"])
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path}: missing, or not an evidence file. Write it with cohorta.write_evidence."
        ) from None
    return {name: _checked(name, evidence) for name, evidence in claims.items()}, values


def _checked(name: str, given: Evidence | float | bool) -> Evidence:
    evidence = given if isinstance(given, Evidence) else Evidence(given)
    if evidence.stated is None and evidence.as_run is None:
        raise InputError(f"The evidence for '{name}' is None. Give `stated`, `as_run` or both.")
    corrected = _scalar(name, evidence.corrected)
    return replace(
        evidence,
        stated=_scalar(name, evidence.stated),
        as_run=_scalar(name, evidence.as_run),
        corrected=None if corrected is None else corrected is True,
        confirmation=_scalar(name, evidence.confirmation),
    )


def _scalar(name: str, value: object) -> float | bool | None:
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):
        value = value.item()
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, Real):
        return float(value)
    remedy = "Take its real part or its modulus" if isinstance(value, complex) else "Pick one value"
    raise InputError(
        f"The evidence for '{name}' is {excerpt(value)}, which is not one real number, True or "
        f"False. {remedy}."
    )
