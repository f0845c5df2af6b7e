from cohorta.studies.crocodile.settings import Crocodile

CROCODILE = section("crocodile", Crocodile)


rule crocodile_nesting:
    input:
        **models("crocodile_simplified", "crocodile_nesting", "crocodile_arctangent"),
        code=code("studies.crocodile.nesting"),
    output:
        data="results/data/crocodile/nesting.json",
    log:
        "results/logs/crocodile_nesting.log",
    conda:
        ENVIRONMENT
    params:
        **call("simulate", CROCODILE.nesting),
    shell:
        RUN


rule crocodile_nesting_evidence:
    input:
        data="results/data/crocodile/nesting.json",
        code=code("studies.crocodile.nesting_claims"),
    output:
        evidence="results/claims/crocodile.evidence.json",
    log:
        "results/logs/crocodile_nesting_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", CROCODILE.nesting),
    shell:
        RUN


rule crocodile_nesting_tables:
    input:
        data="results/data/crocodile/nesting.json",
        ledger="results/claims/crocodile.csv",
        code=code("studies.crocodile.nesting_tables"),
    output:
        tables=tables("crocodile", "table_1_1", "table_1_2", "table_1_3", "table_1_4"),
    log:
        "results/logs/crocodile_nesting_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("tabulate"),
    shell:
        RUN


rule crocodile_nesting_figures:
    input:
        data="results/data/crocodile/nesting.json",
        code=code("studies.crocodile.nesting_figures"),
    output:
        figures=figures("crocodile", *[f"figure_1_{n}" for n in range(1, 7)]),
    log:
        "results/logs/crocodile_nesting_figures.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw"),
    shell:
        RUN


rule crocodile_age:
    input:
        **models("crocodile_age"),
        code=code("studies.crocodile.age"),
    output:
        data="results/data/crocodile/age.json",
    log:
        "results/logs/crocodile_age.log",
    conda:
        ENVIRONMENT
    params:
        **call("simulate", CROCODILE.age),
    shell:
        RUN


rule crocodile_age_sex:
    input:
        **models("crocodile_age", "crocodile_simplified"),
        code=code("studies.crocodile.age_sex"),
    output:
        data="results/data/crocodile/age_sex.json",
        totals="results/data/crocodile/age_sex.csv",
    log:
        "results/logs/crocodile_age_sex.log",
    conda:
        ENVIRONMENT
    params:
        **call("simulate", CROCODILE.age_sex),
    shell:
        RUN


rule crocodile_age_evidence:
    input:
        age="results/data/crocodile/age.json",
        age_sex="results/data/crocodile/age_sex.json",
        code=code("studies.crocodile.age_claims"),
    output:
        evidence="results/claims/crocodile.age.evidence.json",
    log:
        "results/logs/crocodile_age_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", CROCODILE),
    shell:
        RUN


rule crocodile_age_tables:
    input:
        age="results/data/crocodile/age.json",
        age_sex="results/data/crocodile/age_sex.json",
        code=code("studies.crocodile.age_tables"),
    output:
        tables=tables("crocodile", "refinement", "survival_sweep"),
    log:
        "results/logs/crocodile_age_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("tabulate"),
    shell:
        RUN


rule crocodile_age_figures:
    input:
        age="results/data/crocodile/age.json",
        age_sex="results/data/crocodile/age_sex.json",
        code=code("studies.crocodile.age_figures"),
    output:
        figures=figures(
            "crocodile",
            *[f"figure_2_{n}" for n in range(1, 4)],
            *[f"figure_3_{n}" for n in range(1, 6)],
            "murray",
            "survival_sweep",
        ),
    log:
        "results/logs/crocodile_age_figures.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw"),
    shell:
        RUN


publish(
    "crocodile",
    rules.crocodile_nesting_tables,
    rules.crocodile_nesting_figures,
    rules.crocodile_age_sex,
    rules.crocodile_age_tables,
    rules.crocodile_age_figures,
)
