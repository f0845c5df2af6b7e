from cohorta.pipeline import RUN, figures, job, settings, tables
from workflow.scripts.sweeps.settings import Batch, Sweeps

SWEEPS = settings(workflow, "sweeps", Sweeps).runs

for sweep_name, sweep in SWEEPS.items():
    folder = f"results/data/sweeps/{sweep_name}"

    for index in range(sweep.batches):

        rule:
            name:
                f"sweep_{sweep_name}_{index}"
            input:
                model=sweep.model,
            output:
                results=f"{folder}/batch_{index}.json",
            log:
                f"results/logs/sweep_{sweep_name}_{index}.log",
            params:
                **job("sweeps/batch.py", "run_batch", Batch(sweep=sweep, index=index)),
            shell:
                RUN

    if sweep.hopf_model:

        rule:
            name:
                f"sweep_{sweep_name}_hopf"
            input:
                model=sweep.hopf_model,
            output:
                curve=f"{folder}/hopf.csv",
            log:
                f"results/logs/sweep_{sweep_name}_hopf.log",
            params:
                **job("sweeps/hopf.py", "trace", sweep),
            shell:
                RUN

    rule:
        name:
            f"sweep_{sweep_name}"
        input:
            model=sweep.model,
            batches=[f"{folder}/batch_{index}.json" for index in range(sweep.batches)],
            curve=[f"{folder}/hopf.csv"] if sweep.hopf_model else [],
        output:
            tables=tables("sweeps", sweep_name),
            figures=figures("sweeps", sweep_name),
        log:
            f"results/logs/sweep_{sweep_name}.log",
        params:
            **job("sweeps/gather.py", "gather", sweep),
        shell:
            RUN


rule sweeps:
    input:
        [f"results/tables/sweeps/{name}.csv" for name in SWEEPS],
