table: crocodile.age.csv

claims:
  crocodile.statement.survival_sign:
    where: Equation (2.13)
    quantity: survival along a characteristic
    statement: Survival is the exponential of the integrated mortality.
  crocodile.statement.birth_jump:
    where: Section 2.5
    quantity: births at the start
    statement: The density of newborns jumps upward just after t = 0.
  crocodile.statement.founders:
    where: Section 2.5
    quantity: density at a fixed age
    statement: It falls in time while a - t is above 31, and rises while a - t is between 11 and 31.
  crocodile.statement.murray:
    where: Section 2.5
    quantity: Murray's conjecture
    statement: In the long run the density is a fixed age profile that grows exponentially.
  crocodile.statement.decline:
    where: Figure 3.1
    quantity: totals over 50 years
    statement: Numbers fall fast at first, then level off below their initial values.
  crocodile.statement.cohort:
    where: Figure 3.2
    quantity: the cohort born at t = 0
    statement: Its density falls until age 11, is constant until 31, and then falls again.
  crocodile.statement.steady_state:
    where: Section 3.4 and Conclusions
    quantity: long-run behaviour with ages and sexes
    statement: The population tends to a steady state.

corrections:
  crocodile.statement.survival_sign:
    correct: Survival is the exponential of minus the integrated mortality.
    note: Both exponents of (2.13) lack the sign; (2.19) and (2.20), which were used, have it.
    confirmed_by: the explicit form (2.19)

notes:
  - claims: [crocodile.statement.decline, crocodile.statement.steady_state]
    note: The thesis gives no hatchling survival S; this holds under the value that we assume.
