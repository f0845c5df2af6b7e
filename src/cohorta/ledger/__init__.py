"""Claims, their comparison with computed values, and the verdicts."""
