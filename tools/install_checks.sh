#!/usr/bin/env bash
# Build a wheel from the sdist, pass it through auditwheel, and use it outside the checkout.
# With --slow, also install from the sdist and from git, and test the wheel on the oldest NumPy
# and SciPy.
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
builder/bin/pip install -q build auditwheel patchelf
builder/bin/python -m build --outdir dist "$root" >build.log 2>&1 || { cat build.log; exit 1; }
PATH=$work/builder/bin:$PATH auditwheel repair --wheel-dir repaired dist/*.whl 2>repair.log || { cat repair.log; exit 1; }
wheel=$(echo repaired/*.whl)
echo "$wheel"
for file in py.typed __init__.pxd _native/core.pyi _shr3.pyi _compiled/include/tailtiles.h; do
    python3 -m zipfile -l "$wheel" | grep "tailtiles/$file" >/dev/null
done

quickstart "$wheel"
env/bin/pip install -q mypy "$wheel[numba]"
env/bin/python "$root/examples/first_passage.py"
env/bin/mypy --strict "$root/tools/typed_use.py"
[[ ${1:-} ]] || exit 0

env/bin/pip install -q "$wheel[test]" "numpy==2.0.*" "scipy==1.16.*"
env/bin/python -m pytest -q -n auto -p no:cacheprovider "$root/tests"
env/bin/python -m pytest -q -p no:cacheprovider --slow -m slow "$root/tests/stats"
quickstart dist/*.tar.gz
quickstart "git+file://$root"
