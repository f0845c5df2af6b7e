table: lynx.csv

claims:
  lynx.statement.grows:
    where: Text
    quantity: long-run growth
    statement: The population grows, because its net reproductive rate exceeds 1.
  lynx.statement.settles:
    where: Text
    quantity: convergence of the age structure
    statement: The share of each class tends to the dominant eigenvector.
  lynx.statement.dominance:
    where: Text
    quantity: reason for a strictly dominant eigenvalue
    statement: One eigenvalue strictly dominates because no two consecutive classes are fertile.

readings:
  - claims: lynx.table_3_3.fertility.3
    note: The survival was cut to four decimals before it was multiplied by the fecundity.
  - claims: lynx.projection_2.*
    note: The text applies the squared matrix to N(1); the printed values apply it to N(0).

corrections:
  lynx.r_approx:
    correct: "0.268818"
    note: A slip in the division of ln R0 by G.
    confirmed_by: R0 and G from the next-generation matrix
  lynx.r_from_growth_rate:
    correct: "0.27568"
    note: The printed value is the approximation ln R0 / G, not the logarithm of the eigenvalue.
    confirmed_by: the root of the Euler-Lotka equation
  lynx.projection_1.1:
    correct: "48.377"
    note: &product The printed vector is not the product of the matrix and N(0).
    confirmed_by: &ageing ageing each class directly from the life table
  lynx.projection_1.2: {correct: "28", note: *product, confirmed_by: *ageing}
  lynx.projection_1.3: {correct: "7", note: *product, confirmed_by: *ageing}
  lynx.projection_1.5: {correct: "2.88", note: *product, confirmed_by: *ageing}
  lynx.stable_percent.3:
    correct: "12"
    note: &shifted The percentages slipped by one class; the printed eigenvector is right.
    confirmed_by: &iteration projecting the population until its structure settles
  lynx.stable_percent.4: {correct: "6", note: *shifted, confirmed_by: *iteration}
  lynx.statement.dominance:
    correct: One eigenvalue strictly dominates because two consecutive classes are fertile.
    note: The conclusion holds; the condition is stated the wrong way round.
    confirmed_by: the moduli of the eigenvalues

notes:
  - claims: lynx.projection_1.4
    note: Agrees only by accident of rounding; the rest of the printed vector does not.
  - claims: [lynx.growth_rate, lynx.stable.*]
    note: Computed from the unrounded matrix, not from the shortened entries on display.
