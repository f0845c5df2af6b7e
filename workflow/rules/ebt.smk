from cohorta.pipeline import RUN, figures, job, models, settings, tables
from workflow.scripts.ebt.settings import Ebt

EBT = settings(workflow, "ebt", Ebt)


rule ebt_age:
    input:
        **models("age"),
    output:
        errors="results/data/ebt/age_ebt.csv",
        timing="results/data/ebt/age_ebt_timing.csv",
    log:
        "results/logs/ebt_age.log",
    priority: 1  # a long job starts first
    params:
        **job("ebt/age.py", "table_1", EBT.age),
    shell:
        RUN


rule ebt_like_for_like:
    input:
        **models("age"),
    output:
        errors="results/data/ebt/age_like_for_like.csv",
    log:
        "results/logs/ebt_like_for_like.log",
    params:
        **job("ebt/age.py", "like_for_like", EBT.age),
    shell:
        RUN


rule ebt_upwind:
    input:
        **models("age"),
    output:
        errors="results/data/ebt/age_upwind.csv",
        timing="results/data/ebt/age_upwind_timing.csv",
    log:
        "results/logs/ebt_upwind.log",
    priority: 1  # a long job starts first
    params:
        **job("ebt/age_upwind.py", "tables_2_to_5", EBT.age),
    shell:
        RUN


rule ebt_daphnia_errors:
    input:
        **models("daphnia", "daphnia_moments"),
    output:
        errors="results/data/ebt/daphnia_errors.csv",
    log:
        "results/logs/ebt_daphnia_errors.log",
    params:
        **job("ebt/daphnia.py", "tables_8_to_13", EBT.daphnia),
    shell:
        RUN


rule ebt_evidence:
    input:
        **models("age", "daphnia", "daphnia_moments", "ebt_printed"),
        ebt="results/data/ebt/age_ebt.csv",
        ebt_timing="results/data/ebt/age_ebt_timing.csv",
        upwind="results/data/ebt/age_upwind.csv",
        upwind_timing="results/data/ebt/age_upwind_timing.csv",
        moments="results/data/ebt/daphnia_errors.csv",
    output:
        evidence="results/claims/ebt.evidence.json",
    log:
        "results/logs/ebt_evidence.log",
    params:
        **job("ebt/claims.py", "collect", EBT),
    shell:
        RUN


rule ebt_tables:
    input:
        **models("age", "daphnia"),
        ledger="results/claims/ebt.csv",
    output:
        tables=tables("ebt", "age_settings", *(f"table_{n}" for n in range(1, 14))),
    log:
        "results/logs/ebt_tables.log",
    params:
        **job("ebt/tables.py", "tabulate", EBT),
    shell:
        RUN


rule ebt_efficiency:
    input:
        ebt="results/data/ebt/age_ebt.csv",
        ebt_timing="results/data/ebt/age_ebt_timing.csv",
        upwind="results/data/ebt/age_upwind.csv",
        upwind_timing="results/data/ebt/age_upwind_timing.csv",
        fair="results/data/ebt/age_like_for_like.csv",
    output:
        expand("results/figures/ebt/figure_1{n}.untimed.png", n=["", "_like_for_like"]),
        figures=figures("ebt", "figure_1", "figure_1_like_for_like"),
    log:
        "results/logs/ebt_efficiency.log",
    params:
        **job("ebt/figures.py", "draw"),
    shell:
        RUN
