# (3.83)-(3.89): a harvest nearly proportional to the predators.
extends: predprey_quota.yaml
definitions:
  h: lambda*(1 - exp(-D))*D
