# Saldaña García (2016), (1.14).
kind: ode
parameters: {mu: -0.5}
state:
  x: {initial: -0.7, rate: mu*x - x^2}
