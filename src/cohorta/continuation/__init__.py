"""Equilibria, periodic orbits and bifurcation curves of ODE models, followed in parameters."""
