# Campandegui García (2022), equations (2.4), (2.17) and (2.18), for Crocodylus johnstoni.
kind: structured
title: Crocodiles by age
time_unit: years
parameters:
  a1: {value: 8, unit: years, description: Age after which females breed}
  a2: {value: 12, unit: years, description: Age of full fertility}
  a3: {value: 11, unit: years, description: End of juvenile mortality}
  a4: {value: 31, unit: years, description: Start of old-age mortality}
  a_m: {value: 70, unit: years, description: Greatest age}
  b1: {value: 0.286, unit: 1/year, description: Fertility of young females}
  b2: {value: 0.844, unit: 1/year, description: Full fertility}
  mu1: {value: 0.151, unit: 1/year, description: Juvenile mortality}
  mu2: {value: 0.139, unit: 1/year, description: Old-age mortality}
size: {name: a, birth: 0, max: a_m, unit: years, description: Age}
growth: 1
mortality: where(a < a3, mu1, where(a < a4, 0, mu2))
fertility: where(a <= a1, 0, where(a < a2, b1, b2))
initial:
  density: 3.376 + (135.97 - 3.376) * exp(-0.155 * a)
  range: [0, a_m]
