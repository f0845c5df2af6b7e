"""Figure 2, Tables 14 to 21, and the refinement study."""

from pathlib import Path

from matplotlib.figure import Figure

from cohorta import Formulas, load_model
from cohorta.study import (
    Column,
    Style,
    Table,
    formula_table,
    legend_below,
    panels,
    parameter_table,
    read_record,
    title_panels,
    write_tables,
)
from workflow.scripts.ebt.convergence import extrapolated
from workflow.scripts.ebt.forest.compute import seedling_size
from workflow.scripts.ebt.forest.records import Refinement, Series, Stand
from workflow.scripts.ebt.forest.settings import Forest
from workflow.scripts.legible import save_legibly

# In the thesis's order, which numbers them N1 to N22.
_FORMULAS = {
    14: ("Parts of a plant", "w h m_s m_h m_b m_r m_t"),
    15: ("Production and the canopy", "r f_leaf pi_1 A A_lf R T P E Q q"),
    16: ("Individual rates", "g alpha mu u_0"),
}
_PARAMETERS = {
    17: ("Traits of the species", "phi s x_0 rho h_m"),
    18: ("Allometry", "eta eta_c theta b alpha1 beta1 alpha2 beta2 alpha3"),
    19: ("Production", "c_ext A_0 v c_P1 c_P2 c_Rl c_Rs c_Rr Y c_bio alpha4 beta4 k_r k_b"),
    20: ("Seed production", "c_ass c_r1 c_r2"),
    21: ("Survival", "pi_0 c_s0 c_d0 c_d1 c_d2 c_d3"),
}
_TOTAL, _AREA = "Plants per m² of ground", "Leaf area per m² of ground (m²)"


def draw(
    settings: Forest,
    forest: Path,
    series: Path,
    cohorts: Path,
    refinement: Path,
    tables: list[Path],
    figures: list[Path],
) -> None:
    refined = read_record(refinement, Refinement)
    sheets = _model_tables(load_model(forest, Formulas))
    sheets["forest_refinement"] = _refinement_table(refined)
    write_tables(tables, sheets | {"forest_settings": _settings_table(settings)})
    drawings = {
        "figure_2": lambda: _figure_2(read_record(series, Series), read_record(cohorts, Stand)),
        "forest_refinement": lambda: _refinement(refined),
    }
    save_legibly(figures, drawings)


def _model_tables(model: Formulas) -> dict[str, Table]:
    order = [name for _, names in _FORMULAS.values() for name in names.split()]
    derived = {"x_0": seedling_size(model), "eta_c": float(model.evaluate("eta_c"))}
    sheets = {
        number: formula_table(model, title, {n: f"N{order.index(n) + 1}" for n in names.split()})
        for number, (title, names) in _FORMULAS.items()
    }
    for number, (title, names) in _PARAMETERS.items():
        sheets[number] = parameter_table(model, title, names.split(), derived)
    return {f"table_{number}": table for number, table in sheets.items()}


def _settings_table(run: Forest) -> Table:
    return Table(
        "Settings of the forest's run",
        [Column("setting", "Setting"), Column("value", "Value")],
        [
            ["Length of the run (years)", run.until],
            ["Time step (years)", run.step],
            ["Cohort interval (years)", run.cohort_interval],
            ["Initial cohorts", run.initial_cohorts],
            ["Steps of the trapezoidal rule through a crown", run.trapezoids],
            ["Count below which a cohort is removed", run.prune],
        ],
    )


def _refinement_table(refined: Refinement) -> Table:
    columns = [
        Column("cohort_interval", "Cohort interval (years)"),
        Column("cohorts", "Cohorts at the end", ".0f"),
        Column("total", _TOTAL, ".1f"),
        Column("leaf_area", _AREA, ".4f"),
    ]
    values = (refined.cohort_interval, refined.cohorts, refined.total, refined.leaf_area)
    rows = [list(row) for row in zip(*values, strict=True)]
    rows.append([0, None, extrapolated(refined.total), extrapolated(refined.leaf_area)])
    return Table("The forest's final state as the cohort interval halves", columns, rows)


def _figure_2(run: Series, cohorts: Stand) -> Figure:
    figure, (density, total) = panels(1, 2, 2.7)
    density.loglog(cohorts.leaf_mass, cohorts.density, label="_density")
    density.set(xlabel="Leaf mass (kg)", ylabel="Plants per kg and m² of ground")
    total.plot(run.t, run.total, linewidth=0.7, label="_total")
    total.set(xlabel="Time (years)", ylabel=_TOTAL)
    title_panels([density, total], f"Density at $T$ = {run.t[-1]:g}", "Total population")
    return figure


def _refinement(refined: Refinement) -> Figure:
    figure, axes = panels(1, 2)
    intervals = refined.cohort_interval
    quantities = {_TOTAL: refined.total, _AREA: refined.leaf_area}
    for panel, (label, values) in zip(axes, quantities.items(), strict=True):
        limit = extrapolated(values)
        panel.plot(intervals, values, marker="o", label="Refined runs")
        panel.plot(
            intervals[:1], values[:1], "s", color=Style.VERMILION, ms=7, label="Figure 2's run"
        )
        panel.plot(
            [0, intervals[0]], [limit] * 2, "--", color=Style.GREY, label="Extrapolated limit"
        )
        panel.set(xlabel="Cohort interval (years)", ylabel=label, ylim=(0.75 * limit, 1.05 * limit))
    title_panels(axes, "Final total", "Final leaf area")
    legend_below(figure, 3)
    return figure
