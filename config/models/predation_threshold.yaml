# Fiestas's lecture: logistic growth with predation that sets in near N = A.
# The population is in units of A and time in units of A/B, so r stands for rA/B and K for K/A.
kind: ode
title: Logistic growth with a predation threshold
parameters:
  r: {value: 0.5, description: Intrinsic growth rate in units of B/A}
  K: {value: 10, description: Carrying capacity in units of A}
state:
  N: {initial: 7, rate: r*N*(1 - N/K) - N^2 / (1 + N^2), description: Population in units of A}
