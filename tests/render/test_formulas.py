"""LaTeX that Pandoc alone would set wrongly, or drop."""

import re
import shutil
import subprocess

import pytest


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (r"$$\begin{array}{cc}1&22\\33&4\end{array}$$", "1 22 33 4"),
        (r"$$\begin{matrix}1&22\\33&4\end{matrix}$$", "1 22 33 4"),
        (r"$x = 0{,}945$", "0,945"),
        (r"$$\begin{align}a&=b \tag{I}\\c&=d \tag{II}\end{align}$$", "(II)"),
        ("```\n" + "0.123456," * 16 + "END\n```", "END"),
    ],
)
def test_the_pdf_keeps_every_part(book, source, shown):
    text = book(f"# A\n\n{source}\n", formats=["pdf"]).text("pdf")
    assert shown in text.replace("\u200b", "")
    assert "cohorta-" not in text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_a_script_on_a_group_is_not_a_script_on_its_script(book):
    def depth(formula):
        pdf = book(f"# A\n\n${formula}$\n", formats=["pdf"]).paths["pdf"]
        boxes = subprocess.check_output(["pdftotext", "-bbox", pdf, "-"], text=True)
        return min(map(float, re.findall(r'yMin="([\d.]+)"[^>]*>[^<]*7', boxes)))

    assert depth("{x^2}^7") > depth("x^{2^7}") + 1


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (r"$$\begin{array}{c|c}a&b\\c&d\end{array}$$", "rules of an array"),
        ('[red]{style="color:red"}', "HTML only"),
        ("```python\nx = 1  # <1>\n```", "annotations"),
        ("```{python}\nx = 1\n#| echo: false\n```", "Move it to the top"),
    ],
)
def test_what_is_not_kept_is_warned_about(book, source, said):
    assert said in " ".join(book(f"# A\n\n{source}\n", formats=["html", "pdf"]).warnings)
