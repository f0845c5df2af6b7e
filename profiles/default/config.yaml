# After an interruption, the same command carries on. Snakemake's own lock would outlive a killed
# run; the workflow takes one that the system frees instead.
rerun-incomplete: true
nolock: true
scheduler: greedy
quiet: [rules, host]
