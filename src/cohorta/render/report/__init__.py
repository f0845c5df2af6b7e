"""The report: Quarto sources to HTML and PDF, with pip-installed tools only."""
