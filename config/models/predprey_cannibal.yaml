# (3.71)-(3.78): predators eat their own young when prey are few.
extends: predprey.yaml
parameters:
  s: {value: 0.2, description: Greatest share of the predators' young that survives}
  xi: 1.9
  r1: 0.0002
definitions:
  sigma0: s*B_sigma / (1 + D*exp(-P))
