"""Stabilising mechanisms in age-structured predator-prey models."""
