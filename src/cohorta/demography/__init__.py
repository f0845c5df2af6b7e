"""Life tables and projection matrices."""
