# Angulo Conde (2024), section 4.1, after Abia, Angulo, López-Marcos and López-Marcos (2022).
kind: structured
title: An age-structured model with a known solution
definitions:
  P_exact: {value: 1 / (1 + exp(-t)), description: Exact total population}
  u_exact: {value: P_exact * exp(-a), description: Exact density}
size: {name: a, birth: 0, max: 25, description: Age}
integrals:
  P: {value: 1, description: Total population}
growth: 1
mortality: P
fertility: 4 * P * a * exp(-a) * (2 + exp(-t))^2 / ((1 + P)^2 * (1 + exp(-t)))
initial: {density: exp(-a) / 2, range: [0, 25]}
