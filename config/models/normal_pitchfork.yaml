# Saldaña García (2016), (1.13).
kind: ode
parameters: {mu: -0.5, alpha: -1}
state:
  x: {initial: 0, rate: mu*x + alpha*x^3}
