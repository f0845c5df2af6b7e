"""Replications in population dynamics, and the solvers behind them."""
