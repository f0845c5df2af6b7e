"""The verdict on a claim, computed from its evidence and never declared."""

from dataclasses import dataclass
from enum import StrEnum

from cohorta.ledger.claims import Claim
from cohorta.ledger.evidence import Evidence
from cohorta.ledger.precision import agrees


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    AS_RUN = "reproduced-as-run"
    ERRATUM = "erratum"
    NOT_COMPARABLE = "not-comparable"
    FAILED = "failed"


@dataclass(frozen=True)
class Entry:
    """One row of the ledger, as text. A statement's values are `true` or `false`."""

    id: str
    study: str
    kind: str
    where: str
    quantity: str
    printed: str
    computed: str
    as_stated: str
    correction: str
    confirmation: str
    confirmed_by: str
    verdict: str
    note: str
    evidence: str


def judge(study: str, claim: Claim, evidence: Evidence | None) -> Entry:
    verdict, value, note = (
        _decide(claim, evidence) if evidence else (Verdict.FAILED, None, "Nothing was computed.")
    )
    correction = claim.correction if verdict in (Verdict.ERRATUM, Verdict.FAILED) else None
    return Entry(
        id=claim.id,
        study=study,
        kind="statement" if claim.is_statement else "number",
        where=claim.where,
        quantity=claim.quantity,
        printed=claim.printed,
        computed=_text(value),
        as_stated=_text(evidence.stated) if evidence and evidence.stated != value else "",
        correction=correction.correct if correction else "",
        confirmation=_text(evidence.confirmation) if evidence and correction else "",
        confirmed_by=correction.confirmed_by if correction else "",
        verdict=verdict.value,
        note=f"{note} {claim.note}".strip(),
        evidence=evidence.detail if evidence else "",
    )


def _decide(claim: Claim, evidence: Evidence) -> tuple[Verdict, float | bool, str]:
    """The verdict, the value on which it rests, and the reason."""

    def matches(value: float | bool | None, target: str = claim.printed) -> bool:
        if value is None or claim.is_statement:
            return value is True
        return agrees(value, target, claim.relative)

    value = evidence.stated
    if isinstance(value, bool) != claim.is_statement:
        wanted = "True or False" if claim.is_statement else "a number"
        return Verdict.FAILED, value, f"The evidence must be {wanted}."
    if claim.hardware:
        return Verdict.NOT_COMPARABLE, value, claim.hardware
    if matches(value):
        return Verdict.REPRODUCED, value, ""
    if claim.reading and evidence.as_run is not None:
        value = evidence.as_run
        if matches(value):
            return Verdict.AS_RUN, value, claim.reading
    if not (correction := claim.correction):
        return Verdict.FAILED, value, ""
    if not matches(evidence.corrected if claim.is_statement else value, correction.correct):
        return Verdict.FAILED, value, "The declared correction does not hold either."
    if not matches(evidence.confirmation, correction.correct):
        return Verdict.FAILED, value, "The second route does not confirm the declared correction."
    return Verdict.ERRATUM, value, correction.note


def _text(value: float | bool | None) -> str:
    return "" if value is None else repr(value).lower()
