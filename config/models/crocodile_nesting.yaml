# Campandegui García (2022), system (1.16). With these fractions, (1.15), it is system (1.14).
kind: ode
title: Crocodiles nesting in three regions
time_unit: years
parameters:
  b: {value: 0.8, unit: 1/year, description: Birth rate}
  d: {value: 0.013333333333333334, unit: 1/year, description: Death rate (0.8 / 60)}
  k1: {value: 80, description: Nest sites in the cool region I}
  k2: {value: 14, description: Nest sites in the temperate region II}
  k3: {value: 6, description: Nest sites in the warm region III}
definitions:
  p1: {value: k1 / (k1 + f1), description: Fraction that finds a nest in region I}
  g2: {value: (1 - p1) * f1 + f2, description: Females that try region II}
  p2: {value: k2 / (k2 + g2), description: Fraction that finds a nest in region II}
  g3: {value: (1 - p2) * g2, description: Females that try region III}
  p3: {value: k3 / (k3 + g3), description: Fraction that finds a nest in region III}
  B1: {value: b * p1 * f1, description: Births in region I}
  B2: {value: b * p2 * g2 / 2, description: Births of each sex in region II}
  B3: {value: b * p3 * g3, description: Births in region III}
state:
  f1: {initial: 3000, rate: B1 - d*f1, description: Females from region I}
  f2: {initial: 1000, rate: B2 - d*f2, description: Females from region II}
  m2: {initial: 1500, rate: B2 - d*m2, description: Males from region II}
  m3: {initial: 50, rate: B3 - d*m3, description: Males from region III}
