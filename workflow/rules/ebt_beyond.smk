from cohorta.studies.ebt.beyond.settings import Beyond, DaphniaRuns
from cohorta.studies.ebt.settings import Ebt

BEYOND = section("ebt_beyond", Beyond)
DAPHNIA_RUNS = DaphniaRuns(dynamics=BEYOND.dynamics, as_run=section("ebt", Ebt).daphnia.as_run)


rule ebt_orders:
    input:
        **models("smooth", "age"),
        code=code("studies.ebt.beyond.orders"),
    output:
        errors="results/data/ebt/orders.csv",
    log:
        "results/logs/ebt_orders.log",
    conda:
        ENVIRONMENT
    params:
        **call("measure", BEYOND.orders),
    shell:
        RUN


rule ebt_dynamics:
    input:
        **models("daphnia", "daphnia_moments"),
        code=code("studies.ebt.beyond.dynamics"),
    output:
        series="results/data/ebt/daphnia_dynamics.csv",
        stability="results/data/ebt/daphnia_stability.json",
    log:
        "results/logs/ebt_dynamics.log",
    conda:
        ENVIRONMENT
    params:
        **call("simulate", DAPHNIA_RUNS),
    shell:
        RUN


rule ebt_beyond_evidence:
    input:
        **rules.ebt_orders.output,
        **rules.ebt_dynamics.output,
        code=code("studies.ebt.beyond.claims"),
    output:
        evidence="results/claims/ebt.beyond.evidence.json",
    log:
        "results/logs/ebt_beyond_evidence.log",
    conda:
        ENVIRONMENT
    params:
        **call("collect", BEYOND),
    shell:
        RUN


rule ebt_beyond_exhibits:
    input:
        **rules.ebt_orders.output,
        series=rules.ebt_dynamics.output.series,
        code=code("studies.ebt.beyond.exhibits"),
    output:
        tables=tables("ebt", "orders"),
        figures=figures("ebt", "orders", "daphnia_dynamics"),
    log:
        "results/logs/ebt_beyond_exhibits.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw"),
    shell:
        RUN


publish("ebt", rules.ebt_beyond_exhibits)
