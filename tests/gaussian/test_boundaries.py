"""Insulated and periodic ends on [0, 1]."""

import numpy as np
import pytest

import spdecore as sc
from tests.support import quoted
from tests.support.linear import assert_close_to_rounding, sampler_law, true_covariance

ENDS = pytest.mark.parametrize("boundary", ["neumann", "periodic"])


@pytest.mark.parametrize("case", quoted.BOUNDARIES)
def test_the_reference_covariances(case):
    for *points, value in case["covariance"]:
        assert sc.HeatEquation(**case["model"]).covariance(*points, case["initial"]) == pytest.approx(value, rel=1e-9)


@ENDS
@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("theta0", [0.0, -1e-4, -1.5, -1e5])
@pytest.mark.parametrize("grid", [sc.Grid(2, 1), sc.Grid(5, 4, 1e-4), sc.Grid(4, 3, 0.05), sc.Grid(18, 2, 30.0)])
def test_exact_has_the_covariance_of_the_true_solution(boundary, theta0, grid, initial):
    model = sc.HeatEquation(0.3, 0.2, 0.0, theta0, boundary=boundary)
    expected = true_covariance(model, grid.t, np.linspace(0, 1, grid.M + 1), initial)
    assert_close_to_rounding(sampler_law(model, grid, sc.Exact(), initial)[1], expected)


@ENDS
@pytest.mark.parametrize("initial", ["stationary", np.cos])
@pytest.mark.parametrize("theta0", [0.0, -1.5])
@pytest.mark.parametrize(
    "scheme", [sc.Exact(), sc.Truncation(7), sc.Replacement(2), sc.Galerkin(9), sc.FiniteElement(0.5, 1, 2)]
)
def test_the_theory_is_that_of_the_variations_of_a_sample(boundary, theta0, scheme, initial):
    model, grid = sc.HeatEquation(0.3, 0.2, 0.0, theta0, boundary=boundary), sc.Grid(4, 3, 0.3)
    mean, covariance = sampler_law(model, grid, scheme, initial)
    sites = np.array([0.5, 1, 1, 1, 0.5]) / (5 if boundary == "neumann" else 4)
    in_time = np.kron(np.diff(np.eye(4), axis=0), np.diag(np.sqrt(sites))) / np.sqrt(3 * np.sqrt(grid.dt))
    in_space = np.kron(np.eye(4)[:-1], np.diff(np.eye(5), axis=0)) / np.sqrt(3)
    theory, field = sc.qv_theory(model, grid, scheme, initial), sc.simulate(model, grid, scheme, initial, seed=1)
    for moments, rows, variation in (
        (theory.temporal, in_time, sc.temporal_qv),
        (theory.spatial, in_space, sc.spatial_qv),
    ):
        C, mu = rows @ covariance @ rows.T, rows @ mean
        expected = [np.trace(C) + mu @ mu, 2 * np.sum(C**2) + 4 * mu @ C @ mu]
        assert [moments.mean, moments.variance] == pytest.approx(expected, rel=1e-10)
        assert variation(field) == pytest.approx(np.sum((rows @ field.values.ravel()) ** 2))


@ENDS
def test_each_mode_of_a_profile_decays_at_its_own_rate(boundary):
    model, grid = sc.HeatEquation(0.3, 0.2, 0.0, -1.5, boundary=boundary), sc.Grid(4, 5, 0.01)
    waves = np.pi * np.array([0, 2, 4, 6, 8])[:, None, None]
    field = sc.simulate(model, grid, initial=lambda x: np.cos(waves[:, 0] * x).sum(axis=0), seed=1)
    expected = (np.cos(waves * field.x) * np.exp(-(0.2 * waves**2 + 1.5) * grid.t[:, None])).sum(axis=0)
    assert_close_to_rounding(field.values - sc.simulate(model, grid, initial="zero", seed=1).values, expected)


@ENDS
def test_the_temporal_variation_keeps_its_limit_and_the_cut_offs_follow_the_theory(boundary):
    model, grid = sc.HeatEquation(0.3, 0.2, 0.0, -1.5, boundary=boundary), sc.Grid(10, 2000, 0.2)
    exact = sc.qv_theory(model, grid).temporal
    assert exact.mean == pytest.approx(exact.limit, rel=1e-3)
    assert exact.variance == pytest.approx(exact.limit_variance, rel=0.01)
    K = sc.choose_K(model, grid)
    short, enough = (exact.score(sc.qv_theory(model, grid, sc.Truncation(k)).temporal.mean) for k in (K - 1, K))
    assert short < -0.1 <= enough
    assert sc.tv_bound(model, grid, sc.choose_L(model, grid)) <= 0.01


@ENDS
@pytest.mark.parametrize(
    ("changes", "message"),
    [({"theta1": 1}, "theta1 must be 0"), ({"theta0": 1}, "reaction"), ({"hurst": 0.7}, "hurst")],
)
def test_what_needs_zero_ends_is_refused_by_name(boundary, changes, message):
    with pytest.raises(sc.ParameterError, match=f"{boundary}.*{message}"):
        sc.HeatEquation(boundary=boundary, **changes)
    model = sc.HeatEquation(boundary=boundary)
    with pytest.raises(sc.SpdeError, match=boundary):
        sc.log_likelihood(model, sc.simulate(model, sc.Grid(5, 30)))
