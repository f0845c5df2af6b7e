from dataclasses import replace

import pytest

from cohorta.errors import CohortaError, InputError
from cohorta.ledger.claims import Claim, Correction
from cohorta.ledger.evidence import Evidence, write_evidence
from cohorta.ledger.ledger import judge_study, read_ledger, require_no_failure, write_ledger
from cohorta.ledger.precision import agrees
from cohorta.ledger.verdicts import judge

NUMBER = Claim("a", "Table 1", "rate", "2.50")
READ = replace(NUMBER, reading="run longer")
WRONG = replace(NUMBER, correction=Correction(correct="3.1", note="slip", confirmed_by="algebra"))
STATEMENT = replace(NUMBER, printed="It is stable.", is_statement=True)
MISSTATED = replace(STATEMENT, correction=WRONG.correction)
FILE = 'claims:\n  s.r0: {where: "=p. 3", quantity: R0 & more, printed: 2.50}\n'


@pytest.mark.parametrize(
    ("value", "printed", "expected"),
    [
        (0.714286, "0.7142", True),
        (0.714286, "0.7143", True),
        (0.714286, "0.7141", False),
        (0.71414, "0.7142", False),
        (2.51, "2.50", False),
        (2.51, "2.5", True),
        (-1.29, "-1.2", True),
        (1.2, "-1.2", False),
        (6.65659e-7, "6.6565e-7", True),
        (2.88, "0", False),
        (float("nan"), "1", False),
    ],
)
def test_agreement_is_rounding_or_truncation(value, printed, expected):
    assert agrees(value, printed) is expected


@pytest.mark.parametrize(
    ("claim", "evidence", "verdict"),
    [
        (NUMBER, Evidence(2.504), "reproduced"),
        (NUMBER, Evidence(2.6), "failed"),
        (NUMBER, None, "failed"),
        (NUMBER, Evidence(2.6, as_run=2.5), "failed"),
        (READ, Evidence(2.6, as_run=2.5), "reproduced-as-run"),
        (READ, Evidence(2.5, as_run=2.5), "reproduced"),
        (READ, Evidence(2.6, as_run=2.7), "failed"),
        (WRONG, Evidence(3.1, confirmation=3.1), "erratum"),
        (WRONG, Evidence(3.1), "failed"),
        (WRONG, Evidence(3.1, confirmation=3.3), "failed"),
        (WRONG, Evidence(3.3, confirmation=3.1), "failed"),
        (replace(NUMBER, hardware="CPU"), Evidence(9.0), "not-comparable"),
        (replace(NUMBER, relative=0.05), Evidence(2.6), "reproduced"),
        (STATEMENT, Evidence(True), "reproduced"),
        (STATEMENT, Evidence(False), "failed"),
        (STATEMENT, Evidence(1.0), "failed"),
        (MISSTATED, Evidence(False, corrected=True, confirmation=True), "erratum"),
        (MISSTATED, Evidence(False, corrected=False, confirmation=True), "failed"),
    ],
)
def test_verdicts(claim, evidence, verdict):
    assert judge("s", claim, evidence).verdict == verdict


def judged(folder, text, value=2.5):
    (folder / "s.yaml").write_text(text)
    write_evidence(folder / "e.json", {"s.r0": value})
    return judge_study(folder / "s.yaml", folder / "e.json")


def test_the_ledger_keeps_digits_and_text_and_names_a_failure(tmp_path):
    entries, path = judged(tmp_path, FILE, 2.6), tmp_path / "claims.csv"
    write_ledger(path, entries)
    assert list(read_ledger(path).values()) == entries
    assert ",'=p. 3," in path.read_text()
    with pytest.raises(CohortaError, match="s.r0 .*printed 2.50, computed 2.6"):
        require_no_failure(entries, path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILE + "readings: [{claims: s.r1, note: x}]", "matches no claim. Did you mean 's.r0'"),
        (FILE.replace("2.50", '"2,50"'), "line 2.*not a number"),
        (FILE.replace("s.r0", "s.rate"), "no claim is called 's.r0'"),
        (FILE.replace("}", ", verdict: reproduced}"), "verdict: unknown key"),
    ],
)
def test_bad_claims_files(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        judged(tmp_path, text)
