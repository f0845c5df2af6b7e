lynx:
  initial: [56, 10, 8, 6, 0]  # females in each age class
  years: 20                   # of projection, in the figures
  shown_decimals: 4           # the text cuts survival to these before it multiplies
  power_iterations: 400       # for the second route to the stable structure

# Grids are given as levels: level n means a step of 2^-n.
ebt:
  age:
    until: 20
    initial_ages: 5                       # the EBT's initial cohorts cover [0, this]
    ebt_levels: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11]
    upwind_levels: [7, 8, 9, 10, 11]
    fair_levels: [2, 3, 4, 5, 6, 7]       # for the like-for-like comparison
  daphnia:
    until: 250
    interval_levels: [1, 3, 6]            # Tables 8 and 11, 9 and 12, 10 and 13
    cohorts: [2, 4, 8, 16, 32, 64]
    step_levels: [1, 2, 3, 4, 5, 6]
    as_run: {K: 8.3, r: 3, u0: 18, S0: 3} # the appendix's values, in place of Table 7's
    skipped_share: 0.25                   # of the samples, before the appendix measures errors
    reference_rtol: 1e-12                 # of the moment equations, as stated
    ode45_tolerances: [1e-10, 1e-14]      # the appendix's, relative and absolute
  order_tolerance: 0.2
