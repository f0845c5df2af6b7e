"""Running a report's Python cells and inline expressions, to leave plain Markdown."""

import os
import re
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from cohorta.errors import InputError
from cohorta.files import MEGABYTE, read_text

_CODE = re.compile(
    r"^```\{python\}\n(?P<cell>.*?)^```$|`\{python\} (?P<inline>[^`]+)`", re.M | re.S
)
_REFERENCE = re.compile(r"(?<!\w)@((?:fig|tbl|sec)-[\w-]*\w)")


def execute(chapters: list[Path], environment: dict[str, str]) -> str:
    """The chapters in order, run in one kernel, with each piece of code replaced by its output."""
    texts = {path: read_text(path, 8 * MEGABYTE) for path in chapters}
    _check_references(texts)
    pieces = [(path, match) for path, text in texts.items() for match in _CODE.finditer(text)]
    cells = [
        nbformat.v4.new_code_cell(match["cell"] or match["inline"] or "") for _, match in pieces
    ]
    notebook = nbformat.v4.new_notebook(cells=cells)
    client = NotebookClient(notebook, kernel_name="python3", allow_errors=True)
    client.execute(env=os.environ | environment)
    outputs = iter(
        [
            _output(cell, path, match)
            for cell, (path, match) in zip(notebook.cells, pieces, strict=True)
        ]
    )
    return "\n\n".join(_CODE.sub(lambda _: next(outputs), text) for text in texts.values())


def _place(path: Path, match: re.Match[str]) -> str:
    newlines = match.string.count("\n", 0, match.start())
    return f"{path}, line {newlines + 1 + match[0].startswith('```')}"


def _check_references(texts: dict[Path, str]) -> None:
    labels = {label for text in texts.values() for label in re.findall(r"\{#([\w-]+)", text)}
    for path, text in texts.items():
        for match in _REFERENCE.finditer(text):
            if match[1] not in labels:
                raise InputError(
                    f"{_place(path, match)}: nothing is labelled '{match[1]}'. Add the label."
                )


def _output(cell: Any, path: Path, match: re.Match[str]) -> str:
    parts = []
    for output in cell.outputs:
        if output.output_type == "error":
            raise InputError(f"{_place(path, match)}: {output.evalue}")
        data = output.get("data", {})
        text = data.get("text/plain") or (output.text if output.get("name") == "stdout" else "")
        if "text/markdown" in data:
            parts.append(data["text/markdown"])
        elif "image/png" in data:
            parts.append(f"![](data:image/png;base64,{data['image/png'].strip()})")
        elif text:
            parts.append(text.strip("'") if match["inline"] else f"```\n{text}\n```")
    return parts[0] if match["inline"] and parts else "\n" + "\n\n".join(parts) + "\n"
