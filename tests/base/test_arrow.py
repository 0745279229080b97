"""Tables of polars and pyarrow, whose durations and nulls NumPy may take for numbers."""

import datetime

import numpy as np
import pytest

import tailtiles as tt

pytestmark = pytest.mark.not_under_wine("polars and pyarrow are not known to run under wine")

DURATIONS = [datetime.timedelta(seconds=s) for s in (1.5, 2, 4)]
DATES = [datetime.datetime(2020, 1, day) for day in (1, 2, 4)]
TIMES = [
    (DURATIONS, [1.5, 2, 4]),
    (DATES, [86400, 172800]),
    ([moment.date() for moment in DATES], [86400, 172800]),
]


@pytest.fixture
def pl():
    return pytest.importorskip("polars", exc_type=ImportError)


@pytest.fixture
def pa():
    return pytest.importorskip("pyarrow", exc_type=ImportError)


def refusal(value, error):
    """The message, which every argument that takes an array gives under its own name."""
    law = tt.Stable(1.5)
    for name, call in (
        ("data", lambda: tt.Stable.fit(value)),
        ("censored", lambda: tt.Stable.fit([], censored=value)),
        ("weights", lambda: tt.Stable.fit([1, 2, 5], weights=value)),
        ("low", lambda: tt.Stable.fit([1, 2, 5], low=value)),
        ("intervals", lambda: law.truncate(intervals=value)),
        ("loc", lambda: tt.stable(1.5, loc=[value])),
        ("high", lambda: law.sample(high=value)),
        ("x", lambda: law.pdf(value)),
    ):
        with pytest.raises(error, match=f"^{name} (must be real|has a null)") as caught:
            call()
    return str(caught.value)


def assert_advice_gives(seconds, x):
    code = refusal(x, TypeError).partition(", as in ")[2]
    np.testing.assert_array_equal(eval(code, {"np": np, "x": x}), seconds)


@pytest.mark.parametrize(("times", "seconds"), TIMES)
def test_times_in_polars(times, seconds, pl):
    frame = pl.DataFrame({"left": [0.5, 1, 2], "right": times})
    assert_advice_gives(seconds, frame)
    assert_advice_gives(seconds, frame["right"])
    assert "dtype D" in refusal(frame.to_struct(), TypeError)


@pytest.mark.parametrize(("times", "seconds"), TIMES)
def test_times_in_pyarrow(times, seconds, pa):
    columns = {"left": [0.5, 1, 2], "right": times}
    for x in pa.table(columns), pa.record_batch(columns), pa.array(times):
        assert_advice_gives(seconds, x)


@pytest.mark.parametrize("values", [[1.0, None, 2.0], [1, None, 2]])
def test_nulls_in_a_dictionary(values, pa):
    table = pa.table({"left": pa.array(values).dictionary_encode(), "right": [3.0, 4, 5]})
    if np.isnan(np.asarray(table["left"])).any():
        pytest.skip("this pyarrow shows them as NaN")
    assert "at index 1 in the column 'left'" in refusal(table, ValueError)
    assert "x.drop_null()" in refusal(table["left"], ValueError)
    law = tt.Stable(1.5)
    np.testing.assert_array_equal(law.pdf(table.drop_null()), law.pdf([[1, 3], [2, 5]]))


def test_plain_numbers_and_plain_nulls_are_taken(pa, pl):
    columns, law = {"left": [1, None], "right": [3.0, 4.0]}, tt.Stable(1.5)
    for table in pa.table(columns), pl.DataFrame(columns):
        np.testing.assert_array_equal(law.pdf(table), law.pdf([[1, 3], [np.nan, 4]]))
