format: 2
mathematics: true
table: lynx.csv

claims:
  lynx.statement.grows:
    where: After the formula for $R_0$
    quantity: long-run growth
    statement: The population grows, because its net reproductive rate exceeds 1.
  lynx.statement.settles:
    where: Paragraph before Table 3.3
    quantity: convergence of the age structure
    statement: Whatever the start, the share of each class tends to the dominant eigenvector.
  lynx.statement.dominance:
    where: Paragraph before Figure 3.23
    quantity: reason for a strictly dominant eigenvalue
    statement: No two consecutive fertilities are zero, and one eigenvalue strictly dominates.
    quote: no existen dos valores consecutivos de $a_i$

readings:
  - claims: lynx.table_3_3.fertility.3
    finding: shortened-survival
    note: The survival was cut to four decimals before it was multiplied by the fecundity.
  - claims: lynx.statement.dominance
    finding: incomplete-sentence
    note: >-
      In our copy the sentence is incomplete. We supply “zero”, which is true of this matrix. What
      suffices in general is that two consecutive fertilities are positive, and that holds too.

corrections:
  lynx.r_approx:
    quote: ln 2,18 / 2,899 = 0,26825
    correct: "0.268825"
    finding: dropped-digit
    note: One 8 was dropped. The text's last line prints the same quotient in full.
    confirmed_by: $R_0$ and $G$ computed from the Leslie matrix in place of the life table
  lynx.r_from_growth_rate:
    quote: ln(1,3174) = 0,268825
    correct: "0.275681"
    finding: logarithm-of-the-eigenvalue
    note: >-
      The printed value is the earlier estimate, $\ln R_0 / G$. The eigenvalue itself is right, and
      we take its logarithm before rounding it, which moves the fifth decimal.
    confirmed_by: the root of the Euler-Lotka equation
  lynx.projection_1.1:
    quote: &vector $N(1) = (130, 40, 8, 6, 0)$
    correct: "48.377"
    finding: first-projection
    note: &product The printed vector is not the product of the matrix and $N(0)$. We multiply by the unrounded matrix.
    confirmed_by: &ageing ageing each class directly from the life table
  lynx.projection_1.2:
    {quote: *vector, correct: "28", finding: first-projection, note: *product, confirmed_by: *ageing}
  lynx.projection_1.3:
    {quote: *vector, correct: "7", finding: first-projection, note: *product, confirmed_by: *ageing}
  lynx.projection_1.5:
    {quote: *vector, correct: "2.88", finding: first-projection, note: *product, confirmed_by: *ageing}
  lynx.stable_percent.3:
    quote: &list el 22% a la tercera, el 12% a la cuarta
    correct: "12"
    finding: shifted-percentages
    note: &shifted Two percentages slipped by one class. The eigenvector printed above them is right.
    confirmed_by: &iteration projecting the population until its structure settles
  lynx.stable_percent.4:
    {quote: *list, correct: "6", finding: shifted-percentages, note: *shifted, confirmed_by: *iteration}

truncated: [lynx.table_3_3.survival.3, lynx.matrix.fertility.3, lynx.projection_2.2]

notes:
  - claims: lynx.projection_1.4
    finding: first-projection
    note: It agrees by accident of rounding; the rest of the printed vector does not.
  - claims: lynx.projection_2.*
    note: >-
      The printed values are the squared matrix times $N(0)$, as $N(2)$ should be. The display shows
      it times the printed $N(1)$.
  - claims: [lynx.growth_rate, lynx.stable.*, lynx.projection_2.*]
    note: Computed from the unrounded matrix, not from the shortened entries on display.
  - claims: lynx.statement.settles
    note: A start in the last class alone does not breed, and so leaves no shares to compare.
