project:
  type: book

book:
  title: My replication
  chapters:
    - index.qmd

execute:
  echo: false
