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

lang: en-GB

# "Figure R2.1" cannot be mistaken for a figure of the sources.
crossref:
  custom:
    - {kind: float, key: fig, reference-prefix: Figure R, space-before-numbering: false}
    - {kind: float, key: tbl, reference-prefix: Table R, space-before-numbering: false, caption-location: top}

# The rest lets wide tables fit when Quarto itself renders the book.
tbl-colwidths: false
format:
  html:
    include-in-header:
      text: <style>table { font-size:0.8rem; }</style>
  typst:
    include-in-header:
      text: "#show table: set text(size: 7pt)"
