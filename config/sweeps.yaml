sweeps:
  runs:
    daphnia_amplitude:
      model: config/models/daphnia.yaml
      fixed: {u0: 18}
      grid:
        K: {low: 4, high: 16, points: 19}
        r: {low: 1, high: 5, points: 13}
      measure: {statistic: amplitude, of: S, after: 500, until: 600, step: 0.125, prune: 1e-6}
      batches: 2
      hopf_model: config/models/daphnia_moments.yaml
