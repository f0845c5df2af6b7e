# After an interruption, the same command carries on. Snakemake's own lock would outlive a killed
# run; the workflow takes one that the system frees instead.
rerun-incomplete: true
nolock: true
scheduler: greedy
quiet: [rules, host]

# Every job uses one thread, and none needs more memory (MB) or time (minutes) than this.
default-resources:
  mem_mb: 1000
  runtime: 5
