name: cohorta
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11
  - pip
  - pip:
      - ipykernel>=6.29
      - jupytext>=1.16
      - matplotlib>=3.9
      - nbclient>=0.10
      - numba>=0.61
      - numpy>=2.0
      - openpyxl>=3.1
      - pandas>=2.2
      - pydantic>=2.8
      - pypandoc-binary>=1.15
      - pyyaml>=6.0
      - rich>=13.7
      - scipy>=1.14
      - snakemake>=9.0
      - sympy>=1.13
      - typer>=0.15
      - typst>=0.13
