"""Calls with many laws or few draws, as simulations make them."""

import tailtiles as tt
from peers import stats
from timing import RNG, Job, race, repeated, table


def calls() -> None:
    """Arrays of parameters, and short calls."""
    n, law = 10**5, tt.Stable(1.8).truncate(high=-12)
    alpha, beta, loc = RNG.uniform(0.5, 2, n), RNG.uniform(-1, 1, n), RNG.normal(size=n)
    low, far = RNG.normal(0, 3, n), 10 ** RNG.uniform(0, 30, n)
    high = low + RNG.exponential(2, n)
    truncnorm, rvs, normal = "`truncnorm.rvs`", "`levy_stable.rvs`", "`Generator.normal()`"
    ten = "`standard_normal(10)`"
    ours = {
        "own `loc`, `low` and `high`": (
            Job(lambda: tt.stable(1.5, 0.5, loc=loc, low=low, high=high, rng=RNG), n),
            truncnorm,
        ),
        "own `low`, from 1 to 1e30": (
            Job(lambda: tt.stable(1.5, 0.5, low=far, rng=RNG), n),
            truncnorm,
        ),
        "own `alpha`, `beta`, `low` and `high`": (
            Job(lambda: tt.stable(alpha, beta, low=low, high=high, rng=RNG), n),
            truncnorm,
        ),
        "two laws, repeated": (
            Job(lambda: tt.stable([1.5, 1.7], low=3, size=(n // 2, 2), rng=RNG), n),
            truncnorm,
        ),
        "own `alpha` and `beta`, whole laws": (
            Job(lambda: tt.stable(alpha, beta, rng=RNG), n),
            rvs,
        ),
        "`law.sample(rng=rng)`": (repeated(lambda: law.sample(rng=RNG), 10**4), normal),
        '`law.sample(rng=rng, method="ziggurat")`': (
            repeated(lambda: law.sample(rng=RNG, method="ziggurat"), 10**4),
            normal,
        ),
        "`law.sample(10, rng=rng)`": (repeated(lambda: law.sample(10, rng=RNG), 10**4, 10), ten),
        '`law.sample(10, rng=rng, method="ziggurat")`': (
            repeated(lambda: law.sample(10, rng=RNG, method="ziggurat"), 10**4, 10),
            ten,
        ),
        "`tt.stable(1.8, high=-12, rng=rng)`": (
            repeated(lambda: tt.stable(1.8, high=-12, rng=RNG), 10**4),
            normal,
        ),
    }
    theirs = {
        truncnorm: stats and Job(lambda: stats.truncnorm.rvs(low, high, random_state=RNG), n),
        rvs: stats and Job(lambda: stats.levy_stable.rvs(alpha, beta, random_state=RNG), n),
        normal: repeated(lambda: RNG.normal(), 10**4),
        ten: repeated(lambda: RNG.standard_normal(10), 10**4, 10),
    }
    ns = race({name: job for name, (job, _) in ours.items()} | theirs, 7)
    rows = [(name, ns[name], peer, ns[name] / ns[peer]) for name, (_, peer) in ours.items()]
    table("Arrays of parameters, and short calls", ("call", "ns a draw", "beside", "ratio"), rows)
