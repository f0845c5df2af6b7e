"""A measure of one model over a grid of parameter values."""
