#!/usr/bin/env bash
# Install the committed project in each way that users do, and run it outside the checkout.
# The wheel is tested on the oldest NumPy that is supported.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

quickstart() { # in a new environment, after installing the arguments
    rm -rf env
    python3 -m venv env
    env/bin/pip install -q "$@"
    env/bin/python "$root/examples/quickstart.py"
}

python3 -m venv builder
builder/bin/pip install -q build
builder/bin/python -m build --outdir dist "$root" >build.log 2>&1 || { cat build.log; exit 1; }
wheel=$(echo dist/*.whl) # built from the sdist
for file in py.typed _native/core.pyi _shr3.pyi; do
    python3 -m zipfile -l "$wheel" | grep "tailtiles/$file" >/dev/null
done

quickstart dist/*.tar.gz
quickstart "git+file://$root"
quickstart "$wheel"
env/bin/pip install -q mypy
env/bin/mypy --strict "$root/tools/typed_use.py"
env/bin/pip install -q "$wheel[test]" "numpy==2.0.*"
env/bin/python -m pytest -q -n auto -p no:cacheprovider "$root/tests"
