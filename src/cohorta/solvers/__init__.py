"""General solvers. None knows a study, reads a file or draws."""
