"""The versions of what computes the results."""

import platform
from importlib.metadata import version

PACKAGES = ("cohorta", "snakemake", "numpy", "scipy", "sympy", "numba", "matplotlib")


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}
