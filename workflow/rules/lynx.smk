from cohorta.studies.lynx.settings import Lynx

LYNX = section("lynx", Lynx)


rule lynx_demography:
    input:
        life_table="config/data/lynx.csv",
        code=code("studies.lynx.compute"),
    output:
        data="results/data/lynx/demography.json",
    log:
        "results/logs/lynx_demography.log",
    conda:
        ENVIRONMENT
    params:
        **call("demography", LYNX),
    shell:
        RUN


rule lynx_evidence:
    input:
        data="results/data/lynx/demography.json",
        code=code("studies.lynx.claims"),
    output:
        evidence="results/claims/lynx.evidence.json",
    log:
        "results/logs/lynx_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", LYNX),
    shell:
        RUN


rule lynx_tables:
    input:
        data="results/data/lynx/demography.json",
        ledger="results/claims/lynx.csv",
        code=code("studies.lynx.tables"),
    output:
        tables=tables("lynx", "table_3_2", "table_3_3", "projections", "stable_structure"),
    log:
        "results/logs/lynx_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("tabulate"),
    shell:
        RUN


rule lynx_figures:
    input:
        data="results/data/lynx/demography.json",
        code=code("studies.lynx.figures"),
    output:
        figures=figures("lynx", "figure_3_22", "figure_3_23", "figure_3_24"),
    log:
        "results/logs/lynx_figures.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw"),
    shell:
        RUN


publish("lynx", rules.lynx_tables, rules.lynx_figures)
