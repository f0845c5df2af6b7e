# The three-level food chain of Hastings and Powell.
kind: ode
parameters: {b1: 2}
definitions: {grazing: 5*x*y / (1 + b1*x), predation: 0.1*y*z / (1 + 2*y)}
state:
  x: {initial: 0.8, rate: x*(1 - x) - grazing}
  y: {initial: 0.125, rate: grazing - predation - 0.4*y}
  z: {initial: 13, rate: predation - 0.01*z}
