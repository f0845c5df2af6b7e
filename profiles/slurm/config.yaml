# snakemake --profile profiles/slurm, after `pip install ".[cluster]"`.
executor: slurm
jobs: 32
latency-wait: 30
