import numpy as np
import pytest
from scipy.stats import kstest

import spdecore as sc
from spdecore.auditing.filtering import whiten_by_filter
from spdecore.auditing.whitening import _whiten_block, whiten
from spdecore.simulation import gaussian_problem
from tests.support import simulators
from tests.support.linear import class_loadings


@pytest.mark.parametrize("initial", ["stationary", "zero", np.cos])
@pytest.mark.parametrize(
    ("model", "grid", "scheme"),
    [
        (sc.HeatEquation(0.1, 0.5, -0.4, 0.3), sc.Grid(3, 40, 0.1), None),
        (sc.HeatEquation(), sc.Grid(2, 30, 1e-4), None),
        (sc.HeatEquation(), sc.Grid(19, 4, 4.0), None),
        (sc.HeatEquation(hurst=0.8), sc.Grid(3, 20, 0.2), None),
        (sc.HeatEquation(hurst=0.3), sc.Grid(3, 20, 0.2), sc.Truncation(40)),
        (sc.HeatEquation(boundary="periodic"), sc.Grid(4, 20, 0.05), None),
        (sc.HeatEquation(theta0=-1, boundary="neumann"), sc.Grid(3, 20), sc.FiniteElement(0.5, 1, 3)),
    ],
)
def test_a_law_whitens_its_own_sampler_exactly(model, grid, scheme, initial):
    problem = gaussian_problem(model, grid, scheme, initial)
    samples = class_loadings(problem.sampler)
    law = problem.law
    centred = samples if law.mean is None else samples - law.mean.remaining(grid.N + 1)
    whitened = whiten(centred.mT, law)
    start = whitened.start[:, law.unsettled is not None :] if law.stationary else samples[:, :0, 0]
    rows = np.hstack([whitened.steps.reshape(len(samples), -1), start])
    np.testing.assert_allclose(rows[0], 0, atol=1e-8)
    np.testing.assert_allclose(rows.T @ rows, np.eye(rows.shape[1]), atol=2e-6)
    if not law.stationary:
        loadings = (samples[1:] - samples[0])[..., 1:].reshape(len(samples) - 1, -1)
        expected = np.linalg.slogdet(loadings.T @ loadings)[1]
        assert grid.N * whitened.log_variances.sum() == pytest.approx(expected, abs=1e-4)
    if model.hurst == 0.5 and not law.stationary:
        by_filter = whiten_by_filter(centred.mT, law, np.ones(grid.N))
        np.testing.assert_allclose(by_filter.log_variances, whitened.log_variances, atol=1e-5)
        steps = by_filter.steps.reshape(len(samples), -1)
        np.testing.assert_allclose(steps.T @ steps, np.eye(steps.shape[1]), atol=2e-6)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
def test_the_p_value_of_a_right_simulator_is_uniform(initial):
    model, grid = sc.HeatEquation(0.3, 0.5), sc.Grid(8, 20, 0.2)
    draw = simulators.true_solution(model, grid, np.random.default_rng(0), initial == "stationary")
    x = np.linspace(0, 1, 9)
    reports = [sc.audit(each, model, grid.t, x, initial, diagnose=False) for each in draw(900).reshape(300, 3, 21, 9)]
    assert kstest([report.p_value for report in reports], "uniform").pvalue > 1e-3
    for check in reports[0].checks:
        assert np.mean([report.checks[check] < 0.05 for report in reports]) < 0.05 + 3.5 * np.sqrt(0.05 * 0.95 / 300)


@pytest.mark.parametrize(("boundary", "T"), [("dirichlet", 1.0), ("dirichlet", 0.02), ("periodic", 0.3)])
def test_a_long_run_is_whitened_as_by_a_dense_matrix(boundary, T):
    law = gaussian_problem(sc.HeatEquation(boundary=boundary), sc.Grid(3, 2100, T), None, "zero").law
    i, j = np.ogrid[1:2101, 1:2101]
    gamma = law.memory.weights[0] @ law.memory.coefficients[0, :, None] ** np.arange(4201)
    covariance = gamma[abs(i - j)] - gamma[i + j] + law.white[0] * (i == j)
    if law.unsettled is not None:
        covariance += law.unsettled.innovations[0] * np.minimum(i, j)
    root, normals = np.linalg.cholesky(covariance), np.random.default_rng(0).standard_normal((3, 2100))
    series = np.pad(normals @ root.T, ((0, 0), (1, 0)))[None]
    steps = _whiten_block(series, law, slice(0, 1), start_steps=64)[0][0]
    np.testing.assert_allclose(steps @ steps.T, normals @ normals.T, atol=0.01)
