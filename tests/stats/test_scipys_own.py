"""SciPy's own tests, on our objects. in_scipys_place.py says which are left out, and why."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.stats

import in_scipys_place
import oracle
from tailtiles.stats import levy_stable

THEIR_TESTS = Path(scipy.stats.__file__).parent / "tests"


@pytest.mark.parametrize(
    ("modules", "least_passed"),
    [
        (["continuous_basic", "distributions"], 100),
        pytest.param(["fit"], 8, marks=pytest.mark.slow),
    ],
    ids=["members", "fits"],
)
def test_they_pass(modules, least_passed, tmp_path):
    """In a process of their own, since the plugin changes scipy.stats."""
    (tmp_path / "pytest.ini").touch()
    options = "-q -c pytest.ini -p in_scipys_place -p no:cacheprovider --assert=plain --pyargs"
    path = [
        str(Path(in_scipys_place.__file__).parent),
        *filter(None, [os.environ.get("PYTHONPATH")]),
    ]
    settings = {
        "PYTHONPATH": os.pathsep.join(path),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "SCIPY_XSLOW": "1",  # what SciPy skips for its cost is quick here
    }
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options.split()]
        + [f"scipy.stats.tests.test_{name}" for name in modules],
        cwd=tmp_path,
        env=os.environ | settings,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    print(summary := done.stdout.splitlines()[-1])
    assert int(re.search(r"(\d+) passed", summary)[1]) >= least_passed


@pytest.mark.parametrize("name", ["pdf", "cdf"])
def test_the_oracle_decides_where_nolans_tables_differ(name):
    table = np.load(THEIR_TESTS / "data" / "levy_stable" / f"stable-Z1-{name}-sample-data.npy")
    rows = np.rec.fromarrays(table.T, names="x,p,alpha,beta,pct")
    rows = rows[in_scipys_place.is_disputed(rows)]
    ours = getattr(levy_stable, name)(rows.x, rows.alpha, rows.beta)
    differ = abs(ours / rows.p - 1) > {"pdf": 2.5e-10, "cdf": 2e-12}[name]  # SciPy's tolerances
    assert differ.any()
    for row, value in zip(rows[differ], ours[differ], strict=True):
        exact, x = oracle.Stable(float(row.alpha), float(row.beta)), float(row.x)
        want = exact.pdf(x) if name == "pdf" else exact.mass(-np.inf, x)
        assert value == pytest.approx(float(want.mid()), rel=1e-13, abs=0)
