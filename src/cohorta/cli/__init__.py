"""The `cohorta` command."""
