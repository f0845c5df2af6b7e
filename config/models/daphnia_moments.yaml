# The closed equations for the moments N_i of daphnia.yaml: (4.18)-(4.21) of Angulo Conde (2024),
# without the surplus factor 2 in (4.21).
kind: ode
title: Moments of the Daphnia model
time_unit: days
parameters: {alpha: 0.75, mu: 0.1, r: 0.5, K: 3, u0: 1, S0: 3}
definitions: {f: S / (1 + S)}
state:
  S: {initial: S0, rate: r*S*(1 - S/K) - f*N2, unit: cells/ml, description: Density of algae}
  N0: {initial: u0, rate: alpha*f*N2 - mu*N0, description: Number of Daphnia}
  N1: {initial: u0 / 2, rate: f*N0 - (1 + mu)*N1, description: Total length}
  N2: {initial: u0 / 3, rate: 2*f*N1 - (2 + mu)*N2, description: Total body surface}
