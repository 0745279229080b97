"""Arguments from other libraries: objects that change, masks, units and odd types."""

import collections
import datetime
import weakref

import numpy as np
import pandas as pd
import pint
import pytest
from scipy import sparse, stats

import tailtiles as tt

ROW = np.ma.array([1.0, -999.0], mask=[0, 1])


class Box:
    """Hashed by identity, as a tensor or a dataset is."""

    def __init__(self, value):
        self.value = value

    def __array__(self, dtype=None, copy=None):
        return np.asanyarray(self.value, dtype)

    def __iter__(self):
        return iter(self.value)


@pytest.mark.parametrize("name", ["alpha", "beta", "loc", "scale", "low", "high"])
def test_an_argument_that_changes_in_place(name):
    box = Box(1.0)
    tt.stable(**{"alpha": 1.5, name: box}, rng=1)
    box.value = 0.5
    got, want = (tt.stable(**{"alpha": 1.5, name: x}, size=9, rng=1) for x in (box, 0.5))
    np.testing.assert_array_equal(got, want)


def test_the_cache_keeps_no_object_of_the_callers():
    box = Box(3.0)
    tt.mittag_leffler(0.5, low=box, rng=1)
    reference = weakref.ref(box)
    del box
    assert reference() is None


@pytest.mark.parametrize(
    "value",
    [
        [ROW, ROW],
        ([[1, 2]], [ROW]),
        [[1.0, np.ma.masked]],
        collections.deque([ROW]),
        Box(ROW[None]),
        [Box(ROW)],
        np.array([[1.0, np.ma.masked]], object),
    ],
)
def test_a_mask_at_any_depth(value):
    law = tt.Stable(1.5)
    for call in (
        lambda: tt.stable(1.5, low=value),
        lambda: law.pdf(value),
        lambda: law.truncate(intervals=value),
        lambda: tt.Transform(np.add, u_breaks=value),
    ):
        with pytest.raises(ValueError, match="masked"):
            call()


def test_a_mask_from_a_users_map():
    with pytest.raises(ValueError, match="f has masked"):
        tt.Transform(lambda u, v: np.ma.log(u - 0.5) + v).sample()


def test_a_mask_that_hides_nothing():
    assert tt.Stable(1.5).pdf([np.ma.array([1.0], mask=[0])]) == tt.Stable(1.5).pdf(1)


class Quantity(np.ndarray):
    unit = "km"


@pytest.mark.filterwarnings("ignore::pint.UnitStrippedWarning")
@pytest.mark.parametrize(
    "with_units", [lambda x: pint.Quantity(np.array(x), "km"), lambda x: np.array(x).view(Quantity)]
)
def test_units_are_dropped_with_a_warning(with_units):
    law = tt.Stable(1.5)
    for call in (
        lambda wrap: tt.stable(1.5, low=wrap(2.0), rng=1),
        lambda wrap: tt.stable(1.5, low=wrap(2.0), rng=1),  # again, from the cache
        lambda wrap: tt.stable(1.5, low=[wrap([2.0, 3.0])], rng=1),
        lambda wrap: tt.Stable(1.5, loc=wrap(2.0)).loc,
        lambda wrap: law.cdf(wrap([2.0])),
        lambda wrap: law.truncate(intervals=[wrap([2.0, 3.0])]).mass,
    ):
        with pytest.warns(UserWarning, match=r"has units \((km|kilometer)\)") as caught:
            got = call(with_units)
        assert caught[-1].filename == __file__
        np.testing.assert_array_equal(got, call(np.array))


DURATIONS = pd.to_timedelta([1, 2, 5], "D").as_unit("us")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (pd.Series(DURATIONS), r"dtype timedelta64\[us\]: divide.*np.timedelta64\(1, 's'\)"),
        (list(DURATIONS), "type Timedelta at index 0: divide"),
        (DURATIONS[0], "type Timedelta: divide"),
        (datetime.timedelta(1), "type timedelta: divide"),
        (np.array([1.5, np.timedelta64(1, "D")], object), "type timedelta64 at index 1: divide"),
        (pd.date_range("2020", periods=3), r"dtype datetime64\[.*differences of dates"),
        (pd.date_range("2020", periods=3, tz="UTC"), r"dtype datetime64\[.*UTC.*differences"),
        (pd.Series(["1", "2"]), "'1' at index 0.*convert text"),
        ([1j], "dtype complex128: take the real part"),
        (np.zeros(2, "f8, f8"), "choose one field"),
        ({1, 2}, "type set: give a list"),
        ({1: 2}, "type dict: .*keys"),
        (sparse.csr_array([[1.0]]), "make it dense"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_an_odd_type_is_named_with_its_remedy(value, message):
    """And with no warning first, which would be an error here."""
    for name, call in (
        ("data", lambda: tt.MittagLeffler.fit(value)),
        ("low", lambda: tt.MittagLeffler.fit([1, 2, 5], low=value)),
        ("censored", lambda: tt.MittagLeffler.fit([1, 2, 5], censored=value)),
        ("weights", lambda: tt.MittagLeffler.fit([1, 2, 5], weights=value)),
        ("high", lambda: tt.stable(1.5, high=value)),
        ("x", lambda: tt.Stable(1.5).pdf(value)),
    ):
        with pytest.raises(TypeError, match=f"^{name} must be real, got .*{message}") as caught:
            call()
        assert "no bound" not in str(caught.value)


def test_what_is_missing():
    with pytest.raises(TypeError, match="low must be real, got None: for no bound, give -inf"):
        tt.stable(1.5, low=None)
    with pytest.raises(TypeError, match="NAType at index 1: drop or fill"):
        tt.MittagLeffler.fit([1, pd.NA])


def test_censored_data_anywhere_but_as_data():
    data = stats.CensoredData([1, 2], right=[3])
    for call in lambda: tt.Stable.fit([], censored=data), lambda: tt.Stable(1.5).pdf(data):
        with pytest.raises(TypeError, match="type CensoredData: only a fit takes it, as data"):
            call()


def test_intervals_given_as_data():
    with pytest.raises(TypeError, match="intervals in censored"):
        tt.Stable.fit(pd.interval_range(0, 9))


def test_labels_are_not_units():
    x = pd.Series([1.0, 2.0], index=["unit", "units"])
    np.testing.assert_array_equal(tt.Stable(1.5).pdf(x), tt.Stable(1.5).pdf([1, 2]))
