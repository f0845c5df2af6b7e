format: 2
mathematics: true

claims:
  ebt.forest.equilibrium:
    where: Figure 2
    quantity: the forest's total
    statement: The total population tends to an equilibrium.
  ebt.forest.largest_leaf_mass:
    where: Figure 2
    quantity: leaf mass near which the final density falls away (kg)
    printed: ≈ 2
    quote: cercano a 2 kg de masa de hoja
  ebt.forest.bang_bang:
    where: Section 4.3
    quantity: allocation to seeds
    statement: At maturity, production switches from growth to seeds almost at once.
  ebt.forest.crown:
    where: Table 15
    quantity: the crown's shape, N17 and N18
    statement: $Q$ is the integral of $q$ from $z$ to the top of the crown.
  ebt.forest.beta4:
    where: Footnote to Table 19
    quantity: dimensions of leaf turnover
    statement: Leaf turnover is well dimensioned with $\beta_4 = -1$, and not with the tabulated value.
  ebt.forest.density_unit:
    where: Table 17
    quantity: the unit of $\rho$
    statement: The density of stem tissue is in kg/m².
    quote: 608 kg · $\mathrm{m}^{-2}$
  ebt.forest.respiration_unit:
    where: Table 19
    quantity: the unit of $c_{\mathrm{Rs}}$
    statement: The respiration of sapwood is in mol a year for each kg.

readings:
  - claims: ebt.forest.density_unit
    finding: density-unit
    note: Our copy has the exponent -2. We read -3.

corrections:
  ebt.forest.respiration_unit:
    quote: 4012 mol · $\text{año}^{-1}$ · $\mathrm{kg}^{-1}$
    correct: It is in mol a year for each m³.
    finding: respiration-unit
    note: The row's own description says that it is per volume. No computed value is affected.
    confirmed_by: the formula for the sapwood's mass (N3 of Table 14), by which it multiplies an area times a height

notes:
  - claims: ebt.forest.equilibrium
    note: >-
      Compared at the ends of cohort intervals. The level of the equilibrium depends on that
      interval.
  - claims: ebt.forest.largest_leaf_mass
    note: >-
      We take the largest cohort. The text puts this density on the right of Figure 2 and the
      caption on the left; without the image we cannot tell which is right.
