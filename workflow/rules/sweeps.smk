from cohorta.sweeps.settings import Batch, Sweeps

for sweep_name, sweep in section("sweeps", Sweeps).runs.items():
    folder = f"results/data/sweeps/{sweep_name}"
    swept = {"model": sweep.model, "extended": bases(Path(sweep.model))}

    for index in range(sweep.batches):

        rule:
            name:
                f"sweep_{sweep_name}_{index}"
            input:
                **swept,
                code=code("sweeps.batch"),
            output:
                results=f"{folder}/batch_{index}.csv",
            log:
                f"results/logs/sweep_{sweep_name}_{index}.log",
            conda:
                ENVIRONMENT
            params:
                **call("run_batch", Batch(sweep=sweep, index=index)),
            shell:
                RUN

    if sweep.hopf_model:

        rule:
            name:
                f"sweep_{sweep_name}_hopf"
            input:
                model=sweep.hopf_model,
                extended=bases(Path(sweep.hopf_model)),
                code=code("sweeps.hopf"),
            output:
                curve=f"{folder}/hopf.csv",
            log:
                f"results/logs/sweep_{sweep_name}_hopf.log",
            conda:
                ENVIRONMENT
            params:
                **call("trace", sweep),
            shell:
                RUN

    rule:
        name:
            f"sweep_{sweep_name}"
        input:
            **swept,
            batches=[f"{folder}/batch_{index}.csv" for index in range(sweep.batches)],
            curve=[f"{folder}/hopf.csv"] if sweep.hopf_model else [],
            code=code("sweeps.gather"),
        output:
            table=f"results/tables/sweeps/{sweep_name}.csv",
            figures=figures("sweeps", sweep_name),
        log:
            f"results/logs/sweep_{sweep_name}.log",
        conda:
            ENVIRONMENT
        params:
            **call("gather", sweep),
        shell:
            RUN

    publish("sweeps", getattr(rules, f"sweep_{sweep_name}"))


rule sweeps:
    input:
        PRODUCTS.get("sweeps", []),
