"""Samples that the laws fit badly, and a test of a fit that needs no second optimiser.

Holding one more parameter can never give a likelier law. If it does, the fit missed its peak.
"""

import warnings

import numpy as np

import tailtiles as tt

SIZES = 10, 14, 20, 25, 30, 40, 60, 100, 200, 250, 500, 1000, 3000, 10_000, 100_000
HOWS = "free", "free", "held", "held", "truncated", "censored"


def clusters(rng, n, count):
    centres = np.cumsum(rng.uniform(4, 25, count))
    widths = np.exp(rng.uniform(-1, 0.7, count))
    which = rng.choice(count, n, p=rng.dirichlet(np.full(count, 5)))
    return rng.normal(centres[which], widths[which])


def outliers(rng, n):
    x, count = rng.normal(size=n), max(1, int(n * rng.choice([0.001, 0.02, 0.1])))
    x[:count] = rng.choice([-1, 1], count, p=[0.3, 0.7]) * 10 ** rng.uniform(0.6, 4, count)
    return x


KINDS = {
    "two clusters": lambda rng, n: clusters(rng, n, 2),
    "three clusters": lambda rng, n: clusters(rng, n, 3),
    "uniform": lambda rng, n: rng.random(n),
    "Pareto": lambda rng, n: 1 + rng.pareto(rng.uniform(0.5, 3), n),
    "lognormal": lambda rng, n: rng.lognormal(0, rng.uniform(0.3, 2.5), n),
    "outliers": outliers,
    "one-sided": lambda rng, n: tt.Stable(rng.uniform(0.35, 0.95), 1).sample(n, rng=rng),
}


def some_value(name, law_class, x, rng):
    """One at which a user might hold that parameter."""
    low, high = np.quantile(x, [0.25, 0.75])
    if name == "alpha":
        share = rng.choice([rng.uniform(0.15, 1), 0.5, 1], p=[0.8, 0.15, 0.05])
        return share * (2 if law_class is tt.Stable else 1)
    if name == "beta":
        return rng.choice([-1, 0, 1, rng.uniform(-1, 1)])
    if name == "scale" and law_class is tt.Stable:
        return (high - low) * 10 ** rng.uniform(-1.3, 0.2)
    return np.quantile(x, rng.uniform(0.05, 0.95))


def names(law_class):
    return ["alpha", "beta", "loc", "scale"] if law_class is tt.Stable else ["alpha", "scale"]


def sample(seed):
    """A description, a law's class, the arguments of its fit, and the values behind them."""
    rng = np.random.default_rng([seed, 1])
    kind, how, n = rng.choice(list(KINDS)), rng.choice(HOWS), rng.choice(SIZES)
    x, law_class = KINDS[kind](rng, n), tt.Stable if rng.random() < 0.85 else tt.MittagLeffler
    if law_class is tt.Stable:
        x = x * rng.choice([-1, 1])
        arguments = {"parameterization": rng.choice(["S0", "S1"])}
    else:
        x = np.exp(x / 3) if "clusters" in kind and rng.random() < 0.5 else abs(x)
        arguments = {}
    arguments["data"] = x
    sides = rng.choice(["low", "high", "both"])
    low = -np.inf if sides == "high" else np.quantile(x, rng.uniform(0.02, 0.3))
    high = np.inf if sides == "low" else np.quantile(x, rng.uniform(0.7, 0.98))
    inside = x[(low <= x) & (x <= high)]
    if how == "held":
        name = str(rng.choice(names(law_class)))
        arguments[name] = some_value(name, law_class, x, rng)
    if how == "truncated":
        arguments |= {"data": inside, "low": low, "high": high}
    if how == "censored":
        pairs = [(-np.inf, low), (high, np.inf)]
        counts = np.sum(x < low), np.sum(x > high)
        arguments |= {"data": inside, "censored": np.repeat(pairs, counts, axis=0)}
    return f"{law_class.__name__}, {n} {kind}, {how}", law_class, arguments, x


def holdings(law_class, arguments, x, seed):
    """One more parameter to hold, in several ways: alpha twice, each end of beta, and the rest."""
    rng = np.random.default_rng([seed, 2])
    ways = [(name, some_value(name, law_class, x, rng)) for name in ["alpha", *names(law_class)]]
    if law_class is tt.Stable:
        ways = [way for way in ways if way[0] != "beta"] + [("beta", -1), ("beta", 1)]
    return [{name: value} for name, value in ways if name not in arguments]


def fitted(law_class, arguments):
    """The fit, and whether it warned."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return law_class.fit(**arguments), bool(caught)


def shortfall(seed):
    """By how much a fit with one more parameter held is likelier; None if the fit has warned."""
    _, law_class, arguments, x = sample(seed)
    if len(arguments["data"]) < len(names(law_class)):  # truncation has left too few to fit
        return None
    fit, has_warned = fitted(law_class, arguments)
    if has_warned:
        return None
    held = (
        fitted(law_class, arguments | one)[0] for one in holdings(law_class, arguments, x, seed)
    )
    return max(other.log_likelihood for other in held) - fit.log_likelihood
