"""Compute what the paper claims. The printed numbers stay out of this file."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import cohorta

YEARS = 10


def analyse(model_file: str, evidence_file: str, figure_file: str) -> None:
    model = cohorta.load_model(model_file)
    run = cohorta.solve_ode(model, YEARS, times=np.linspace(0, YEARS, 201))
    evidence = {
        "paper.final": run.final["N"],
        "paper.bounded": bool(run["N"].max() <= model.parameters["K"]),
    }
    cohorta.write_evidence(evidence_file, evidence)

    figure = Figure(figsize=(6.3, 3), layout="constrained")
    axes = figure.subplots()
    axes.plot(run.times, run["N"])
    axes.set(xlabel="Time (years)", ylabel="Population")
    figure.savefig(figure_file, dpi=170)
    figure.savefig(Path(figure_file).with_suffix(".pdf"), metadata={"CreationDate": None})


if __name__ == "__main__":
    try:
        analyse(*sys.argv[1:])
    except (cohorta.InputError, cohorta.SolverError) as error:
        sys.exit(str(error))
