"""Simulated observations, and their likelihood by the laws' public members alone."""

import numpy as np

inf = np.inf


def quantile_region(law, levels):
    return [(law.ppf(a) if a else -inf, law.ppf(b) if b < 1 else inf) for a, b in levels]


def observed(law, n, rng, how="plain"):
    """The arguments of a fit."""
    arguments = {}
    if hasattr(law, "parameterization"):
        arguments["parameterization"] = law.parameterization
    levels = {"above": [(0.15, 1)], "gap": [(0, 0.6), (0.8, 1)], "above, capped": [(0.1, 1)]}
    if how in levels:
        arguments["intervals"] = quantile_region(law, levels[how])
        law = law.truncate(intervals=arguments["intervals"])
    x = law.sample(n, rng=rng)
    if how.endswith("capped"):
        cap = law.ppf(0.85)
        arguments["censored"], x = [(cap, inf)] * np.sum(x > cap), x[x <= cap]
    if how == "binned":
        edges = np.r_[-inf, law.ppf(np.linspace(0.02, 0.98, 17)), inf]
        bins = np.searchsorted(edges, x)
        arguments["censored"], x = np.c_[edges[bins - 1], edges[bins]], []
    return arguments | {"data": x}


def log_likelihood(law, data, intervals=None, censored=(), parameterization=None):
    law = law.truncate(intervals=intervals)
    pairs, counts = np.unique(np.reshape(censored, (-1, 2)), axis=0, return_counts=True)
    masses = [law.truncate(*pair).log_mass - law.log_mass for pair in pairs]
    return law.logpdf(data).sum() + counts @ masses


def observed_with_bounds(law, n, rng, how="low"):
    """The arguments of a fit in which each observation has its own bounds."""
    low = law.ppf(rng.uniform(0, 0.7, n)) if how != "high" else np.full(n, -inf)
    high = np.full(n, inf)
    if how in ("high", "both", "some"):
        high = law.ppf(rng.uniform(0.75, 1, n))
    if how == "some":
        low[rng.random(n) < 0.5], high[rng.random(n) < 0.5] = -inf, inf
    if how == "window":
        high = low + law.ppf(0.9) - law.ppf(0.1)
    x = law.ppf(rng.uniform(law.cdf(low), law.cdf(high))).clip(low, high)
    arguments = {"data": x, "low": low, "high": high}
    if how == "capped":
        caps = law.ppf(rng.uniform(0.75, 1, n))
        capped = x > caps
        arguments |= {
            "data": x[~capped],
            "censored": np.c_[caps, high][capped],
            "low": np.r_[low[~capped], low[capped]],
        }
    if hasattr(law, "parameterization"):
        arguments["parameterization"] = law.parameterization
    return arguments


def log_likelihood_with_bounds(law, data, low, high, censored=(), parameterization=None):
    """One truncated law at a time."""
    laws = [law.truncate(*bounds) for bounds in zip(low, high, strict=True)]
    exact = sum(own.logpdf(x) for own, x in zip(laws, data, strict=False))
    pairs = zip(laws[len(data) :], censored, strict=True)
    return exact + sum(own.truncate(*pair).log_mass - own.log_mass for own, pair in pairs)
