# An imagined paper. Replace these with what yours prints, keeping every printed digit.
claims:
  paper.final:
    where: Table 1
    quantity: Population after 10 years
    printed: 94.28
  paper.bounded:
    where: Section 2
    quantity: Upper bound
    statement: The population never exceeds the carrying capacity.
