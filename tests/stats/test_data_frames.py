"""Tables of polars and pyarrow: NumPy may take their nulls and durations for numbers."""

import datetime

import numpy as np
import pytest

from tailtiles.stats import levy_stable, mittag_leffler

pytestmark = pytest.mark.not_under_wine("polars and pyarrow are not known to run under wine")

VALUES = [0.3, 0.9, 0.5, 0.7, 0.1, 0.6, 0.2, 0.8]
CALLS = [
    "family.fit(table)",
    "family.fit(table, floc=0, method='MM')",
    "family.fit_loc_scale(table, *shapes)",
    "family._fitstart(table)",
    "family.nnlf((*shapes, 0, 1), table)",
    "family.logpdf(table, *shapes)",
    "family.logpdf([table], *shapes)",
    "family(*shapes).ppf(table)",
    "family.interval(table, *shapes)",
    "family.moment(table, *shapes)",
    "family.expect(args=shapes, lb=table)",
    "family.cdf(1, table, *shapes[1:])",
    "family.rvs(*shapes, loc=table)",
    "family.support(*shapes, loc=table)",
    "family.mean(*shapes, scale=table)",
]


def assert_refused(call, table, error, words):
    for family, shapes in (levy_stable, (1.5, 0)), (mittag_leffler, (0.7,)):
        with pytest.raises(error, match=words):
            eval(call, {"family": family, "shapes": shapes, "table": table})


@pytest.mark.parametrize("call", CALLS)
def test_the_nulls_of_a_pyarrow_dictionary(call):
    pa = pytest.importorskip("pyarrow", exc_type=ImportError)
    table = pa.table({"x": pa.array([*VALUES, None]).dictionary_encode()})
    if np.isnan(np.asarray(table["x"])).any():
        pytest.skip("this pyarrow shows them as NaN")
    for each in table, table["x"]:
        assert_refused(call, each, ValueError, "has a null at index 8")


@pytest.mark.parametrize("call", CALLS)
def test_the_durations_in_a_mixed_polars_frame(call):
    pl = pytest.importorskip("polars", exc_type=ImportError)
    frame = pl.DataFrame({"x": VALUES, "wait": [datetime.timedelta(x) for x in VALUES]})
    assert_refused(call, frame, TypeError, "got dtype Duration.* in the column 'wait'")


def test_plain_columns_are_taken():
    pa, pl = (pytest.importorskip(name, exc_type=ImportError) for name in ("pyarrow", "polars"))
    want = mittag_leffler.fit(VALUES, floc=0)
    for table in pa.table({"x": pa.array(VALUES).dictionary_encode()}), pl.DataFrame({"x": VALUES}):
        assert mittag_leffler.fit(table, floc=0) == want
