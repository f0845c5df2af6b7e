# (3.83)-(3.89): a nearly constant harvest of predators.
extends: predprey.yaml
parameters: {lambda: 1}
definitions:
  h: lambda*(1 - exp(-D))
