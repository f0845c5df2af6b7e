# Campandegui García (2022), system (1.8): all females count as competing in regions II and III.
extends: crocodile_nesting.yaml
title: Crocodiles nesting in three regions, simplified
definitions:
  p2: {value: k2 / (k2 + f1 + f2)}
  p3: {value: k3 / (k3 + f1 + f2)}
