# The tests on the newest CPython, with any pre-releases of NumPy, SciPy and Numba.
# tailtiles.stats overrides private hooks of SciPy's, and ci.yml's Python gets no SciPy after 1.17.
name: Weekly

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  pre-releases:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
          check-latest: true
      - run: python -m pip install ".[test]"
      - name: Test with the newest NumPy that Numba allows
        run: |
          python -m pip install --upgrade --pre --only-binary :all: numba scipy numpy
          python -m pip list
          python -m pytest -q -n auto
          python -m pytest -q -n auto --slow -m slow tests/stats
      # Numba caps NumPy's version, so the step above seldom gets NumPy's next release.
      - name: Test the drop-in and the streams with the newest NumPy of all
        if: ${{ !cancelled() }}
        run: |
          python -m pip uninstall --yes numba
          python -m pip install --upgrade --pre --only-binary :all: scipy numpy
          python -m pip list
          python -m pytest -q -n auto tests/stats tests/test_streams.py
