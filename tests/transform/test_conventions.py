"""What a Transform promises with either kind of tile."""

import pickle
import threading

import numpy as np
import pytest

import cases
import tailtiles as tt
from maps import gamma, linnik

each_tiles = pytest.mark.parametrize("tiles", ["squares", "rectangles"])


@each_tiles
def test_conventions(tiles):
    law = tt.Transform(gamma, tiles=tiles).truncate(low=1).truncate(high=3)
    whole, split = np.random.Generator(tt.SHR3(1)), np.random.Generator(tt.SHR3(1))
    parts = [
        law.sample(rng=split),
        *law.sample(out=np.empty(20_000), rng=split),
        *law.tiling().sample(9, rng=split),
    ]
    assert type(parts[0]) is float
    np.testing.assert_array_equal(law.sample(20_010, rng=whole), parts)
    assert whole.bit_generator.state == split.bit_generator.state
    assert law == tt.Transform(gamma, tiles=tiles).truncate(1, 3)


@pytest.mark.parametrize("value", [np.nan, -5])
@each_tiles
def test_a_fault_that_only_a_draw_finds_changes_nothing(value, tiles, rng):
    law = tt.Transform(
        lambda u, v: np.where(abs(u - 0.7513) < 1e-5, value, u + 0 * v), tiles=tiles
    ).truncate(low=0.4)
    state, out = rng.bit_generator.state, np.zeros(10**6)
    with pytest.raises(ValueError, match=r"NaN|monotone"):
        law.sample(out=out, rng=rng)
    assert rng.bit_generator.state == state
    assert not out.any()


def test_bad_arguments():
    with pytest.raises(TypeError, match="f must be callable"):
        tt.Transform(3)
    with pytest.raises(ValueError, match="tiles must be"):
        tt.Transform(gamma, tiles="boxes")
    for breaks in [1.5], [np.nan]:
        with pytest.raises(ValueError, match="u_breaks"):
            tt.Transform(gamma, u_breaks=breaks)


def failing_after(calls, tiles, meanwhile=lambda: None):
    """A law, built, whose map then fails on the given call."""
    countdown = []

    def f(u, v):
        if countdown and countdown.pop():
            meanwhile()
            raise ZeroDivisionError
        return u + v

    law = tt.Transform(f, tiles=tiles).truncate(low=1)
    law.tiling()
    countdown += [True] + [False] * calls
    return law


@pytest.mark.parametrize("calls", [0, 2])
@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.MT19937, tt.SHR3])
@each_tiles
def test_an_error_rewinds_only_our_own_draws(kind, calls, tiles):
    rng, theirs = np.random.Generator(kind(1)), []
    with pytest.raises(ZeroDivisionError):
        failing_after(calls, tiles).sample(10**5, rng=rng)
    np.testing.assert_equal(rng.bit_generator.state, kind(1).state)

    other = threading.Thread(target=lambda: theirs.extend(rng.random(1000)))
    with pytest.raises(ZeroDivisionError):
        failing_after(calls, tiles, lambda: (other.start(), other.join())).sample(10**5, rng=rng)
    assert len(theirs) == 1000
    assert not np.isin(theirs, rng.random(10**6)).any()


class Secretive(np.random.PCG64):
    @property
    def state(self):
        raise NotImplementedError


@each_tiles
def test_a_state_that_cannot_be_read(tiles):
    law = tt.Transform(gamma, tiles=tiles).truncate(low=1)
    np.testing.assert_array_equal(law.sample(9, rng=Secretive(1)), law.sample(9, rng=1))
    with pytest.raises(ZeroDivisionError):
        failing_after(0, tiles).sample(9, rng=Secretive(1))


@pytest.mark.parametrize("tiles", ["auto", "rectangles"])
@pytest.mark.parametrize(
    ("f", "low", "message"),
    [
        (lambda u, v: np.sin(9 * u) + v, 0, "not monotone in u.*u_breaks"),
        (linnik, 3, "not monotone in v.*v_breaks"),
        (lambda u, v: -np.log(abs(u - 1e-30) + 1e-40), 60, "not monotone in u"),
        (lambda u, v: np.log(u - 0.5), 0, "NaN.*define it"),
        (lambda u, v: 1.0, 0, "one real number for each point"),
        (np.add, 3, "probability is zero"),
    ],
)
def test_refusals(f, low, message, tiles, rng):
    state = rng.bit_generator.state
    with pytest.raises(ValueError, match=message):
        tt.Transform(f, tiles=tiles).truncate(low=low).sample(10, rng=rng)
    assert rng.bit_generator.state == state


def test_auto_takes_squares_wherever_they_can_be_built():
    for low, same in (5, "squares"), (30, "rectangles"):
        auto, other = (tt.Transform(gamma, tiles=t).truncate(low=low) for t in ("auto", same))
        np.testing.assert_array_equal(auto.sample(999, rng=1), other.sample(999, rng=1))
        assert set(auto.tiling().kind) == {same[:-1]}


def test_the_released_stream_of_the_squares():
    x = tt.Transform(np.add, u_breaks=[0.3]).truncate(low=1.5).sample(20_000, rng=1)
    assert cases.digest(x) == "817819ddec044036"


def test_the_stream_of_the_rectangles():
    x = tt.Transform(np.divide, tiles="rectangles").truncate(low=1e30).sample(20_000, rng=1)
    assert cases.digest(x) == "29e402af00bfc14b"


def test_pickles():
    law = tt.Transform(np.add, u_breaks=[0.5], tiles="rectangles").truncate(low=1)
    stored = pickle.loads((cases.DATA / "stored_format_2.pickle").read_bytes())
    assert stored == pickle.loads(pickle.dumps(law)) == law
    assert law != tt.Transform(np.add, u_breaks=[0.5]).truncate(low=1)
    assert "tiles='rectangles'" in repr(stored)
