import re
from pathlib import Path

CHAPTERS = sorted((Path(__file__).parents[2] / "report").glob("*.qmd"))


def test_every_exhibit_is_cited_in_the_prose():
    text = "\n".join(path.read_text(encoding="utf-8") for path in CHAPTERS)
    labels = set(re.findall(r"\{#((?:fig|tbl)-[\w-]+)", text))
    prose = re.sub(r"^::: \{#(?:fig|tbl)-.*?^:::$", "", text, flags=re.DOTALL | re.MULTILINE)
    assert labels
    assert labels - set(re.findall(r"@([\w-]+)", prose)) == set()
