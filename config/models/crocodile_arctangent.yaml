# Campandegui García (2022), system (1.16) with the fraction (1.17).
extends: crocodile_nesting.yaml
title: Crocodiles nesting in three regions, with a sharp limit on nests
definitions:
  p1: {value: 1/2 - atan(f1 - k1) / pi}
  p2: {value: 1/2 - atan(g2 - k2) / pi}
  p3: {value: 1/2 - atan(g3 - k3) / pi}
