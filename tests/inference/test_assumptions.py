"""On data that break an assumption, an interval holds or is withheld with the reason."""

import numpy as np
import pytest
from scipy import stats

import spdecore as sc
from spdecore.inference.coordinates import point_of
from spdecore.inference.observations import in_steps, observe
from spdecore.inference.search import Profile
from spdecore.models.wave import oscillators

HEAT = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
WAVE = sc.DampedWaveEquation(eta1=2.0, eta2=0.2, xi0=0.3, xi1=-0.4, xi2=0.5)
LINE = sc.LineHeatEquation(diffusivity=0.7)


def changed(field, values):
    return sc.Field(field.t, field.x, values)


def normals(field, seed=1):
    return np.random.default_rng([seed, 1]).standard_normal(field.values.shape)


def noisy(field, share):
    return field.values + share * field.values.std() * normals(field)


@pytest.mark.parametrize(
    ("change", "test", "advice"),
    [
        (lambda field: field.values + 0.3, "mean", 'mean="sites"'),
        (lambda field: field.values + 0.3 * field.t[:, None], "mean", 'mean="sites"'),
        (lambda field: field.values + 0.6 * (field.t[:, None] - 0.5), "trend", "No model here has a trend"),
        (lambda field: noisy(field, 0.1), "error", "measurement_error=True"),
    ],
)
def test_a_fit_withholds_its_errors_and_names_the_remedy(change, test, advice):
    field = sc.simulate(HEAT, sc.Grid(10, 2000), seed=2)
    result = sc.fit(changed(field, change(field)))
    assert (result.stderr, result.heat_stderr) == ({}, {})
    assert test in result.check.suspects
    assert advice in result.warnings[0]
    assert "no reason to reject" not in result.check.verdict


def test_the_squared_increments_warn_of_an_error():
    field = sc.simulate(HEAT, sc.Grid(10, 2000), seed=2)
    estimate = sc.estimate_volatility(changed(field, noisy(field, 0.1)))
    assert "measurement error" in estimate.warnings[0]
    assert estimate.intervals == {}


@pytest.mark.parametrize("method", ["quartic", "spatial"])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda field: noisy(field, 0.05), "measurement error"),
        (lambda field: field.values.round(1), "rounding"),
        (
            lambda _: sc.simulate(sc.LineHeatEquation(0.7, riesz=0.5), sc.Grid(50, 1000), seed=1).values,
            "correlated noise",
        ),
        (normals, "no heat equation"),
    ],
)
def test_the_diffusivity_warns_of_other_roughness(change, cause, method):
    field = sc.simulate(LINE, sc.Grid(50, 1000), seed=1)
    estimate = sc.estimate_diffusivity(changed(field, change(field)), 1, method)
    assert cause in estimate.warnings[0]
    assert estimate.interval is None


def test_the_quartic_method_warns_of_a_noise_whose_size_varies():
    field = sc.simulate(LINE, sc.Grid(20, 2000), seed=1)
    assert "kurtosis" in sc.estimate_diffusivity(changed(field, field.values * (0.5 + field.x))).warnings[0]


@pytest.mark.parametrize("sigma2", [0.5, 2])
def test_the_quartic_method_warns_of_a_wrong_intensity(sigma2):
    field = sc.simulate(LINE, sc.Grid(50, 1000), seed=1)
    assert "Check sigma2" in sc.estimate_diffusivity(field, sigma2).warnings[-1]


def test_other_ends_are_named():
    circle = sc.simulate(sc.PeriodicHeatEquation(), sc.Grid(8, 100), seed=1)
    circle = sc.Field(circle.t, circle.x / circle.x[-1], circle.values)
    result = sc.fit(circle)
    assert result.stderr == {}
    assert 'ends="periodic"' in " ".join(result.warnings)
    with pytest.raises(sc.DataError, match='ends="neumann"'):
        sc.fit(sc.Field(circle.t, circle.x, circle.values, ends="neumann"))


def dense(model, field, error=0.0):
    """The covariance of all the values, and the design of a mean at each site."""
    lagged = model.covariance(0.0, field.x[:, None], field.t[:, None, None], field.x)
    steps = np.arange(field.t.size)
    covariance = lagged[abs(steps[:, None] - steps)].transpose(0, 2, 1, 3).reshape(field.values.size, -1)
    return covariance + error * np.eye(len(covariance)), np.tile(np.eye(field.x.size), (steps.size, 1))


def short_record(sites):
    field = sc.simulate(WAVE, sc.Grid(20, 149, 0.05 * 149), seed=1)
    values = field.values + 1 + field.x + 0.05 * normals(field)
    return sc.Field(field.t, field.x[sites], values[:, sites])


@pytest.mark.parametrize("error", [False, True])
@pytest.mark.parametrize("sites", [[5, 10, 15], [2, 7, 8, 16]], ids=["lattice", "uneven"])
def test_the_means_and_the_likelihood_are_those_of_dense_least_squares(sites, error):
    field = short_record(sites)
    result = sc.fit(field, mean="sites", measurement_error=error)
    covariance, design = dense(result.model, field, result.measurement_variance)
    weighted, y = np.linalg.solve(covariance, design), field.values.ravel()
    means = np.linalg.solve(weighted.T @ design, weighted.T @ y)
    np.testing.assert_allclose(result.means, means, rtol=1e-6)
    assert result.log_likelihood == pytest.approx(
        stats.multivariate_normal.logpdf(y, design @ means, covariance), abs=1e-4
    )


@pytest.mark.parametrize("sites", [[5, 10, 15], [2, 7, 8, 16]], ids=["lattice", "uneven"])
def test_the_restricted_likelihood_is_that_of_the_differences_in_time(sites):
    field = short_record(sites)
    data, size = observe(field, site_means=True), field.values.size
    difference = np.eye(size)[len(sites) :] - np.eye(size)[: -len(sites)]
    y, gaps = difference @ field.values.ravel(), []
    for model in (WAVE, sc.DampedWaveEquation(1.0, 0.0, -2.0, 0.5, 0.3)):
        covariance = difference @ dense(model, field)[0] @ difference.T
        scale = y @ np.linalg.solve(covariance, y) / y.size
        point = point_of(model.kappa, in_steps(oscillators(model), data.step))
        gaps.append(Profile(data, 149)(point) - stats.multivariate_normal.logpdf(y, cov=scale * covariance))
    assert gaps[0] == pytest.approx(gaps[1], abs=0.01)


@pytest.mark.parametrize("sites", [[5, 10, 15], [2, 7, 8, 16]], ids=["lattice", "uneven"])
def test_the_tests_of_mean_and_trend_are_those_of_dense_least_squares(sites):
    field = sc.simulate(WAVE, sc.Grid(20, 149, 0.05 * 149), seed=1)
    field = sc.Field(field.t, field.x[sites], field.values[:, sites])
    covariance, constant = dense(WAVE, field)
    design = np.hstack([constant, constant * np.repeat(field.t, len(sites))[:, None]])
    root = np.linalg.cholesky(covariance)
    squares = (np.linalg.qr(np.linalg.solve(root, design))[0].T @ np.linalg.solve(root, field.values.ravel())) ** 2
    tests = sc.check_fit(WAVE, field).tests
    expected = stats.chi2.sf(squares.reshape(2, -1).sum(axis=1), len(sites))
    np.testing.assert_allclose([tests["mean"], tests["trend"]], expected, rtol=1e-4)


def test_a_wave_with_a_mean_and_an_error_is_recovered():
    field = sc.simulate(WAVE, sc.Grid(10, 499, 0.05 * 499), seed=1)
    observed = changed(field, field.values + 2 + 0.05 * normals(field))
    test = sc.likelihood_ratio_test(observed, mean="sites", measurement_error=True)
    result = test.hyperbolic
    assert test.p_value < 1e-6
    assert abs(result.measurement_variance - 0.05**2) < 4 * result.stderr["measurement_variance"]
    for name in ("eta1", "eta2", "xi2", "kappa"):
        assert abs(getattr(result.model, name) - getattr(WAVE, name)) < 4 * result.stderr[name]


def test_clean_data_give_an_error_near_its_edge():
    result = sc.fit(sc.simulate(HEAT, sc.Grid(6, 400, 8.0), seed=1), measurement_error=True)
    assert "measurement_variance" not in result.stderr
    assert "edge at 0" in " ".join(result.warnings)


@pytest.mark.long
def test_the_errors_hold_with_a_mean_and_an_error():
    reps, scores = 200, []
    for seed in range(reps):
        field = sc.simulate(HEAT, sc.Grid(10, 500, 10.0), seed=seed)
        observed = changed(field, field.values + 0.3 + 0.04 * normals(field, seed))
        result = sc.fit(observed, mean="sites", measurement_error=True)
        if result.stderr:
            fitted = result.model.to_heat()
            scores.append(
                [
                    (getattr(fitted, name) - getattr(HEAT, name)) / result.heat_stderr[name]
                    for name in ("sigma2", "theta2")
                ]
            )
    assert len(scores) >= 0.97 * reps
    assert (abs(np.mean(scores, axis=0)) < 4 / np.sqrt(reps)).all()
    assert (abs(np.std(scores, axis=0) - 1) < 4 / np.sqrt(2 * reps)).all()
