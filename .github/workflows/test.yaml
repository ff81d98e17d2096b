name: test
on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    # The steps are written out because nbdev's own action installs nbdev 3.
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - name: Download the public data
        run: make data
      - name: Check the wheel
        run: make wheel
      # Ubuntu's chromium is a snap, which cannot read the tests' temporary files.
      - name: Install Chrome, unless the runner has it
        run: command -v google-chrome || .venv/bin/playwright install chrome
      - name: Run ruff, mypy, the export check and nbdev_test
        run: make test
        env:
          REQUIRE: data browser

  files:
    runs-on: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    env:
      # For the log only. Files keep the system's default encoding, so that one opened without an encoding fails.
      PYTHONIOENCODING: utf-8
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      # The Makefile is for POSIX, so its steps are written out.
      - name: Install the package
        run: python -m pip install --editable ".[dev,data,excel,geo,sklearn,dask]"
      - name: Run the notebooks that read and write files
        run: >-
          python -m tools.check --notebooks
          nbs/library/files nbs/library/cli nbs/library/base/writing.ipynb nbs/guide/file_formats.ipynb

  oldest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Run the notebooks on the oldest versions that settings.ini allows
        run: make oldest
