# (3.52)-(3.57): predators eat only the newborn prey.
extends: predprey.yaml
parameters:
  theta: {value: 1, description: Predation on newborn prey}
definitions:
  mu: mu0 + r1*P
  nu: nu0 + r2*D - gamma*B_rho
  rho0: B_rho / (1 + theta*D)
