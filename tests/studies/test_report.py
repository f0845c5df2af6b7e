import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted((ROOT / "report").glob("*.qmd"))


def test_every_exhibit_is_cited_in_the_prose():
    text = "\n".join(path.read_text(encoding="utf-8") for path in CHAPTERS)
    labels = set(re.findall(r"\{#((?:fig|tbl)-[\w-]+)", text))
    prose = re.sub(r"^::: \{#(?:fig|tbl)-.*?^:::$", "", text, flags=re.DOTALL | re.MULTILINE)
    assert labels
    assert labels - set(re.findall(r"@([\w-]+)", prose)) == set()


@pytest.mark.results
@pytest.mark.skipif(not shutil.which("pdftohtml"), reason="pdftohtml is not installed")
def test_no_type_is_under_seven_points():
    zoom = 3  # sizes are given as whole numbers, and this is the most that it takes
    command = ["pdftohtml", "-xml", "-i", "-stdout", "-zoom", str(zoom)]
    text = subprocess.check_output([*command, ROOT / "results/report/report.pdf"], text=True)
    assert min(map(int, re.findall(r'<fontspec [^>]*size="(\d+)"', text))) >= 7 * zoom
