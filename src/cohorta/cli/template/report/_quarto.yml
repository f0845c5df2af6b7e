project:
  type: book

book:
  title: My replication
  chapters:
    - index.qmd

execute:
  echo: false

# These let wide tables fit when Quarto itself renders the book. Add `docx: default` for Word.
tbl-colwidths: false
format:
  html:
    include-in-header:
      text: <style>table { font-size:0.8rem; }</style>
  typst:
    include-in-header:
      text: "#show table: set text(size: 7pt)"
