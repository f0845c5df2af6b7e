# Robust Ecosystem Demography, with the parameter values of libpspm's demonstration.
kind: structured
parameters: {crown: 0.749, vigour: 0.7134}
size: {name: x, birth: 1, max: 1e6}
integrals: {cover: 0.396e-4 * x^crown}
growth: 0.0838 * x^vigour
mortality: 0.035
fertility: 0.0838 * x^vigour * (1 - cover) / 9
initial: {density: 100 / x^4, range: [1, 1e6]}
