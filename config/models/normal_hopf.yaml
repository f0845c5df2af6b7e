# Saldaña García (2016), (1.15)-(1.16).
kind: ode
parameters: {mu: 0}
definitions: {g: mu - x^2 - y^2}
state:
  x: {initial: 0, rate: -y + x*g}
  y: {initial: 0, rate: x + y*g}
