table: crocodile.csv

claims:
  crocodile.statement.critical_points:
    where: Section 1.1.5
    quantity: closed forms of the critical points
    statement: P0, P1 and P2 are equilibria of system (1.8).
  crocodile.table_1_1.p0:
    where: Table 1.1
    quantity: stability of P0
    statement: P0 has eigenvalues b - d, b/2 - d, -d and -d; it is unstable if b > d and stable if b < d.
  crocodile.table_1_1.p1:
    where: Table 1.1
    quantity: stability of P1
    statement: P1 has J11 = b - d, and is unstable both if b > d and if b < d.
  crocodile.table_1_1.p1.j22:
    where: Table 1.1
    quantity: sign of J22 at P1
    statement: J22 is positive at P1.
  crocodile.table_1_1.p2:
    where: Table 1.1
    quantity: stability of P2
    statement: P2 has J11 = d (d/b - 1) and J22 < 0; it is stable if b > d and unstable if b < d.
  crocodile.statement.approach:
    where: Figures 1.2 and 1.3
    quantity: approach to the steady state
    statement: From both initial states the population tends to P2.
  crocodile.statement.extinction:
    where: Figure 1.4
    quantity: extinction
    statement: With b = 0.1 and d = 0.2 the population dies out.
  crocodile.statement.simplification:
    where: Section 1.2
    quantity: effect of the simplifications
    statement: System (1.14) settles at a steady state very close to that of (1.8).
  crocodile.statement.arctangent:
    where: Section 1.4
    quantity: effect of the arctangent fraction
    statement: With the arctangent fraction all four groups settle at positive but very different values.
  crocodile.statement.fraction_limits:
    where: Section 1.4
    quantity: limits of the fraction F
    statement: F is near 0 below k and near 1 above it.

readings:
  - claims: crocodile.table_1_3.numeric.*
    note: The heading says t = 400, but the row is the steady state.
  - claims: crocodile.table_1_4.*
    note: The run went on to t = 700; the only horizon in the text is t = 400.

corrections:
  crocodile.table_1_2.case1.m2:
    correct: "417.6"
    note: The cell repeats f2. The row's own ratio and total use the right value.
    confirmed_by: the exact decay of m2 - f2 at rate d
  crocodile.table_1_1.p1.j22:
    correct: J22 = d (2d/b - 1) at P1, which is negative if b > 2d.
    note: The term -d was dropped. P1 is still unstable, through J11.
    confirmed_by: central differences of the rates
  crocodile.statement.fraction_limits:
    correct: F is near 1 below k and near 0 above it.
    note: Only the section's opening sentence has them reversed.
    confirmed_by: the distance of (1.17) from the falling step of Figure 1.5
