"""Model files, their symbolic form, and what is derived from it."""
