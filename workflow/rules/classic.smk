from cohorta.studies.classic.settings import Classic

CLASSIC = section("classic", Classic)


rule classic_models:
    input:
        **models("malthus", "verhulst", "predation_threshold", "lecture_predation"),
        code=code("studies.classic.compute"),
    output:
        data="results/data/classic/lecture.json",
    log:
        "results/logs/classic_models.log",
    conda:
        ENVIRONMENT
    params:
        **call("simulate", CLASSIC),
    shell:
        RUN


rule classic_evidence:
    input:
        data="results/data/classic/lecture.json",
        code=code("studies.classic.claims"),
    output:
        evidence="results/claims/classic.evidence.json",
    log:
        "results/logs/classic_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", CLASSIC),
    shell:
        RUN


rule classic_tables:
    input:
        data="results/data/classic/lecture.json",
        code=code("studies.classic.tables"),
    output:
        tables=tables("classic", "threshold_equilibria", "exercise_2"),
    log:
        "results/logs/classic_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("tabulate"),
    shell:
        RUN


rule classic_figures:
    input:
        data="results/data/classic/lecture.json",
        code=code("studies.classic.figures"),
    output:
        figures=figures(
            "classic", "malthus", "verhulst", "threshold", "orbits", "exercise_1", "exercise_2"
        ),
    log:
        "results/logs/classic_figures.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw"),
    shell:
        RUN


publish("classic", rules.classic_tables, rules.classic_figures)
