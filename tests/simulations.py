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
