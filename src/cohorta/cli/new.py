"""`cohorta new`: a small replication that builds at once, for the user to make their own."""

import json
import shlex
from pathlib import Path
from typing import Annotated

import typer

from cohorta.cli.console import note
from cohorta.cli.upgrade import digest
from cohorta.cli.workspace import PACKAGE, contents, install, installed, replication_root


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
) -> None:
    """Start a replication of your own.

    DIR gets a model, claims, a table, a figure, a report and a GitHub workflow; DIR/README.md
    explains them.

    \b
    Example:
      cohorta new my-paper && cd my-paper && snakemake --cores 2
    """
    files = contents(PACKAGE / "cli/template", ".") | contents(
        replication_root(), "profiles/default"
    )
    files[".gitignore"] = b".snakemake/\n__pycache__/\nresults/\n_book/\n.quarto/\n"
    files["requirements.txt"] += _requirement().encode()
    if installed(folder) not in ({}, {name: digest(text) for name, text in files.items()}):
        note(f"{folder} already holds a project, which is left as it is.")
        return
    install(folder, files)
    print(f"Started a replication in {folder}; its README.md is the guide. Build it with:\n")
    print(f"  cd {shlex.quote(str(folder))}\n  snakemake --cores 2")


def _requirement() -> str:
    """This very Cohorta, if it was installed from an address that another machine can reach."""
    from importlib.metadata import distribution

    source = json.loads(distribution("cohorta").read_text("direct_url.json") or "{}")
    address, checkout = source.get("url", ""), source.get("vcs_info")
    if not address.startswith("https://"):
        return ""
    pinned = f"{checkout['vcs']}+{address}@{checkout['commit_id']}" if checkout else address
    return f"cohorta @ {pinned}\n"
