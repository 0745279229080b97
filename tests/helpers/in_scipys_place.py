"""A pytest plugin that points SciPy's own tests, as they are installed, at tailtiles.stats.

It keeps `TestLevyStable`, and every test that SciPy runs on each of its continuous laws. All that
is left out of those is here:

- Fits by the method of moments, in `test_cont_basic_fit` and `test_cont_fit`. The moments are
  infinite, and SciPy refuses such a fit for its own laws too.
- The check of `test_cont_basic` that differentiates at complex x. The laws take only real ones.
- The rows of Nolan's tables that `is_disputed` picks. test_scipys_own.py puts them to the oracle.
"""

import pytest
import scipy.stats
from scipy.stats._distr_params import distcont, invdistcont

from tailtiles.stats import levy_stable, mittag_leffler

# The general tests pass over the name "levy_stable", so they get ours under another. Each family
# has good shapes, and bad ones.
OURS = {
    "our_stable": (levy_stable, (1.8, -0.5), (-1, 1)),
    "our_mittag_leffler": (mittag_leffler, (0.8,), (2,)),
}


def is_disputed(rows):
    """On the spike of alpha = 0.1, some are off by more than SciPy's tolerance."""
    return (rows["alpha"] == 0.1) & (abs(rows["x"]) < 1e-6)


def pytest_configure():
    for module in scipy.stats, scipy.stats.distributions:
        module.levy_stable = levy_stable
        for name, (family, _, _) in OURS.items():
            setattr(module, name, family)
    distcont[:] = [[name, shapes] for name, (_, shapes, _) in OURS.items()]
    invdistcont[:] = [[name, bad_shapes] for name, (_, _, bad_shapes) in OURS.items()]


def is_kept(item):
    is_fit = item.name.startswith(("test_cont_basic_fit", "test_cont_fit"))
    is_ours = "TestLevyStable" in item.nodeid or any(name in item.name for name in OURS)
    return is_ours and not (is_fit and "MM" in item.name)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items[:] = filter(is_kept, items)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_call(item):
    getattr(item.module, "fails_cmplx", set()).update(OURS)
    for name in "nolan_pdf_sample_data", "nolan_cdf_sample_data":
        if (rows := item.funcargs.get(name)) is not None:
            item.funcargs[name] = rows[~is_disputed(rows)]
