import builtins

import numpy as np
import pytest
from scipy import stats

import cases
import confined_flight
import first_passage
import fractional_diffusion
import insurance_losses
import parallel
import quickstart
import rare_event
import rolling_fit
import swap_generators
import truncated_flight

ON_DASK = pytest.param(
    parallel.on_dask,
    marks=pytest.mark.not_under_wine("dask waits for ever for the coarse tick of Windows's clock"),
)


@pytest.fixture(autouse=True)
def cp1252_console(monkeypatch):
    """As on Windows, printing a character outside that code page is an error."""
    plain_print = builtins.print

    def strict_print(*values, **options):
        plain_print(*(str(value).encode("cp1252").decode("cp1252") for value in values), **options)

    monkeypatch.setattr(builtins, "print", strict_print)


def test_quickstart(capsys):
    quickstart.main()
    printed = capsys.readouterr().out
    assert "1.094171e-03" in printed
    assert printed.count("-17.4") == 3


def test_fractional_diffusion(tmp_path):
    assert fractional_diffusion.main(str(tmp_path / "walk.png")) < 5 * np.sqrt(0.5 / 100_000)
    assert (tmp_path / "walk.png").stat().st_size > 10_000


def test_first_passage(capsys):
    assert first_passage.main() < 5
    assert capsys.readouterr().out.count(" s\n") == 2


def test_confined_flight():
    assert confined_flight.main() < 5


def test_insurance_losses(tmp_path, capsys):
    example = insurance_losses
    fit, losses = example.main(str(tmp_path / "losses.png"))
    assert "expected shortfall" in capsys.readouterr().out
    assert (tmp_path / "losses.png").stat().st_size > 10_000
    assert abs(fit.law.alpha - example.TRUTH.alpha) < 4 * fit.standard_errors["alpha"] < 0.2
    reported = example.TRUTH.truncate(low=example.DEDUCTIBLE)
    np.testing.assert_allclose(example.risk(fit.truncated), example.risk(reported), rtol=0.3)
    assert example.LIMIT not in losses
    assert stats.kstest(losses, reported.cdf).pvalue > cases.SIGNIFICANCE


def test_rolling_fit(tmp_path):
    ends, alphas, beyond = rolling_fit.main(str(tmp_path / "window.png"), step=400)
    # No window spans a change, and 0.25 is over three standard errors.
    np.testing.assert_allclose(alphas, rolling_fit.ALPHA[ends - 1], atol=0.25)
    assert 0.003 < beyond < 0.05  # the forecast lags the crisis by a whole window
    assert (tmp_path / "window.png").stat().st_size > 10_000


def test_truncated_flight():
    ratios = truncated_flight.main()
    assert ratios[1][0] == pytest.approx(1, abs=0.05)
    assert ratios[10_000][1] == pytest.approx(1, abs=0.05)
    assert max(ratios[1][1], ratios[10_000][0]) < 0.3


def test_rare_event():
    estimate, error, hits = rare_event.main()
    assert abs(estimate - 1e-9) < 5 * error < 5e-11
    assert hits <= 1


def test_swap_generators():
    errors = swap_generators.main()
    assert len(errors) == 4
    assert max(map(abs, errors.values())) < 5


@pytest.mark.parametrize("workers", [2, *cases.slow([1, 3])])
@pytest.mark.parametrize("engine", [parallel.on_threads, parallel.on_processes, ON_DASK])
def test_parallel_runs_equal_the_serial_one(engine, workers):
    np.testing.assert_array_equal(engine(workers), parallel.run())
