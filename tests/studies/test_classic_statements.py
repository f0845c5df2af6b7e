"""For each statement, one change of a model, a setting or the data that makes it fail."""

from dataclasses import replace
from pathlib import Path

import pytest

from cohorta.study import read_record, write_record
from workflow.scripts.classic.claims import collect
from workflow.scripts.classic.compute import simulate
from workflow.scripts.classic.records import Lecture
from workflow.scripts.classic.settings import Classic

MODELS = ("malthus", "verhulst", "predation_threshold", "lecture_predation")
CROWDED_PREY = ("models/lecture_predation", "x * (a - b*y)", "x * (a - b*y - 1e-4*x)")
FASTER_PREDATORS = ("models/lecture_predation", "-y * (c - d*x)", "-1.01 * y * (c - d*x)")
EDITS = {
    "malthus.solution": ("models/malthus", "rate: r*N", "rate: 1.0001*r*N"),
    "malthus.stability": ("models/malthus", "rate: r*N", "rate: -r*N"),
    "verhulst.solution": ("models/verhulst", "(1 - N/K)", "(1 - (N/K)^2)"),
    "verhulst.stability": ("models/verhulst", "(1 - N/K)", "(1.01 - N/K)"),
    "verhulst.sign": ("models/verhulst", "(1 - N/K)", "(1.01 - N/K)"),
    "threshold.bistable": ("models/predation_threshold", "value: 10", "value: 12"),
    "orbits.stability": CROWDED_PREY,
    "orbits.matrices": FASTER_PREDATORS,
    "orbits.eigenvalues": FASTER_PREDATORS,
    "orbits.conserved": ("models/lecture_predation", "b*y - a*log(y) + d*x - c*log(x)", "1"),
    "exercise_1.marginal": CROWDED_PREY,
    "exercise_2.unstable": ("classic", "[3, 3, 3]", "[3, 9, 9]"),
}


def run(bench, change=lambda lecture: lecture):
    settings, data = bench.settings("classic", Classic), Path("lecture.json")
    simulate(settings, **bench.models(*MODELS), data=data)
    write_record(data, change(read_record(data, Lecture)))
    collect(settings, data, Path("evidence.json"))
    return Path("evidence.json")


def test_every_statement_has_a_mutation(bench):
    mutated = {f"classic.{name}" for name in [*EDITS, "exercise_2.trace"]}
    assert mutated == bench.statements("classic")


@pytest.mark.parametrize("name", EDITS)
def test_the_statement_can_fail(bench, name):
    file, old, new = EDITS[name]
    bench.edit(f"config/{file}.yaml", old, new)
    assert bench.verdict("classic", f"classic.{name}", run(bench)) == "failed"


def test_the_real_parts_no_longer_cancel_with_self_limitation(bench):
    def damped(lecture):  # no setting can put an entry on the matrix's diagonal
        modes = lecture.exercise_2
        return replace(lecture, exercise_2=replace(modes, eigenvalues=modes.eigenvalues - 0.01))

    assert bench.verdict("classic", "classic.exercise_2.trace", run(bench, damped)) == "failed"
