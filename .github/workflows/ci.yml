name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  replicate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make
      - run: .ci/run  # installs TeX, then runs `make test`
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: report
          path: |
            results/report
            results/claims.csv
            results/regression
