"""Files made from the whole run for use elsewhere: LaTeX values, captions, a CODECHECK manifest."""

import re
from pathlib import Path

import yaml

from cohorta.files import write_text
from cohorta.ledger.ledger import read_ledger
from cohorta.ledger.precision import like
from cohorta.ledger.verdicts import Entry
from cohorta.render.text import latex_number

_MACRO = r"""% \claim{lynx.growth_rate} gives a computed value, with the printed digits.
\newcommand{\claim}[1]{\ifcsname cohorta@\detokenize{#1}\endcsname
  \csname cohorta@\detokenize{#1}\endcsname
  \else\PackageError{cohorta}{No claim is called \detokenize{#1}}{See claims.csv.}\fi}
"""
_FLOAT = re.compile(r'figure\("([^"]+)"\)\n```\s+(.*?)\n:::', re.S)


def values(ledger: Path, macros: Path) -> None:
    def shown(entry: Entry) -> str:
        if entry.kind == "statement" or not entry.computed:
            return entry.computed
        number = latex_number(like(float(entry.computed), entry.correction or entry.printed))
        return rf"\ensuremath{{{number.strip('$')}}}"

    lines = [
        rf"\expandafter\def\csname cohorta@\detokenize{{{name}}}\endcsname{{{shown(entry)}}}"
        for name, entry in read_ledger(ledger).items()
    ]
    write_text(macros, _MACRO + "\n".join(lines) + "\n")


def captions(sources: list[Path], texts: list[Path]) -> None:
    """Each figure's caption from the chapters, for `snakemake --report`."""
    found = {k: v for path in sources for k, v in _FLOAT.findall(path.read_text(encoding="utf-8"))}
    for path in texts:
        name = f"{path.parent.name}/{path.stem}"
        caption = re.sub(r"`\{python\}[^`]+`|@[\w-]+", "(see the report)", found.get(name, name))
        caption = re.sub(r"\$([^$]+)\$", r":math:`\1`", " ".join(caption.split()))
        write_text(path, f"{{% raw %}}{caption}{{% endraw %}}\n")


def codecheck(products: list[Path], manifest: Path) -> None:
    kinds = {("tables", ".csv"): "A table", ("figures", ".pdf"): "A figure"}
    files = [
        {"file": path.as_posix(), "comment": f"{kind} of {path.parent.name}"}
        for path in sorted(products)
        if (kind := kinds.get((path.parts[1], path.suffix)))
    ]
    heading = "# Generated from the workflow's outputs. `make` rebuilds every file listed.\n---\n"
    version = "https://codecheck.org.uk/spec/config/1.0/"
    write_text(
        manifest, heading + yaml.safe_dump({"version": version, "manifest": files}, sort_keys=False)
    )
