format: 2
mathematics: true
table: crocodile.csv

claims:
  crocodile.statement.critical_points:
    where: Section 1.1.5
    quantity: closed forms of the critical points
    statement: $P_0$, $P_1$ and $P_2$ are equilibria of system (1.8).
  crocodile.table_1_1.p0:
    where: Table 1.1
    quantity: stability of $P_0$
    statement: $P_0$ has eigenvalues $b - d$, $b/2 - d$, $-d$ and $-d$; it is unstable if $b > d$ and stable if $b < d$.
  crocodile.table_1_1.p1:
    where: Table 1.1
    quantity: stability of $P_1$
    statement: $P_1$ has $J_{11} = b - d$, and is unstable both if $b > d$ and if $b < d$.
  crocodile.table_1_1.p1.j22:
    where: Section 1.1.6 and Table 1.1
    quantity: sign of $J_{22}$ at $P_1$
    statement: $J_{22}$ is positive at $P_1$.
  crocodile.table_1_1.p2:
    where: Table 1.1
    quantity: stability of $P_2$
    statement: $P_2$ has $J_{11} = d (d/b - 1)$ and $J_{22} < 0$; it is stable if $b > d$ and unstable if $b < d$.
  crocodile.statement.approach:
    where: Figures 1.2 and 1.3
    quantity: approach to the steady state
    statement: From both initial states the population tends to $P_2$.
  crocodile.statement.extinction:
    where: Figure 1.4
    quantity: extinction
    statement: With $b = 0.1$ and $d = 0.2$ the population dies out.
  crocodile.statement.only_equilibrium:
    where: Section 1.1.7, last sentence
    quantity: equilibria when deaths outpace births
    statement: With $b = 0.1$ and $d = 0.2$ the only equilibrium is $P_0$.
  crocodile.statement.simplification:
    where: Section 1.2
    quantity: effect of the simplifications
    statement: System (1.14) settles at a steady state very close to that of (1.8).
  crocodile.statement.arctangent:
    where: Section 1.4
    quantity: effect of the arctangent fraction
    statement: With the arctangent fraction all four groups settle at positive values, very different from the earlier ones.
  crocodile.statement.fraction_limits:
    where: Section 1.4, first sentence
    quantity: limits of the fraction $F$
    statement: $F$ is near 0 below $k$ and near 1 above it.
  crocodile.statement.fraction_slope:
    where: Section 1.4, under condition (2)
    quantity: slope of the fraction $F$
    statement: The slope of $a + b \arctan(x + c)$ is $b / (1 + x^2)$.
  crocodile.statement.fraction_bounds:
    where: Section 1.4, the inequalities that lead to condition (1)
    quantity: bounds of the arctangent term
    statement: $\arctan(x + c)$ lies between $b\pi/2$ and $-b\pi/2$.
    quote: $-b\pi/2 \ge \arctan(x + c) \ge b\pi/2$
  crocodile.statement.near_ideal:
    where: Section 1.4, after Figure 1.5
    quantity: the arctangent fraction against the ideal
    statement: The arctangent fraction is very near the ideal step, which is 1 below $k$ and 0 above it.
  crocodile.statement.steeper:
    where: Section 1.4, last paragraph
    quantity: slopes of the two fractions
    statement: The arctangent fraction is much steeper than the rational one.
  crocodile.statement.second_start:
    where: Caption of Figure 1.6
    quantity: the run from the second start
    statement: The second start gives practically the same figure as the first.

readings:
  - claims: crocodile.table_1_3.numeric.*
    finding: table-1-3-is-the-steady-state
    note: The heading says $t = 400$, but the row is the steady state.
  - claims: [crocodile.table_1_4.*, crocodile.statement.second_start]
    finding: horizon-of-table-1-4
    note: >-
      Section 1.4 names MATLAB, but no length of run, solver or tolerance. We take ode45 and its
      tolerances from section 1.1.7, and infer $t = 700$, at which they give every digit of Table 1.4.
      The last digits of its two totals are that solver's error.
  - claims: crocodile.statement.fraction_bounds
    finding: missing-factor
    note: Our copy lacks the factor $b$ before the arctangent, which the next step has. We supply it.

corrections:
  crocodile.table_1_2.case1.m2:
    quote: Numéricos (Caso 1) 4710.9 415.2 415.2
    correct: "417.6"
    finding: repeated-cell
    note: The cell repeats $f_2$. The row's own ratio and total use the right value.
    confirmed_by: the exact decay of $m_2 - f_2$ at rate $d$
  crocodile.table_1_1.p1.j22:
    quote: $J_{22}(P_1) = \dots = b k_2^2 / (2 (k_2 + f_2)^2) > 0$
    correct: $J_{22} = d (2d/b - 1)$ at $P_1$, which is negative if $b > 2d$.
    finding: dropped-death-rate
    note: The term $-d$ of the general $J_{22}$ above it was dropped. For $b > d$, $P_1$ is still unstable, through $J_{11}$.
    confirmed_by: the thesis's own general $J_{22}$, at its own $P_1$
  crocodile.statement.fraction_limits:
    quote: $F(x) \approx 0$ para $0 \le x < k$, $F(x) \approx 1$ para $x \ge k$
    correct: $F$ is near 1 below $k$ and near 0 above it.
    finding: reversed-limits
    note: Only this sentence has them reversed.
    confirmed_by: the section's own four conditions, which (1.17) meets
  crocodile.statement.fraction_slope:
    quote: $F'(x) = b / (1 + x^2)$
    correct: The slope is $b / (1 + (x + c)^2)$.
    finding: unshifted-slope
    note: >-
      In our copy the denominator lacks the shift $c$. Only the sign of the slope is used, so nothing
      that follows is affected.
    confirmed_by: central differences of (1.17)

notes:
  - claims:
      - crocodile.table_1_2.case1.f?
      - crocodile.table_1_2.case1.m3
      - crocodile.table_1_2.case1.ratio
      - crocodile.table_1_2.case1.total
      - crocodile.table_1_2.case2.*
    note: >-
      This is computed as stated. Section 1.1.7 names ode45, the length of the run and both tolerances, which
      are the defaults that Listing 1 leaves in place. We take that solver's steps with our own
      code, not with MATLAB.
  - claims: [crocodile.table_1_2.case2.ratio, crocodile.table_1_2.case2.total]
    note: The last digit is the error of ode45, and a converged run rounds to another.
  - claims: [crocodile.table_1_1.p1, crocodile.table_1_1.p2]
    note: For $b < d$ the point has negative populations.
  - claims: crocodile.statement.only_equilibrium
    note: Points with a negative population are left out, as section 1.1.5 leaves out a negative root.
