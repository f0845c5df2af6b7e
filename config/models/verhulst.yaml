# Fiestas's lecture. With r = K = 1, time is rt and the population is N/K.
extends: malthus.yaml
title: Verhulst's logistic law
parameters:
  K: {value: 1, description: Carrying capacity}
state:
  N: {initial: 0.1, rate: r*N*(1 - N/K)}
