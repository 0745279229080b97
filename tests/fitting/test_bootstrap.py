"""The manual's tests of whether the law fits at all."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import cases
import tailtiles as tt

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
RESAMPLES = 19  # with which a p-value is uniform on the multiples of 0.05


@pytest.fixture
def manual():
    page = (Path(__file__).parents[2] / "docs" / "fitting.md").read_text(encoding="utf-8")
    namespace = {"np": np, "tt": tt}
    for block in re.findall(r"^```python\n(.*?)^```", page, re.M | re.S):
        exec(block, namespace)
    return namespace


@pytest.mark.slow
def test_it_keeps_stable_data_at_its_stated_rate(manual, rng, effort):
    runs, law = 100 * effort, tt.Stable(1.6, 0.3)
    p = np.array([manual["p_value"](law.sample(500, rng=rng), RESAMPLES, rng) for _ in range(runs)])
    for level in 0.05, 0.25, 0.5:
        rejected = int(np.sum(p < level + 1e-9))
        print(f"\n{rejected} of {runs} stable samples are rejected at {level}")
        assert stats.binomtest(rejected, runs, level).pvalue > cases.SIGNIFICANCE


@pytest.mark.slow
def test_it_rejects_students_t(manual, rng):
    p = np.array([manual["p_value"](rng.standard_t(3, 5000), RESAMPLES, rng) for _ in range(10)])
    rejected = int(np.sum(p < 0.05 + 1e-9))
    print(f"\n{rejected} of 10 samples of Student's t are rejected at 0.05")
    assert stats.binomtest(rejected, 10, 0.05, "greater").pvalue < cases.SIGNIFICANCE


def test_truncated_data(manual, rng):
    """A law's quantiles fit it better than any sample does, and two humps fit it worse."""
    x = tt.Stable(1.5).truncate(low=-2).ppf((np.arange(1200) + 0.5) / 1200)
    assert manual["truncated_p_value"](x, -2, 2, rng) == 1
    assert manual["truncated_p_value"](x + 9 * (np.arange(1200) % 2), -2, 2, rng) == 1 / 3
