# Angulo Conde (2024), equations (4.13)-(4.17) and Table 7, after de Roos (1988).
kind: structured
title: Daphnia grazing on algae
time_unit: days
parameters:
  alpha: {value: 0.75, description: Reproduction rate}
  mu: {value: 0.1, unit: 1/day, description: Mortality}
  r: {value: 0.5, unit: 1/day, description: Intrinsic growth rate of the algae}
  K: {value: 3, unit: cells/ml, description: Carrying capacity of the algae}
  u0: {value: 1, description: Initial density of Daphnia}
  S0: {value: 3, unit: cells/ml, description: Initial density of algae}
definitions:
  f: {value: S / (1 + S), description: Feeding rate per unit of body surface}
size: {name: x, birth: 0, max: 1, description: Length}
integrals:
  N2: {value: x^2, description: Total body surface}
state:
  S: {initial: S0, rate: r*S*(1 - S/K) - f*N2, unit: cells/ml, description: Density of algae}
growth: f - x
mortality: mu
fertility: alpha * f * x^2
initial: {density: u0, range: [0, 1]}
