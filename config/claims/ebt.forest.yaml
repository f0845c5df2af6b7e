claims:
  ebt.forest.equilibrium:
    where: Figure 2
    quantity: the forest's total
    statement: The total population tends to an equilibrium.
  ebt.forest.largest_leaf_mass:
    where: Figure 2
    quantity: leaf mass near which the final density falls away (kg)
    printed: 2
  ebt.forest.bang_bang:
    where: Section 4.3
    quantity: allocation to seeds
    statement: At maturity, production switches from growth to seeds almost at once.
  ebt.forest.crown:
    where: Table 15
    quantity: the crown's shape, N17 and N18
    statement: Q is the integral of q from z to the top of the crown.
  ebt.forest.beta4:
    where: Footnote to Table 19
    quantity: dimensions of leaf turnover
    statement: Leaf turnover is well dimensioned with beta4 = -1, and not with the tabulated value.

notes:
  - claims: ebt.forest.equilibrium
    note: >-
      Compared at the ends of cohort intervals. The level of the equilibrium depends on that
      interval.
  - claims: ebt.forest.largest_leaf_mass
    note: We take the leaf mass of the largest live cohort.
