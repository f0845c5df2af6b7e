claims:
  ebt.beyond.second_order:
    where: Equations (2.19)-(2.20), (2.24)-(2.25)
    quantity: order of the scheme with counts and means
    statement: The scheme is of second order.
  ebt.beyond.third_order:
    where: Equations (2.21)-(2.23), (2.26)-(2.28)
    quantity: order of the scheme with variances
    statement: The scheme is of third order at least.
  ebt.beyond.upwind_order:
    where: Section 4.1
    quantity: order of upwind where growth depends on size
    statement: Upwind is of first order.
  ebt.beyond.flat_convergence:
    where: Chapter 3
    quantity: flat distance to the exact solution
    statement: With either boundary cohort, the EBT converges in the flat metric.
  ebt.beyond.equilibrium_stated:
    where: Chapter 5
    quantity: Daphnia with the parameters of Table 7
    statement: The solution approaches an asymptotically stable equilibrium.
  ebt.beyond.equilibrium_as_run:
    where: Chapter 5
    quantity: Daphnia in the runs of Tables 8 to 13
    statement: The solution approaches an asymptotically stable equilibrium.
  ebt.beyond.hopf:
    where: Section 4.2
    quantity: stability of Daphnia's equilibrium
    statement: As K rises, the equilibrium loses its stability at a Hopf point.

readings:
  - claims: ebt.beyond.hopf
    note: The appendix uses r = 3. With the r of Table 7, the search over K finds no Hopf point.

corrections:
  ebt.beyond.equilibrium_as_run:
    correct: The solution keeps oscillating about an unstable equilibrium.
    note: The appendix's K lies just beyond the Hopf point.
    confirmed_by: the eigenvalues of the moment equations at their equilibrium

notes:
  - claims: [ebt.beyond.*_order]
    note: Measured on a smooth model of ours, with a known solution.
  - claims: ebt.beyond.flat_convergence
    note: Measured on the age model. We test for first order, the best that point masses allow.
