"""What the rule files are written with. It imports no solver, so that Snakemake starts fast."""

import json
import os
import re
import shlex
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from cohorta.documents import Schema
from cohorta.errors import CohortaError, InputError
from cohorta.models.inheritance import lineage

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^\s*from cohorta([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

RUN = (
    "NUMBA_NUM_THREADS={threads} "
    + shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
    + " -m cohorta.pipeline.run {params.function} {params.settings:q} {params.files:q} {log:q}"
)


def code(module: str) -> list[str]:
    """The file of `cohorta.<module>`, then every file of the package that it imports.

    Listed under `input:`, they make an edit rerun the jobs that use the edited code and no other.
    """
    found = [PACKAGE / (module.replace(".", "/") + ".py")]
    for path in found:
        found.extend(other for other in _imports(path) if other not in found)
    here = Path.cwd()
    return [str(path.relative_to(here) if path.is_relative_to(here) else path) for path in found]


@cache
def _imports(path: Path) -> list[Path]:
    files = []
    for parent, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        base = PACKAGE.joinpath(*parent.split("."))
        files += [base.with_suffix(".py"), *(base / f"{n}.py" for n in re.findall(r"\w+", names))]
    return [file for file in dict.fromkeys(files) if file.is_file()]


def models(*names: str) -> dict[str, Any]:
    """Inputs for model files: each under its own name, and the files they extend as `extended`."""
    paths = {name: Path("config/models", f"{name}.yaml") for name in names}
    return {name: str(path) for name, path in paths.items()} | {"extended": bases(*paths.values())}


def bases(*paths: Path) -> list[str]:
    return sorted({os.path.normpath(base) for path in paths for base in [*lineage(path)][1:]})


def call(function: str, settings: Schema | None = None) -> dict[str, Any]:
    """The `params:` that make `RUN` call `function` of the module given to `code`.

    It receives `settings`, and each named input and output as a keyword argument.
    """

    def files(wildcards: Any, input: Any, output: Any) -> str:
        named = {**dict(input.items()), **dict(output.items())}
        named.pop("extended", None)
        entry = Path(named.pop("code")[0]).absolute().relative_to(PACKAGE.parent)
        return json.dumps(named | {"module": ".".join(entry.with_suffix("").parts)})

    # Snakemake watches a parameter for changes only if it is not computed from the files.
    text = settings.model_dump_json() if settings else "null"
    return {"function": function, "settings": lambda wildcards: text, "files": files}


def refusing(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, but bad input ends Snakemake with our one message and exit status."""

    def guarded(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except CohortaError as error:
            print(error, file=sys.stderr, flush=True)
            os._exit(error.exit_status)  # Snakemake would add a traceback to SystemExit

    return guarded


def hold_lock(path: Path) -> None:
    """Keep a second run out of this folder for as long as this process lives."""
    import fcntl

    try:
        fcntl.flock(os.open(path, os.O_CREAT | os.O_WRONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError("Another run is using this folder. Wait for it to end.") from None
