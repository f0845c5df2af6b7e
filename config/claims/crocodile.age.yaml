format: 2
mathematics: true
table: crocodile.age.csv

claims:
  crocodile.statement.flux_sign:
    where: Section 2.1, on dividing by $da$
    quantity: the net inflow at an age
    statement: As $da$ shrinks, the difference quotient of the flux tends to $-\partial J / \partial a$.
    quote: $-(J(t, a) - J(t, a + da)) / da$
  crocodile.statement.example_1:
    where: Section 2.2, Example 1
    quantity: transport along $x$ at a constant speed $\alpha$
    statement: The solution is $\phi(x - \alpha t)$.
  crocodile.statement.example_2:
    where: Section 2.2, Example 2
    quantity: transport at the speed $x$
    statement: The solution is $\phi(x e^{-t})$.
  crocodile.statement.example_3:
    where: Section 2.2, Example 3
    quantity: transport with the source $x$
    statement: The solution is $\phi(x - t) - t^2 / 2 + x t$.
  crocodile.statement.survival_sign:
    where: Equation (2.13)
    quantity: survival along a characteristic
    statement: Survival is the exponential of the integrated mortality.
  crocodile.statement.birth_jump:
    where: Section 2.5
    quantity: births at the start
    statement: The density of newborns jumps upward just after $t = 0$.
  crocodile.statement.jump_travels:
    where: Section 2.5, after the jump in births
    quantity: the jump at later ages
    statement: The jump shows at $t = 10$ for age 10, at $t = 30$ for age 30, and so on.
  crocodile.statement.flat_stretches:
    where: Section 2.5 and Figure 2.2
    quantity: density at a fixed age, before the jump
    statement: It is practically constant from $t = a - 11$ to $t = a$.
  crocodile.statement.third_case:
    where: Section 2.5, the list of cases above age 31
    quantity: the third case
    statement: The cases are $a - t$ up to 11, $a - t$ between 11 and 31, and $a$ from 31.
    quote: $31 \le a \le a_m = 70$
  crocodile.statement.founders:
    where: Section 2.5
    quantity: density at a fixed age
    statement: It falls in time while $a - t$ is above 31, and rises while $a - t$ is between 11 and 31.
  crocodile.statement.murray:
    where: Section 2.5, last two paragraphs
    quantity: Murray's conjecture
    statement: In the long run the density is a fixed age profile that grows exponentially.
  crocodile.statement.decline:
    where: Figure 3.1
    quantity: totals over 50 years
    statement: Numbers fall fast at first, then level off far below their initial values.
  crocodile.statement.cohort:
    where: Figure 3.2
    quantity: the cohort born at $t = 0$
    statement: Its density falls until age 11, is constant until 31, and then falls again.
  crocodile.statement.ridge:
    where: Figures 3.3 and 3.5
    quantity: smoothness of the densities
    statement: Each density has a ridge, where it is not smooth.
  crocodile.statement.settling:
    where: Figures 3.3 and 3.5
    quantity: densities in time
    statement: The densities settle as time goes on.
  crocodile.statement.steady_state:
    where: Section 3.4 and Conclusions
    quantity: long-run behaviour with ages and sexes
    statement: The population tends to a steady number of individuals.

readings:
  - claims:
      - crocodile.statement.decline
      - crocodile.statement.ridge
      - crocodile.statement.settling
      - crocodile.statement.steady_state
    finding: hatchling-survival
    note: The thesis gives no hatchling survival $S$. This holds under the value that we assume.
  - claims: crocodile.statement.flux_sign
    finding: stray-minus
    note: >-
      Here $J$ is the flux of animals through the age $a$.
      Our copy has a minus sign before the quotient, which the lines above and below it do not
      allow. We read it without.
  - claims: crocodile.statement.third_case
    finding: third-case
    note: Our copy has $a$ where the heading of that case, further down, has $a - t$. We read $a - t$.

corrections:
  crocodile.statement.survival_sign:
    quote: $\epsilon_1(a) = \exp(\int_0^a \mu(s)\, ds)$, $\epsilon_2(t, a) = \exp(\int_{a-t}^a \mu(s)\, ds)$
    correct: Survival is the exponential of minus the integrated mortality.
    finding: sign-of-the-exponents
    note: These are survival from birth to age $a$, and from age $a - t$ to $a$. In our copy both exponents lack the sign. (2.19) and (2.20), which were used, have it.
    confirmed_by: the thesis's explicit forms (2.19) and (2.20), at every point of its grid in time and age

truncated:
  - crocodile.text.density.t10.a10
  - crocodile.text.density.t19.a30
  - crocodile.text.density.t39.a50

notes:
  - claims: crocodile.statement.flat_stretches
    note: For age 30 the text names the years 20 to 31, where its own formula gives 19 to 30.
  - claims: crocodile.statement.cohort
    note: This cohort is among the founders, so it does not depend on $S$.
