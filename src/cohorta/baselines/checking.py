"""Checking a project's results against its baselines."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from cohorta.baselines import formats
from cohorta.baselines.changes import summary
from cohorta.baselines.exhibits import clear, leave_output, leave_verdicts
from cohorta.baselines.noise import Noise, read_noise
from cohorta.baselines.outputs import LEDGER, Outputs
from cohorta.baselines.verdicts import Verdicts, read_verdicts
from cohorta.errors import InputError

Status = Literal["new", "missing", "changed", "unreadable"]


@dataclass(frozen=True)
class Difference:
    """An output that is not as its baseline has it, and the `files` left to look at."""

    output: str
    status: Status
    detail: str
    files: list[Path]


@dataclass(frozen=True)
class Checked:
    """How many files and verdicts were compared, and what differs."""

    outputs: int
    verdicts: int
    differences: list[Difference]


def check(results: Path, baselines: Path, studies: Sequence[str] = ()) -> Checked:
    """Compare every table, figure and verdict, or only those of `studies`, with its baseline.

    What differs is left in `results/regression`, in place of any earlier failure.
    """
    outputs = Outputs(results, baselines, studies)
    every_verdict = require_results(outputs)
    if not (Outputs(results, baselines).stored() or every_verdict.old):
        raise InputError(
            f"{baselines}: holds no baselines. Store some with `cohorta baselines accept`."
        )
    verdicts, noise = every_verdict.of(studies), read_noise(baselines)
    clear(results)
    built, stored = set(outputs.built()), set(outputs.stored())
    differences = []
    for name in sorted(built | stored):
        if name not in stored:
            files = leave_output(outputs, name)
            differences.append(Difference(name, "new", "it has no baseline", files))
        elif name not in built:
            files = leave_output(outputs, name)
            differences.append(Difference(name, "missing", "it has only a baseline", files))
        elif difference := _compared(outputs, name, noise.get(name, {})):
            differences.append(difference)
    if changes := verdicts.changes():
        status: Status = "new" if not verdicts.old else "changed" if verdicts.new else "missing"
        files = leave_verdicts(results, verdicts)
        differences.append(Difference(LEDGER, status, summary(changes), files))
    return Checked(len(built | stored), len(verdicts.study), differences)


def require_results(outputs: Outputs) -> Verdicts:
    """The whole project's verdicts, once it is clear that there is something to guard."""
    verdicts = read_verdicts(outputs)
    outputs.require_studies(set(verdicts.study.values()))
    if not (outputs.built() or verdicts.of(outputs.studies).new):
        whose = f" of {', '.join(outputs.studies)}" if outputs.studies else ""
        raise InputError(
            f"{outputs.results}: holds no table, figure or ledger{whose}. Build the project first, "
            "with `snakemake --cores 2`, or name its folder."
        )
    return verdicts


def _compared(outputs: Outputs, name: str, noise: Noise) -> Difference | None:
    try:
        old, new = formats.read(outputs.baseline(name)), formats.read_output(outputs, name)
    except InputError as error:
        return Difference(name, "unreadable", str(error), [])
    if changes := formats.compare(old, new, noise):
        return Difference(name, "changed", summary(changes), leave_output(outputs, name, changes))
    return None
