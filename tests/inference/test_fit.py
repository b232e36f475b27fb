import dataclasses

import numpy as np
import pytest
from scipy import stats

import spdecore as sc
from spdecore.inference import search
from spdecore.inference.coordinates import KAPPA, modes_at
from spdecore.inference.moments import hyperbolic_starts, parabolic_start
from spdecore.inference.observations import observe

WAVE = sc.DampedWaveEquation(eta1=2.0, eta2=0.2, xi0=0.3, xi1=-0.4, xi2=0.5)
HEAT = dataclasses.replace(WAVE, eta2=0.0)
GRID = sc.Grid(M=10, N=499, T=0.05 * 499)
UNEVEN = [1, 2, 4, 7, 8]


def sample(model, seed=1, sites=slice(None), grid=GRID):
    field = sc.simulate(model, grid, seed=seed)
    return sc.Field(field.t, field.x[sites], field.values[:, sites])


@pytest.mark.parametrize("sites", [slice(None), UNEVEN], ids=["lattice", "uneven"])
@pytest.mark.parametrize(("model", "kind"), [(HEAT, "parabolic"), (WAVE, "hyperbolic")])
def test_a_fit_is_a_maximum_near_the_truth(model, kind, sites):
    field = sample(model, sites=sites)
    result = sc.fit(field, kind)
    assert set(result.stderr) == {"eta1", "xi0", "xi1", "xi2", "kappa"} | ({"eta2"} if model.eta2 else set())
    assert not result.warnings
    assert result.log_likelihood == pytest.approx(sc.log_likelihood(result.model, field), abs=1e-3)
    assert result.log_likelihood > sc.log_likelihood(model, field)
    for name, error in result.stderr.items():
        value = getattr(result.model, name)
        assert abs(value - getattr(model, name)) < 4 * error
        for step in (-0.1 * error, 0.1 * error) if name != "kappa" else ():
            moved = dataclasses.replace(result.model, **{name: value + step})
            assert sc.log_likelihood(moved, field) < result.log_likelihood


def test_the_standard_errors_match_the_spread_and_the_check_is_calibrated():
    reps = 80
    fits = [sc.fit(sample(HEAT, seed)) for seed in range(reps)]
    for name in ("eta1", "xi2", "kappa"):
        z = np.array(
            [(getattr(fit.model, name) - getattr(HEAT, name)) / fit.stderr[name] for fit in fits if fit.stderr]
        )
        assert abs(z.mean()) < 4 / np.sqrt(reps)
        assert abs(z.std() - 1) < 4 / np.sqrt(2 * reps)
    assert stats.kstest([fit.check.tests["error"] for fit in fits], "uniform").pvalue > 1e-3
    checks = [sc.check_fit(HEAT, sample(HEAT, seed)) for seed in range(reps)]
    for test in ("time", "space", "spread", "size", "tails", "mean", "trend"):
        assert stats.kstest([check.tests[test] for check in checks], "uniform").pvalue > 1e-3


def test_the_moment_estimators_start_near_the_truth():
    long = sc.Grid(M=20, N=20_000, T=1000.0)
    start = parabolic_start(observe(sample(HEAT, grid=long)))
    assert start[KAPPA] == pytest.approx(-0.8, abs=0.1)
    assert modes_at(start).diffusivity / long.dt == pytest.approx(0.25, rel=0.1)
    data = observe(sample(WAVE, grid=long))
    best = modes_at(hyperbolic_starts(data, parabolic_start(data), 1)[0])
    assert best.speed / long.dt == pytest.approx(np.sqrt(0.5 / 0.2), rel=0.1)


def test_the_test_tells_a_wave_from_heat_and_has_the_half_and_half_law():
    wave = sc.likelihood_ratio_test(sample(WAVE))
    assert wave.p_value < 1e-6
    assert (wave.parabolic.check.fits, wave.hyperbolic.check.fits) == (False, True)
    assert wave.parabolic.stderr == {}
    tests = [sc.likelihood_ratio_test(sample(HEAT, seed)) for seed in range(8)]
    assert {test.statistic > 0 for test in tests} == {True, False}
    for test in tests:
        assert test.p_value == pytest.approx(stats.chi2.sf(test.statistic, 1) / 2 if test.statistic else 1.0)
        if not test.statistic:
            assert "edge η₂ = 0" in test.hyperbolic.warnings[0]
            assert "eta2" not in test.hyperbolic.stderr


def test_the_check_compares_the_autocorrelation_of_increments():
    check = sc.check_fit(sc.HeatEquation(), sc.simulate(sc.HeatEquation(), sc.Grid(10, 5000, 0.05), seed=1))
    lags = check.lags
    np.testing.assert_allclose(check.fitted, (np.sqrt(lags + 1) - 2 * np.sqrt(lags) + np.sqrt(lags - 1)) / 2, atol=1e-3)
    np.testing.assert_allclose(check.observed, check.fitted, atol=4.5 / np.sqrt(9 * 5000))


def test_a_resonance_gets_no_standard_errors():
    resonant = dataclasses.replace(WAVE, eta2=0.125)  # c = 2, so a front moves one site in each step
    result = sc.fit(sample(resonant), "hyperbolic")
    assert "resonance" in " ".join(result.warnings)
    assert result.stderr == {}


def test_independent_rows_leave_the_dynamics_undetermined():
    result = sc.fit(sample(HEAT, grid=sc.Grid(10, 500, 1e4)))
    assert "undetermined" in " ".join(result.warnings) or "edge" in " ".join(result.warnings)
    assert set(result.stderr) <= {"kappa"}


def test_a_field_that_drifts_away_ends_on_an_edge():
    field = sample(HEAT)
    result = sc.fit(sc.Field(field.t, field.x, field.values + 100 * np.sin(np.pi * field.x) * np.exp(0.4 * field.x)))
    assert "Γ = −π²" in " ".join(result.warnings)
    assert result.stderr == {}


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(search, "_MOST_STEPS", 1)
    monkeypatch.setattr(search, "_MOST_SIMPLEX_CALLS", 2)
    result = sc.fit(sample(HEAT, sites=UNEVEN))
    assert "did not converge" in " ".join(result.warnings)
    assert result.stderr == {}


def test_the_units_of_the_data_do_not_matter():
    field = sample(WAVE)
    first, second = (
        sc.likelihood_ratio_test(sc.Field(time * field.t, field.x, size * field.values))
        for time, size in ((1, 1), (1e-3, 1e6))
    )
    assert second.statistic == pytest.approx(first.statistic, abs=0.01)


@pytest.mark.parametrize(
    ("rows", "sites", "kind", "advice"),
    [
        (10, UNEVEN, "parabolic", "at least 20 times"),
        (50, [0, 3], "parabolic", "at least 2"),
        (50, UNEVEN, "x", "kind"),
    ],
)
def test_what_cannot_be_fitted_is_refused(rows, sites, kind, advice):
    with pytest.raises(sc.SpdeError, match=advice):
        sc.fit(sample(HEAT, sites=sites, grid=sc.Grid(10, rows)), kind)
