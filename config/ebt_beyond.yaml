ebt_beyond:
  orders:
    until: 2
    levels: [2, 3, 4, 5, 6]  # cohort intervals, EBT steps and cell widths of 2^-level
    upwind_step_share: 0.25  # upwind's step over its cell width
    reference_level: 11  # the exact density is cut into point masses 2^-level apart
    tolerance: 0.2
  dynamics:
    until: 250
    step: 0.125
    size_step: 0.05
    reference_rtol: 1.0e-13
    settled: 0.001  # the largest relative swing over the last quarter of a run at equilibrium
    largest_capacity: 1000  # the search for a Hopf point ends at this K
    capacities: 60
  maturation:
    start: {K: 8, r: 3}
    moments_guess: [1.2, 20, 10, 5]  # rough, for Newton's method
    K: [4, 16]
    r: [0.5, 5]
    lengths: [0.45, 0.55]
