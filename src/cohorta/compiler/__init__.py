"""From the symbolic form to machine code, which is cached on disk."""
