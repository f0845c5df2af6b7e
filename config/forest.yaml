forest:
  # The run of the thesis's Figure 2. Times are in years.
  until: 200
  step: 0.05
  cohort_interval: 2
  initial_cohorts: 100
  initial_width: 1  # kg of leaf above the seedling's, where the initial density ends
  trapezoids: 200  # in each crown
  prune: 1.0e-5
  halvings: 4  # of the cohort interval, in the refinement study
  settled: 0.01  # the largest relative change over the last quarter of a run at equilibrium
