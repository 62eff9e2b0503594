# Nothing here is pinned or cached, so a new release of a dependency is tested within a day.
name: Nightly

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    name: ${{ matrix.os }}, the newest dependencies
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install --upgrade --upgrade-strategy eager --editable ".[test]"
      - run: python -m pip list
      - run: python -m pytest -q -n auto

  checks:
    name: Other libraries, the benchmarks, the sweeps and the examples
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # a benchmark compares with an earlier commit
      - uses: actions/setup-python@v6
        with:
          python-version: |
            3.10
            3.13
      - run: .ci/nightly slow oldest benchmarks toolkits sweeps examples
