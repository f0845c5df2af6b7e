name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  replicate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0  # the tests open what the last release wrote
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make
      - run: .ci/run  # installs TeX, then runs `make test`
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: report
          path: |
            results/report
            results/claims.csv
            results/regression
