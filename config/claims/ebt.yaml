table: ebt.csv

claims:
  ebt.statement.table_1_order:
    where: Section 4.1
    quantity: order of the EBT's error in P(T)
    statement: Halving the step divides the error in the final total by four.
  ebt.statement.upwind_order:
    where: Section 4.1
    quantity: order of upwind
    statement: With the time step below the age step, upwind is first order in total and density.
  ebt.statement.efficiency:
    where: Figure 1
    quantity: efficiency of the two methods
    statement: At the finest settings, upwind reaches a given cell error sooner than the EBT.
  ebt.statement.fertility:
    where: Section 4.1
    quantity: the age model's fertility
    statement: The stated solution meets the birth law with the factor alpha exp(-alpha).
  ebt.statement.cohorts_irrelevant:
    where: Section 4.2
    quantity: effect of the number of initial cohorts
    statement: The number of initial cohorts hardly changes the error (we test for under 5%).
  ebt.statement.step_order:
    where: Section 4.2
    quantity: order in the time step, Tables 10 and 13
    statement: With the shortest cohort interval, the error is of second order in the time step.
  ebt.statement.equation_4_21:
    where: Equation (4.21)
    quantity: the second moment's equation
    statement: The gain in N2 is 4 f N1.
  ebt.statement.equation_2_13:
    where: Equation (2.13)
    quantity: the variance of a closed boundary cohort
    statement: The variance is rho / lambda less the square of M / lambda.

readings:
  - claims: ebt.table_1.*.error_*
    note: >-
      The script does not clear its arrays between rows, so the previous row's oldest cohorts
      count in the total and the births until they are overwritten.
  - claims: ["ebt.table_[89].*", "ebt.table_1[0-3].*"]
    note: >-
      The appendix uses K = 8.3, r = 3 and an initial density of 18, counts the boundary cohort
      at size 0, and leaves out the first quarter of the run.

corrections:
  ebt.statement.fertility:
    correct: The factor is a exp(-a), in the age a.
    note: The appendix has the right factor.
    confirmed_by: the convergence of upwind to the stated solution
  ebt.statement.equation_4_21:
    correct: The gain in N2 is 2 f N1.
    note: The derivation above the equation, and the appendix, have the right factor.
    confirmed_by: the convergence of the EBT to the corrected moment equations
  ebt.statement.equation_2_13:
    correct: The variance is rho / lambda less the square of Pi / lambda.
    note: The boundary cohort has a first moment Pi, not a mean M.
    confirmed_by: the cohort that the third-order EBT closes, against the exact density

hardware:
  - claims: [ebt.table_1.*.cpu, ebt.table_5.*, ebt.statement.efficiency]
    note: CPU times depend on the machine and the language.

tolerances:
  - claims: [ebt.table_1.*.error_*, "ebt.table_[23489].*", "ebt.table_1[0-3].*"]
    relative: 5e-6
    note: A difference of near-equal numbers, compared to a relative 5e-6.

notes:
  - claims: ebt.statement.table_1_order
    note: >-
      True at the steady state only. The largest error over time stalls at the mass that the
      initial cohorts leave out.
