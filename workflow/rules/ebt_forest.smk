from cohorta.studies.ebt.forest.settings import Forest

FOREST = section("forest", Forest)


rule ebt_forest:
    input:
        **models("forest"),
        code=code("studies.ebt.forest.compute"),
    output:
        series="results/data/ebt/forest.csv",
        cohorts="results/data/ebt/forest_cohorts.csv",
        refinement="results/data/ebt/forest_refinement.csv",
    log:
        "results/logs/ebt_forest.log",
    conda:
        ENVIRONMENT
    params:
        **call("simulate", FOREST),
    shell:
        RUN


rule ebt_forest_evidence:
    input:
        **models("forest"),
        **rules.ebt_forest.output,
        code=code("studies.ebt.forest.claims"),
    output:
        evidence="results/claims/ebt.forest.evidence.json",
    log:
        "results/logs/ebt_forest_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", FOREST),
    shell:
        RUN


rule ebt_forest_exhibits:
    input:
        **models("forest"),
        **rules.ebt_forest.output,
        code=code("studies.ebt.forest.exhibits"),
    output:
        tables=tables("ebt", "forest_refinement", *(f"table_{n}" for n in range(14, 22))),
        figures=figures("ebt", "figure_2", "forest_refinement"),
    log:
        "results/logs/ebt_forest_exhibits.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw"),
    shell:
        RUN


publish("ebt", rules.ebt_forest, rules.ebt_forest_exhibits)
