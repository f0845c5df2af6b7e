format: 2
mathematics: true
table: ebt.csv

claims:
  ebt.statement.table_1_order:
    where: Section 4.1
    quantity: order of the EBT's error in $P(T)$
    statement: Halving the step divides the error in the final total by four.
  ebt.statement.upwind_order:
    where: Section 4.1
    quantity: order of upwind
    statement: With the time step below the age step, upwind is first order in total and density.
  ebt.statement.best_ratio:
    where: Section 4.1, on Figure 1
    quantity: upwind's ratio of steps
    statement: Of the ratios of steps that were tried, one half is upwind's most efficient.
  ebt.statement.coarse_efficiency:
    where: Figure 1
    quantity: efficiency of the two methods
    statement: At coarse settings, the EBT reaches a given cell error sooner than upwind.
  ebt.statement.efficiency:
    where: Figure 1
    quantity: efficiency of the two methods
    statement: At the finest settings, upwind reaches a given cell error sooner than the EBT.
  ebt.statement.fertility:
    where: Section 4.1
    quantity: the age model's fertility
    statement: The stated solution meets the birth law.
    quote: $4 P(t) \alpha e^{-\alpha}$
  ebt.statement.cohorts_irrelevant:
    where: Section 4.2
    quantity: effect of the number of initial cohorts
    statement: The number of initial cohorts hardly changes the error, in any table.
  ebt.statement.step_order:
    where: Section 4.2
    quantity: order in the time step, Tables 10 and 13
    statement: With the shortest cohort interval, the error is of second order in the time step.
  ebt.statement.interval_order:
    where: Section 4.2
    quantity: order in the cohort interval, Tables 8, 9, 11 and 12
    statement: In the last column, the error falls with the cohort interval at some order.
  ebt.statement.middle_order:
    where: Section 4.2
    quantity: order in the time step, Tables 9 and 12
    statement: With the middle cohort interval, second order is seen too, but only at the smallest steps.
  ebt.statement.unbounded:
    where: Its chapter 5, point 4
    quantity: Daphnia's density
    statement: Daphnia can shrink, and its density is unbounded.
  ebt.statement.equation_4_21:
    where: Equation (4.21)
    quantity: the second moment's equation
    statement: The gain in $N_2$ is $4 f N_1$.
  ebt.statement.equation_2_13:
    where: Equation (2.13)
    quantity: the variance of a closed boundary cohort
    statement: The variance is $\rho / \lambda - (M / \lambda)^2$.
    quote: $\rho_w / \lambda_w - M_w^2 / \lambda_w^2$

readings:
  - claims: [ebt.table_1.*.error_*, ebt.statement.table_1_order]
    finding: half-step
    note: >-
      By (4.4) and (4.6), one Euler step closes each new cohort at age 0, and the scheme is of first
      order. The appendix puts it at half a step of age, and the second order rests on that. The
      text names the midpoint rule only for the “valores iniciales” of cohorts other than the boundary one, and
      gives (4.6) for the new ones.
  - claims: ebt.table_1.*.error_cohort
    finding: half-step
    note: The appendix also leaves the newest cohort out of the error $e_k$.
  - claims: ["ebt.table_1.k[789].error_*", "ebt.table_1.k1[01].error_*"]
    finding: half-step
    note: >-
      Nor does it clear its arrays between rows, so the previous row's oldest cohorts count in the
      total and the births until they are overwritten.
  - claims:
      - ebt.table_[89].*
      - ebt.table_1[0-3].*
      - ebt.statement.cohorts_irrelevant
      - ebt.statement.interval_order
      - ebt.statement.step_order
      - ebt.statement.middle_order
    finding: daphnia-parameters
    note: >-
      The appendix uses $K = 8.3$, $r = 3$ and an initial density of 18, counts the boundary cohort at
      size 0, and leaves out the first quarter of the run. Our as-stated values take two things from
      it that the text omits: $S(0) = 3$, and a cohort interval that is never shorter than the step.
      As run, the reference is ode45 at the appendix's tolerances.
  - claims: ebt.statement.fertility
    finding: alpha-for-a
    note: Our copy has $\alpha$, which is given no value. We read the age $a$, as the appendix has it.
  - claims: ebt.statement.equation_2_13
    finding: two-names-for-one-moment
    note: >-
      Here $w$ marks the boundary cohort, $\lambda$ is its count, and $\rho$ is its summed squared excess
      of size over $x_0$. We read $M_w$ as its summed excess $\Pi_w$ of (2.9), which the appendix also calls $M$.

corrections:
  ebt.statement.equation_4_21:
    quote: $N_2' = 2 \frac{2S}{1 + S} N_1 - (2 + \mu) N_2$
    correct: The gain in $N_2$ is $2 f N_1$.
    finding: doubled-factor
    note: Our copy has the factor 2 twice. The appendix has it once, so no table is affected.
    confirmed_by: the thesis's own derivation just above it, and the convergence of the EBT to that form

hardware:
  - claims: [ebt.table_1.*.cpu, ebt.table_5.*, ebt.statement.*efficiency]
    note: CPU times depend on the machine and the language.

# Each is a round figure just above what its cells need, with room for another processor's rounding.
tolerances:
  - claims: ebt.table_1.k11.error_p
    relative: 5e-6
    note: &rounding A difference of near-equal numbers, whose last digit is rounding error.
  - claims: ["ebt.table_1.k?.error_*", ebt.table_1.k10.error_*]
    relative: 5e-7
    note: *rounding
  - claims: ebt.table_4.dt11.da11
    relative: 2e-7
    note: An unstable run, which magnifies rounding error.

notes:
  - claims: ebt.statement.table_1_order
    note: >-
      Even so it holds only at the steady state. The largest error over time stalls at the number of individuals
      that the initial cohorts leave out.
  - claims: ebt.statement.middle_order
    note: We judge the mean order over those steps. It does not last to the very smallest.
  - claims: ebt.statement.best_ratio
    note: We count updates of cells, so that the verdict does not depend on the machine.
