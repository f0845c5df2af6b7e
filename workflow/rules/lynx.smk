from cohorta.pipeline import RUN, figures, job, settings, tables
from workflow.scripts.lynx.settings import Lynx

LYNX = settings(workflow, "lynx", Lynx)


rule lynx_demography:
    input:
        life_table="config/data/lynx.csv",
    output:
        data="results/data/lynx/demography.json",
    log:
        "results/logs/lynx_demography.log",
    params:
        **job("lynx/compute.py", "demography", LYNX),
    shell:
        RUN


rule lynx_evidence:
    input:
        data="results/data/lynx/demography.json",
    output:
        evidence="results/claims/lynx.evidence.json",
    log:
        "results/logs/lynx_evidence.log",
    params:
        **job("lynx/claims.py", "collect", LYNX),
    shell:
        RUN


rule lynx_tables:
    input:
        data="results/data/lynx/demography.json",
        ledger="results/claims/lynx.csv",
    output:
        tables=tables("lynx", "table_3_2", "table_3_3", "projections", "stable_structure"),
    log:
        "results/logs/lynx_tables.log",
    params:
        **job("lynx/tables.py", "tabulate"),
    shell:
        RUN


rule lynx_figures:
    input:
        data="results/data/lynx/demography.json",
    output:
        figures=figures("lynx", "figure_3_22", "figure_3_23", "figure_3_24"),
    log:
        "results/logs/lynx_figures.log",
    params:
        **job("lynx/figures.py", "draw"),
    shell:
        RUN
