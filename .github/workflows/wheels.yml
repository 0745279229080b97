# The files of a release, kept as the run's artifacts. Nothing is published.
# pyproject.toml says which CPythons get a wheel, and how each is tested.
name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: pipx run build --sdist
      - run: pipx run twine check --strict dist/*
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist/*.tar.gz
          if-no-files-found: error

  # From the sdist, so that a file missing from it fails here.
  wheels:
    needs: sdist
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: sdist
          path: dist
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install mingw-w64 for the UCRT, which is CPython's C runtime
        id: msys2
        if: runner.os == 'Windows'
        uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          install: mingw-w64-ucrt-x86_64-gcc
      - run: python -m pip install "cibuildwheel==4.4.*"
      # Git Bash puts its own mingw64/bin ahead of GITHUB_PATH as it starts, and MSYS2's compiler
      # would load those DLLs in place of its own. So the path is set inside the step.
      - name: Build and test the wheels
        env:
          MSYS2_HOME: ${{ steps.msys2.outputs.msys2-location }}
        run: |
          if [[ $RUNNER_OS == Windows ]]; then
            PATH=$(cygpath --unix "$MSYS2_HOME")/ucrt64/bin:$PATH
          fi
          python -m cibuildwheel dist/*.tar.gz
      - uses: actions/upload-artifact@v6
        with:
          name: wheels-${{ matrix.runner }}
          path: wheelhouse/*.whl
          if-no-files-found: error
