"""`results/provenance.json`: what made the outputs, and a hash of each."""

import hashlib
import platform
import subprocess
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cohorta.files import write_json

PACKAGES = ("cohorta", "snakemake", "numpy", "scipy", "sympy", "numba", "matplotlib")


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}


def write_provenance(results: Path, config: dict[str, Any]) -> None:
    target = results / "provenance.json"
    outputs = [
        path
        for path in sorted(results.rglob("[!.]*"))
        if path.is_file()
        and path != target
        and path.relative_to(results).parts[0] not in ("logs", "regression", "README.md")
    ]
    changes = _git(results.parent, "status", "--porcelain")
    record = {
        "commit": _git(results.parent, "rev-parse", "HEAD"),
        "uncommitted_changes": None if changes is None else bool(changes),
        "platform": platform.platform(),
        "versions": versions(),
        "config": config,
        "sha256": {
            path.relative_to(results).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in outputs
        },
    }
    write_json(target, record)


def _git(folder: Path, *arguments: str) -> str | None:
    if not (folder / ".git").exists():
        return None
    try:
        return subprocess.check_output(["git", *arguments], cwd=folder, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None
