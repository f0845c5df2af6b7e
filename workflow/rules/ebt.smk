from cohorta.studies.ebt.settings import Ebt

EBT = section("ebt", Ebt)


rule ebt_age:
    input:
        **models("age"),
        code=code("studies.ebt.age"),
    output:
        errors="results/data/ebt/age_ebt.csv",
        timing="results/data/ebt/age_ebt_timing.csv",
    log:
        "results/logs/ebt_age.log",
    conda:
        ENVIRONMENT
    params:
        **call("table_1", EBT.age),
    shell:
        RUN


rule ebt_like_for_like:
    input:
        **models("age"),
        code=code("studies.ebt.age"),
    output:
        errors="results/data/ebt/age_like_for_like.csv",
    log:
        "results/logs/ebt_like_for_like.log",
    conda:
        ENVIRONMENT
    params:
        **call("like_for_like", EBT.age),
    shell:
        RUN


rule ebt_upwind:
    input:
        **models("age"),
        code=code("studies.ebt.age_upwind"),
    output:
        errors="results/data/ebt/age_upwind.csv",
        timing="results/data/ebt/age_upwind_timing.csv",
    log:
        "results/logs/ebt_upwind.log",
    conda:
        ENVIRONMENT
    params:
        **call("tables_2_to_5", EBT.age),
    shell:
        RUN


rule ebt_daphnia_errors:
    input:
        **models("daphnia", "daphnia_moments"),
        code=code("studies.ebt.daphnia"),
    output:
        errors="results/data/ebt/daphnia_errors.csv",
    log:
        "results/logs/ebt_daphnia_errors.log",
    conda:
        ENVIRONMENT
    params:
        **call("tables_8_to_13", EBT.daphnia),
    shell:
        RUN


rule ebt_evidence:
    input:
        **models("age", "daphnia", "daphnia_moments"),
        ebt="results/data/ebt/age_ebt.csv",
        ebt_timing="results/data/ebt/age_ebt_timing.csv",
        upwind="results/data/ebt/age_upwind.csv",
        upwind_timing="results/data/ebt/age_upwind_timing.csv",
        moments="results/data/ebt/daphnia_errors.csv",
        code=code("studies.ebt.claims"),
    output:
        evidence="results/claims/ebt.evidence.json",
    log:
        "results/logs/ebt_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", EBT),
    shell:
        RUN


rule ebt_tables:
    input:
        **models("daphnia"),
        ledger="results/claims/ebt.csv",
        code=code("studies.ebt.tables"),
    output:
        tables=tables("ebt", *(f"table_{n}" for n in range(1, 14))),
    log:
        "results/logs/ebt_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("tabulate", EBT),
    shell:
        RUN


rule ebt_efficiency:
    input:
        ebt="results/data/ebt/age_ebt.csv",
        ebt_timing="results/data/ebt/age_ebt_timing.csv",
        upwind="results/data/ebt/age_upwind.csv",
        upwind_timing="results/data/ebt/age_upwind_timing.csv",
        fair="results/data/ebt/age_like_for_like.csv",
        code=code("studies.ebt.figures"),
    output:
        figures=figures("ebt", "figure_1", "figure_1_like_for_like"),
        untimed=expand("results/figures/ebt/figure_1{n}.untimed.png", n=["", "_like_for_like"]),
    log:
        "results/logs/ebt_efficiency.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw"),
    shell:
        RUN


publish("ebt", rules.ebt_tables, rules.ebt_efficiency)
