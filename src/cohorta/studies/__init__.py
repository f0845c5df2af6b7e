"""The experiments, claims, tables and figures of each document."""
