refusing(CONFIGURATION.require_all_used)()


wildcard_constraints:
    study="|".join(STUDIES),


rule judge:
    input:
        claims=claims_files,
        printed=printed_tables,
        evidence=evidence_files,
        code=code("pipeline.verdicts"),
    output:
        ledger="results/claims/{study}.csv",
    log:
        "results/logs/judge_{study}.log",
    conda:
        ENVIRONMENT
    params:
        **call("judge"),
    shell:
        RUN


rule ledger:
    input:
        ledgers=expand("results/claims/{study}.csv", study=STUDIES),
        code=code("pipeline.verdicts"),
    output:
        ledger="results/claims.csv",
    log:
        "results/logs/ledger.log",
    conda:
        ENVIRONMENT
    params:
        **call("merge"),
    shell:
        RUN


# A gate waits for the other outputs, so that a failed claim leaves them there to look at.
rule gate:
    input:
        ledger="results/claims/{study}.csv",
        after=lambda wildcards: PRODUCTS[wildcards.study],
        code=code("pipeline.verdicts"),
    output:
        passed="results/claims/{study}.passed",
    log:
        "results/logs/gate_{study}.log",
    conda:
        ENVIRONMENT
    params:
        **call("gate"),
    shell:
        RUN


use rule gate as gate_all with:
    input:
        ledger="results/claims.csv",
        after=[path for paths in PRODUCTS.values() for path in paths],
        code=code("pipeline.verdicts"),
    output:
        passed="results/claims/all.passed",
    log:
        "results/logs/gate_all.log",


for target in STUDIES:

    rule:
        name:
            target
        input:
            f"results/claims/{target}.passed",
            PRODUCTS[target],


onstart:
    refusing(hold_lock)(Path(".snakemake/cohorta.lock"))


onsuccess:
    gather()


onerror:
    gather()
