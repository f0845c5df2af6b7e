# Saldaña García (2016): selective predation as two McKendrick equations, before their reduction to
# (3.52)-(3.57). The study sets the parameters from predprey_selective.yaml.
kind: structured
title: Prey and predators by age
parameters:
  {mu0: 0.1, varphi: 1.1, beta1: 10, nu0: 0.9, gamma: 0.3, xi: 2.7, beta2: 5, theta: 1, r1: 0.5, r2: 0}
definitions:
  prey_fertility: beta1 * omega * exp(-(varphi - mu0) * omega)
populations:
  prey:
    size: {name: omega, birth: 0}
    integrals: {P: 1, B_rho: prey_fertility}
    growth: 1
    mortality: mu0 + r1*P
    fertility: prey_fertility / (1 + theta*D)
    initial: {density: 1, range: [0, 1]}
  predators:
    size: {name: omega, birth: 0}
    integrals: {D: 1}
    growth: 1
    mortality: nu0 + r2*D - gamma*B_rho
    fertility: beta2 * omega * exp(-(xi - nu0) * omega)
    initial: {density: 3, range: [0, 1]}
