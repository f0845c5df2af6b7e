# Rates in which size and density do not separate.
kind: structured
size: {name: x, birth: 1}
integrals: {mass: x^1.3}
growth: x^0.67 * exp(-0.01*mass*x) - 0.3*x
mortality: 0.1 + 0.2 * x^-0.25 * (1 - tanh(x - 0.1*mass))
fertility: 0.05 * x^0.8 / (1 + 0.01*mass*x)
initial: {density: 1, range: [1, 2]}
