# Fiestas's lecture. With r = 1, time is the dimensionless rt.
kind: ode
title: Malthus's law
parameters:
  r: {value: 1, description: Birth rate less death rate}
state:
  N: {initial: 1, rate: r*N, description: Population}
