"""`cohorta new`: a small replication that builds at once, for the user to make their own."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from cohorta.cli.workspace import PACKAGE, contents, install


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
) -> None:
    """Start a replication of your own.

    DIR gets a model, a claims file, rules and a report chapter; DIR/README.md explains them.

    \b
    Example:
      cohorta new my-paper && cd my-paper && snakemake --cores 2
    """
    files = contents(PACKAGE / "cli/template", ".")
    files[".gitignore"] = b".snakemake/\n__pycache__/\nresults/\n"
    install(folder, files)
    print(f"Started a replication in {folder}; its README.md is the guide. Build it with:\n")
    print(f"  cd {shlex.quote(str(folder))}\n  snakemake --cores 2")
