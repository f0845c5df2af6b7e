from pathlib import Path

import numpy as np
import pytest

from cohorta.pipeline.regression import BASELINES, RESULTS, accept, baseline_of, difference, guarded
from cohorta.render.figures import panels, save_figure


@pytest.mark.results
def test_every_table_and_figure_matches_its_baseline():
    names = guarded(RESULTS)
    assert {str(n): found for n in names if (found := difference(n, RESULTS, BASELINES))} == {}
    stored = {path for path in BASELINES.rglob("*") if path.is_file()}
    assert stored == {baseline_of(name, BASELINES) for name in names}


@pytest.mark.results
def test_the_codecheck_manifest_is_current():
    assert Path("codecheck.yml").read_text() == (RESULTS / "codecheck.yml").read_text()


def draw(results, rate=1.0, colour="black"):
    def drawing():
        figure, (axes,) = panels()
        axes.plot(np.exp(rate * np.linspace(0, 1, 9)), color=colour)
        return figure

    save_figure(results / "figures/s", "growth", drawing)
    return {path.name: path.read_bytes() for path in (results / "figures/s").iterdir()}


def test_a_changed_parameter_and_a_changed_drawing_are_each_caught(tmp_path):
    results, baselines = tmp_path / "results", tmp_path / "baselines"

    def changed():
        return [name.suffix for name in guarded(results) if difference(name, results, baselines)]

    first = draw(results)
    accept(results, baselines)
    assert draw(results) == first
    assert changed() == []
    draw(results, rate=1.0001)
    assert changed() == [".csv"]
    draw(results, colour="orange")
    assert changed() == [".png"]
    assert (results / "regression/figures/s/growth.png").exists()
