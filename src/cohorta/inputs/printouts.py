"""Comments in a text file, and what R, NumPy and pandas print around a table."""

import re
import warnings
from pathlib import Path

from cohorta.errors import InputError, excerpt

_COMMENT = re.compile(r"(?m)^[ \t]*#(?!N/A|[A-Z/0]+[!?]).*")
_TYPES = re.compile(r"(?m)^[ \t]*(?:<(?:dbl|int|num|chr|char|fct|fctr|ord|lgl)>[ \t]*)+$")
_CUT_SHORT = re.compile(
    r"(?m)^#.*\b\d[\d,]* more (?:row|variable)s?\b.*|^ ?\[ reached .*omitted.*"
    r"|^\.{2,3}(?: +\.\.\.)+ *$(?=(?s:.*)^\[\d+ rows x )"
)
# Only `x` beside a symbol such as `lx` is surely no remark.
_HEADINGS = re.compile(r"(?im)^[ \t]*# ?((?:x|age)(?:[,; \t]+n?[lqpmbdfs]x)+[ \t]*\n)(?= *\d)")


def table_text(path: Path, text: str) -> str:
    """The text without what is no part of its table. Lines keep their numbers."""
    text = re.sub(r"\A\"?sep=.\"?$|\x1a\s*\Z", "", text, flags=re.MULTILINE)
    if text.strip() and not _COMMENT.sub("", text).strip():
        text = re.sub(r"(?m)^#[#>] ?", "", text)  # as knitr marks what R has printed
        if not _COMMENT.sub("", text).strip():
            raise InputError(f"{path}: every line is a comment. Take the # from the table's lines.")
    if cut := _CUT_SHORT.search(text):
        line = text.count("\n", 0, cut.start()) + 1
        raise InputError(
            f"{path}, line {line}: {excerpt(cut[0])} shows that only a part of the table was "
            "printed. Save all of it as CSV."
        )
    if re.search(r"(?m)^# A tibble", text):
        warnings.warn(
            f"{path}: R prints a tibble to three digits. If yours has more, save it with "
            "write.csv().",
            stacklevel=2,
        )
    if not re.search(r"(?m)^[ \t\"]*[^\W\d]", text):  # NumPy saves its headings as a comment
        text = _HEADINGS.sub(r"\1", text)
    return _TYPES.sub("", _COMMENT.sub("", text))
