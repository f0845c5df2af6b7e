"""`job()`: a rule's one call to a function, and the changes that make it run again."""

import hashlib
import json
import shlex
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, cast

from cohorta.documents import Schema
from cohorta.errors import InputError, excerpt
from cohorta.models.inheritance import lineage
from cohorta.pipeline.configuration import sections_in
from cohorta.pipeline.imports import PACKAGE, imported_files
from cohorta.pipeline.refusals import refusing
from cohorta.pipeline.run import Call

if TYPE_CHECKING:
    from snakemake.io import Namedlist

Params = dict[str, str | Callable[..., str]]
Later = Callable[[], Schema | None]

RUN = (
    "NUMBA_NUM_THREADS={threads} "
    + shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
    + " -m cohorta.pipeline.run {params.call:q} {log:q}"
)
"""The `shell:` command of every rule whose `params:` come from `job`."""


@refusing
def job(script: str, function: str, settings: Schema | None = None) -> Params:
    """The `params:` of a rule that calls one function. Its `shell:` is `RUN`.

    The function gets each named input and output as a keyword argument: a `Path`, or a list of
    them. Unnamed inputs are only waited for. Besides Snakemake's own reasons, the rule runs again
    when its settings, any code that the script imports, or any model that an input extends changes.

    Parameters
    ----------
    script : str
        A Python file, by its path under `workflow/scripts`.
    function : str
    settings : cohorta.study.Settings, optional
        Passed as the argument `settings`, which must be annotated with its class.

    Returns
    -------
    dict
        To be unpacked with `**`.

    Examples
    --------
    In a rule::

        params:
            **job("lynx/compute.py", "demography", LYNX),
        shell:
            RUN
    """
    spec = find_spec("workflow")
    homes = [Path(home) for home in (spec and spec.submodule_search_locations) or ()]
    # With several projects on the path, as under `module`, the one that has the script.
    scripts = next((h / "scripts" for h in homes if (h / "scripts" / script).is_file()), None)
    if scripts is None or not script.endswith(".py"):
        raise InputError(
            f"job({excerpt(script)}, {excerpt(function)}): no such Python file under "
            "workflow/scripts, beside the Snakefile. Give its path from there, as in "
            "'paper/compute.py'."
        )
    path = scripts / script
    folders = [scripts.parents[1], scripts, path.parent]
    module = ".".join(path.relative_to(folders[0]).with_suffix("").parts)
    return _params(module, [path], folders, function, lambda: settings)


def own_job(
    module: str, function: str, settings: Later = lambda: None, uses: Iterable[str] = ()
) -> Params:
    """`job`, for a function of Cohorta's. `uses` are modules that it runs in another process."""
    paths = [PACKAGE.joinpath(*name.split(".")).with_suffix(".py") for name in (module, *uses)]
    return _params(f"cohorta.{module}", paths, [], function, settings)


def _params(
    module: str, paths: list[Path], folders: list[Path], function: str, settings: Later
) -> Params:
    # Snakemake does not watch a parameter whose function asks for `input`. It evaluates them in
    # order, so `call`, which does ask, leaves the extended models here for `extended`.
    bases: list[Path] = []

    def text(wildcards: object) -> str:
        return given.model_dump_json() if (given := settings()) else "null"

    def code(wildcards: object) -> str:
        sources = {file for path in paths for file in imported_files(path, folders)}
        assets = [file for path in paths for file in path.parent.glob("assets/**/*")]
        return f"code {_digest([*sources, *filter(Path.is_file, assets)])}"

    def extended(wildcards: object) -> str:
        return f"extended models {_digest(bases)}"

    def call(wildcards: object, input: "Namedlist", output: "Namedlist") -> str:
        bases[:] = extended_models(input)
        call = Call(
            module,
            function,
            settings=json.loads(text(wildcards)),
            named=named_files(input, output),
            inputs=[*map(str, input), *map(str, bases)],
            outputs=list(map(str, output)),
            folders=list(map(str, folders)),
            sections=sections_in(settings()),
        )
        return json.dumps(asdict(call))

    watched: Params = {"settings": text, "code": code, "extended": extended}
    return {"function": f"{module}.{function}", "call": call, **watched}


def named_files(*groups: "Namedlist") -> dict[str, str | list[str]]:
    return {
        name: list(map(str, files)) if isinstance(files, list) else str(files)
        for group in groups
        for name, files in cast(dict[str, object], group).items()
    }


def extended_models(inputs: Iterable[str | Path]) -> list[Path]:
    """The files that the model files among `inputs` extend."""
    bases: set[Path] = set()
    for path in map(Path, inputs):
        if path.suffix in (".yaml", ".yml") and path.is_file() and b"extends" in _letters(path):
            with suppress(InputError):  # the digest changes, and the job then reports the fault
                bases.update([*lineage(path)][1:])
    return sorted(bases)


def _letters(path: Path) -> bytes:
    """The file's ASCII, whether it is UTF-8 or UTF-16."""
    return path.read_bytes().replace(b"\0", b"")


def _digest(paths: Iterable[Path]) -> str:
    """Of the contents alone, so that moving a project or touching a file reruns nothing."""
    digests = sorted(_file_digest(path, path.stat().st_mtime_ns) for path in paths)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:12]


@cache
def _file_digest(path: Path, modified: int) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()
