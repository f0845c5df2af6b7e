"""`python -m cohorta` is the `cohorta` command."""

from cohorta.cli.main import main

main()
