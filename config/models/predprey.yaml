# Saldaña García (2016): the base model (2.39)-(2.44), with the mortalities of (3.42)-(3.47) and the
# values (3.31)-(3.32). With r2 = 0 it is (3.19)-(3.24); with r1 = 0, (3.36)-(3.41).
kind: ode
title: Age-structured prey and predators
parameters: {mu0: 0.1, alpha: 0.6, varphi: 1.1, beta1: 10, nu0: 0.9, gamma: 0.3, xi: 2.7, beta2: 5, r1: 0, r2: 0}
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
