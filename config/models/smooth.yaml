# Ours, for measuring orders. No rate is a polynomial in size, and mortality and fertility are
# chosen so that the density is P_exact exp(-x).
kind: structured
title: A smooth size-structured model with a known solution
definitions:
  P_exact: {value: 1 / (1 + exp(-t)), description: Exact total population}
size: {name: x, birth: 0, max: 30, description: Size}
integrals:
  P: {value: 1, description: Total population}
growth: 2 + sin(x) / 2
mortality: P + 1 + (sin(x) - cos(x)) / 2
fertility: 4 * (1 - cos(x))
initial: {density: exp(-x) / 2, range: [0, 30]}
