# Saldaña García (2016): the base model (2.39)-(2.44), with the mortalities of (3.42)-(3.47) and the
# values (3.31)-(3.32). With r2 = 0 it is (3.19)-(3.24); with r1 = 0, (3.36)-(3.41).
kind: ode
title: Age-structured prey and predators
parameters:
  mu0: {value: 0.1, description: Natural mortality of the prey}
  alpha: {value: 0.6, description: Mortality of the prey per predator}
  varphi: {value: 1.1, description: "Natural mortality of the prey, plus their fertility's decay"}
  beta1: {value: 10, description: Scale of the prey's fertility}
  nu0: {value: 0.9, description: Natural mortality of the predators}
  gamma: {value: 0.3, description: Fall in the predators' mortality per prey}
  xi: {value: 2.7, description: "Natural mortality of the predators, plus their fertility's decay"}
  beta2: {value: 5, description: Scale of the predators' fertility}
  r1: {value: 0, description: Competition among prey}
  r2: {value: 0, description: Competition among predators}
definitions:
  mu: mu0 + r1*P + alpha*D
  nu: nu0 + r2*D - gamma*P
  rho0: B_rho
  sigma0: B_sigma
  h: 0
  c: varphi - mu0
  k: xi - nu0
state:
  P: {initial: 1.5, rate: -mu*P + rho0, description: Prey}
  B_rho: {initial: 3.3, rate: -(mu + c)*B_rho + beta1*A1, description: Births of prey}
  A1: {initial: 1, rate: -(mu + c)*A1 + rho0}
  D: {initial: 3, rate: -nu*D + sigma0 - h, description: Predators}
  B_sigma: {initial: 1.3, rate: -(nu + k)*B_sigma + beta2*A2, description: Births of predators}
  A2: {initial: 0.6, rate: -(nu + k)*A2 + sigma0}
