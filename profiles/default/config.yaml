# After an interruption, the same command carries on. Snakemake's own lock would outlive a killed
# run; Cohorta's rules take one that the system frees instead.
rerun-incomplete: true
nolock: true
scheduler: greedy

# A real run shows its progress only; a dry run (-n) also says why each job is due.
__use_yte__: true
__definitions__:
  - import re, sys
  - dry = any(re.fullmatch("-[pFfk]*n.*|--dry-?run", word) for word in sys.argv)
quiet: ?["host"] if dry else ["rules", "host"]

# Every job uses one thread, and none needs more memory (MB) or time (minutes) than this.
default-resources:
  mem_mb: 1000
  runtime: 5
