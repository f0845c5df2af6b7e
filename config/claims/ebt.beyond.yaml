format: 2
mathematics: true

claims:
  ebt.beyond.second_order:
    where: Equations (2.19)-(2.20), (2.24)-(2.25)
    quantity: order of the scheme with counts and means
    statement: The scheme is of second order.
  ebt.beyond.third_order:
    where: Equations (2.21)-(2.23), (2.26)-(2.28)
    quantity: order of the scheme with variances
    statement: The scheme is of third order.
  ebt.beyond.upwind_order:
    where: Section 4.1
    quantity: order of upwind, on a second model
    statement: Upwind is of first order.
  ebt.beyond.flat_convergence:
    where: Its chapter 3
    quantity: flat distance to the exact solution
    statement: With either boundary cohort, the EBT converges in the flat metric.
  ebt.beyond.equilibrium_stated:
    where: Its chapter 5, point 4
    quantity: Daphnia with the parameters of Table 7
    statement: The solution approaches an asymptotically stable equilibrium.
  ebt.beyond.equilibrium_as_run:
    where: Table 7 and equation (4.17)
    quantity: Daphnia in the runs of Tables 8 to 13
    statement: Tables 8 to 13 were computed with the $K$ and $r$ of Table 7 and the start (4.17).
  ebt.beyond.hopf:
    where: Section 4.2, citing de Roos (1988)
    quantity: stability of Daphnia's equilibrium
    statement: As $K$ rises, the equilibrium loses its stability at a Hopf point.

readings:
  - claims: ebt.beyond.hopf
    finding: daphnia-parameters
    note: The sentence on the Hopf point gives no parameters, so we take the appendix's $r$.

corrections:
  ebt.beyond.equilibrium_as_run:
    quote: $r$ 0.5, $K$ 3; $u(x, 0) = 1$
    correct: They were computed with the appendix's values, under which the population keeps cycling.
    finding: daphnia-parameters
    note: With the appendix's other settings, its values give every cell of those tables, and Table 7's give none.
    confirmed_by: those cells, for the values, and the eigenvalues of the moment equations, for the cycle

notes:
  - claims: [ebt.beyond.*_order]
    note: Measured on a smooth model of ours, with a known solution.
  - claims: ebt.beyond.third_order
    note: A higher order does not contradict the statement, and passes.
  - claims: ebt.beyond.upwind_order
    note: The thesis says this of its age model only; the extension to sizes is ours.
  - claims: ebt.beyond.flat_convergence
    note: Measured on the age model. We test for first order, the best that cohorts of one size each allow.
  - claims: ebt.beyond.equilibrium_stated
    note: >-
      True of the model as Table 7 gives it, though not of the runs behind Tables 8 to 13. Our run
      takes $S(0)$ from the appendix; the equilibrium's stability does not depend on it.
