"""The life of one newborn of a structured model, in a constant environment."""
