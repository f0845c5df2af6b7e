# (3.83)-(3.89): a nearly constant harvest of predators.
extends: predprey.yaml
parameters:
  lambda: {value: 1, description: Intensity of the harvest}
definitions:
  h: lambda*(1 - exp(-D))
