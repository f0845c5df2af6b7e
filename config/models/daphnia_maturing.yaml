# Our variant: only Daphnia longer than xj breed. Its moments obey no closed equations.
extends: daphnia.yaml
parameters:
  xj: {value: 0.4, description: Length at maturation}
fertility: alpha * f * x^2 * (x > xj)
