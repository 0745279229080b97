"""SciPy's private names that we lean on. A test here fails if SciPy stops calling or giving one."""

import ast
import copy
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

import tailtiles as tt
from tailtiles.stats import levy_stable, mittag_leffler

DATA = np.array([0.4, 0.7, 1.1, 1.9, 3.0, 8.0])
SHAPES = {levy_stable: {"alpha": 1.0, "beta": 0.6}, mittag_leffler: {"alpha": 0.7}}


def variable(family, shapes):
    return stats.make_distribution(family)(**shapes)


def objective_of_stats_fit(family, parameters, method="mle"):
    """What `stats.fit` minimises, at these parameters."""
    seen = []

    def optimizer(function, **_):
        seen.append(function(parameters))
        return optimize.OptimizeResult(x=parameters, success=True)

    bounds = [(value, value) for value in parameters]
    stats.fit(family, DATA, bounds, method=method, optimizer=optimizer)
    return seen[0]


def fit_by(method):
    return lambda family, shapes: objective_of_stats_fit(family, [*shapes.values(), 0, 1], method)


# Each hook that we override, and a public call of SciPy's that must reach it.
HOOKS = {
    "_pdf": lambda *law: variable(*law).pdf(1),
    "_logpdf": lambda *law: variable(*law).logpdf(1),
    "_cdf": lambda *law: variable(*law).cdf(1),
    "_logcdf": lambda *law: variable(*law).logcdf(1),
    "_sf": lambda *law: variable(*law).ccdf(1),
    "_logsf": lambda *law: variable(*law).logccdf(1),
    "_ppf": lambda *law: variable(*law).icdf(0.3),
    "_isf": lambda *law: variable(*law).iccdf(0.3),
    "_rvs": lambda *law: variable(*law).sample(rng=1),
    "_entropy": lambda *law: variable(*law).entropy(),
    "_munp": lambda *law: variable(*law).moment(1),
    "_stats": lambda *law: variable(*law).kurtosis(),
    "_get_support": lambda *law: variable(*law).support(),
    "_shape_info": variable,
    "_argcheck": fit_by("mle"),
    "_penalized_nnlf": fit_by("mle"),
    "_penalized_nlpsf": fit_by("mse"),
    "_fitstart": lambda family, _: family.fit(DATA, floc=0, optimizer=lambda f, x0, **_: x0),
}
OUR_OWN = {"_in_force", "_parameters", "_for_hooks"}


def private_methods(family):
    ours = [kind for kind in type(family).__mro__ if kind.__module__.startswith("tailtiles")]
    names = {name for kind in ours for name in vars(kind)}
    return {name for name in names if name.startswith("_") and not name.endswith("__")}


def test_every_hook_is_listed():
    assert private_methods(levy_stable) | private_methods(mittag_leffler) == set(HOOKS) | OUR_OWN


def test_our_own_names_hide_none_of_scipys():
    assert not (OUR_OWN | {"_seed"}) & set(dir(stats.levy_stable))


@pytest.mark.parametrize("name", HOOKS)
@pytest.mark.parametrize("family", SHAPES, ids=lambda family: family.name)
def test_scipy_calls_the_hook(family, name):
    calls = []

    def spy(self, *args, **kwds):
        calls.append(name)
        return getattr(type(family), name)(self, *args, **kwds)

    spied = copy.copy(family)
    spied.__class__ = type("Spied", (type(family),), {name: spy})
    HOOKS[name](spied, SHAPES[family])
    assert calls


def test_scipys_fits_see_the_scale_move_the_law_at_alpha_1():
    law, parameters = tt.Stable(1, 0.6, loc=2, scale=5), [1, 0.6, 2, 5]
    spacings = np.diff([0, *law.cdf(DATA), 1])
    want = {"mle": -law.logpdf(DATA).sum(), "mse": -np.log(spacings).sum()}
    for method, value in want.items():
        assert objective_of_stats_fit(levy_stable, parameters, method) == pytest.approx(value)

    def optimizer(function, start, args, **_):
        assert function(parameters, *args) == pytest.approx(want["mle"])
        return parameters

    assert levy_stable.fit(DATA, optimizer=optimizer) == tuple(parameters)


def test_the_fields_of_censored_data():
    ends = [(-np.inf, 0.5), (2, np.inf), (2, np.inf), (1, 4)]
    data = stats.CensoredData(DATA, left=[0.5], right=[2, 2], interval=[(1, 4)])
    want = tt.Stable.fit(DATA, censored=ends, alpha=1.5, beta=0)
    found = tt.Stable.fit(data, alpha=1.5, beta=0)
    assert found.log_likelihood == pytest.approx(want.log_likelihood, rel=1e-12)


def test_no_private_module_of_scipys_is_imported_with_ours():
    for path in Path(tt.__file__).parent.rglob("*.py"):
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("scipy"):
                assert "._" not in node.module, path
                assert not any(alias.name.startswith("_") for alias in node.names), path


def test_what_was_replaced_is_not_called(monkeypatch):
    for family, shapes in SHAPES.items():
        family = copy.copy(family)
        for name in "_parse_args", "_parse_args_rvs", "_parse_args_stats":
            monkeypatch.setattr(family, name, None, raising=False)
        for name in "_unpack_loc_scale", "_updated_ctor_param":
            monkeypatch.setattr(family, name, None, raising=False)
        frozen = family(**shapes)
        assert np.isfinite([frozen.rvs(), frozen.cdf(1), frozen.stats("v") == np.inf]).all()
        assert family.nnlf([*shapes.values(), 0, 1], DATA) == -frozen.logpdf(DATA).sum()
