project:
  type: book

book:
  title: Five documents on population dynamics, recomputed
  subtitle: Every table and figure, and a verdict on every printed number
  author: The Cohorta developers
  chapters:
    - index.qmd
    - lynx.qmd
    - classic.qmd
    - crocodile.qmd
    - ebt.qmd
    - forest.qmd
    - sweeps.qmd
    - predprey.qmd
    - errata.qmd
    - ledger.qmd

bibliography: references.bib

execute:
  echo: false

crossref:
  fig-title: Figure R
  tbl-title: Table R
  fig-prefix: Figure R
  tbl-prefix: Table R
