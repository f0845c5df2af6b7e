from cohorta.studies.predprey.settings import Predprey

PREDPREY = section("predprey", Predprey)
CONTINUED = sorted({f"config/models/{d.model}.yaml" for d in PREDPREY.diagrams.values()})
NUMBERED = ["1_1", "1_2", "1_3", "1_4", "2_1", *(f"3_{n}" for n in range(1, 11))]


rule predprey_branches:
    input:
        files=CONTINUED,
        extended=bases(*map(Path, CONTINUED)),
        code=code("studies.predprey.branches"),
    output:
        data="results/data/predprey/branches.json",
    log:
        "results/logs/predprey_branches.log",
    conda:
        ENVIRONMENT
    params:
        **call("follow", PREDPREY),
    shell:
        RUN


rule predprey_sketches:
    input:
        **models("normal_hopf", "predprey_fertility"),
        code=code("studies.predprey.sketches"),
    output:
        data="results/data/predprey/sketches.json",
    log:
        "results/logs/predprey_sketches.log",
    conda:
        ENVIRONMENT
    params:
        **call("sketch", PREDPREY),
    shell:
        RUN


rule predprey_evidence:
    input:
        files=CONTINUED,
        extended=bases(*map(Path, CONTINUED)),
        data="results/data/predprey/branches.json",
        code=code("studies.predprey.claims"),
    output:
        evidence="results/claims/predprey.evidence.json",
    log:
        "results/logs/predprey_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", PREDPREY),
    shell:
        RUN


rule predprey_tables:
    input:
        data="results/data/predprey/branches.json",
        ledger="results/claims/predprey.csv",
        code=code("studies.predprey.tables"),
    output:
        tables=tables("predprey", "special_points", "printed_points"),
    log:
        "results/logs/predprey_tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("tabulate"),
    shell:
        RUN


rule predprey_figures:
    input:
        data="results/data/predprey/branches.json",
        sketches="results/data/predprey/sketches.json",
        code=code("studies.predprey.figures"),
    output:
        figures=figures("predprey", *(f"figure_{n}" for n in NUMBERED), "other_models"),
    log:
        "results/logs/predprey_figures.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw", PREDPREY),
    shell:
        RUN


publish("predprey", rules.predprey_tables, rules.predprey_figures)
