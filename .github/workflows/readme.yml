name: The README's commands

on: [push, pull_request]

permissions:
  contents: read

jobs:
  run-and-test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq gfortran
      - if: runner.os == 'macOS'
        run: brew install gcc
      - if: runner.os != 'Windows'
        run: scripts/run --require-compiler
      - if: runner.os != 'Windows'
        run: scripts/test
      - if: runner.os == 'Windows'
        shell: cmd
        run: scripts\run --require-compiler
      - if: runner.os == 'Windows'
        shell: cmd
        run: scripts\test
