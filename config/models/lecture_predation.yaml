# Fiestas's lecture, exercise 1. The names follow its listing; the slides swap c and d.
kind: ode
title: Lotka and Volterra's predator and prey
parameters:
  a: {value: 0.05, description: Growth rate of the prey}
  b: {value: 0.002, description: Loss of prey per predator}
  c: {value: 0.06, description: Death rate of the predators}
  d: {value: 0.004, description: Gain of predators per prey}
definitions:
  H: {value: b*y - a*log(y) + d*x - c*log(x), description: Conserved quantity}
state:
  x: {initial: 10, rate: x * (a - b*y), description: Prey}
  y: {initial: 10, rate: -y * (c - d*x), description: Predators}
