name: The linters and the README's commands

on: [push, pull_request]

permissions:
  contents: read

jobs:
  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install --prefer-binary -e ".[formats,lint]"
      - run: ruff check .
      - run: ruff format --check .
      - run: mypy
      - run: lint-imports

  run-and-test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq gfortran
      - if: runner.os == 'macOS'
        run: brew install gcc
      - if: runner.os != 'Windows'
        run: scripts/run --require-compiler
      - if: runner.os != 'Windows'
        run: scripts/test --all
      - if: runner.os == 'Windows'
        shell: cmd
        run: scripts\run --require-compiler
      - if: runner.os == 'Windows'
        shell: cmd
        run: scripts\test --all
