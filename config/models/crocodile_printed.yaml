# Campandegui García (2022): formulas as our copy prints them, to be checked and not to be run.
kind: formulas
title: The crocodile thesis's own algebra
variables:
  x: {description: "The argument of F, a position, or an age"}
  da: {description: A width of age}
  J_in: {description: The flux at age a}
  J_out: {description: The flux at age a + da}
  birth: {description: The birth rate b of system (1.8)}
  d: {description: Its death rate}
  k1: {description: Nest sites in region I}
  k2: {description: Nest sites in region II}
  f1: {description: Females from region I}
  f2: {description: Females from region II}
parameters:
  a: {value: 0.5, description: Level of the fraction (1.17)}
  b: {value: -1/pi, description: Its scale}
  c: {value: -80, description: "Its shift, minus k1"}
  alpha: {value: 1, description: A constant speed}
definitions:
  f2_at_P1: k2 * (birth / (2*d) - 1)  # section 1.1.5
  J22: >-                           # section 1.1.6
    birth * k2 / 2 * (1 / (k2 + f1 + f2) - (f1^2 / (k1 + f1) + f2) / (k2 + f1 + f2)^2) - d
  J22_at_P1: birth * k2^2 / (2 * (k2 + f2)^2)
  fraction: a + b * atan(x + c)     # section 1.4
  fraction_slope: b / (1 + x^2)
  bounded_term: atan(x + c)         # said to lie between b pi / 2 and -b pi / 2
  net_inflow: -(J_in - J_out) / da  # section 2.1
  # Examples 1-3: u = phi(foot) + gain solves u_t + speed u_x = source.
  speed_1: alpha
  source_1: 0
  foot_1: x - alpha * t
  gain_1: 0
  speed_2: x
  source_2: 0
  foot_2: x * exp(-t)
  gain_2: 0
  speed_3: 1
  source_3: x
  foot_3: x - t
  gain_3: -t^2 / 2 + x * t
  epsilon_1: >-  # (2.19)
    where(x < 11, exp(-0.151 * x),
    where(x < 31, exp(-0.151 * 11), exp(-0.151 * 11 - 0.139 * (x - 31))))
  epsilon_2: >-  # (2.20)
    where(x < 11, exp(-0.151 * t),
    where(x - t < 11,
    where(x < 31, exp(-0.151 * (11 - (x - t))), exp(-0.151 * (11 - (x - t)) - 0.139 * (x - 31))),
    where(x < 31, 1, where(x - t < 31, exp(-0.139 * (x - 31)), exp(-0.139 * t)))))
