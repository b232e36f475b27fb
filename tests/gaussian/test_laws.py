"""Each sampler's law, to rounding error, against the published algorithms and the true solution."""

import numpy as np
import pytest
from scipy.special import polygamma

import spdecore as sc
from spdecore.gaussian.decay import Decay
from spdecore.simulation import gaussian_problem
from tests.support import published
from tests.support.linear import assert_close_to_rounding, mean_and_covariance, sampler_law, true_covariance

STARTS = pytest.mark.parametrize("initial", ["stationary", "zero"])
#: Ordinary; the smallest; prime; and one with white classes beside the coloured ones.
GRIDS = pytest.mark.parametrize("grid", [sc.Grid(4, 6, 0.03), sc.Grid(2, 1), sc.Grid(5, 7, 0.001), sc.Grid(23, 3, 0.2)])


@STARTS
@GRIDS
@pytest.mark.parametrize("L", [1, 2, 3])
def test_replacement_has_the_law_of_the_published_algorithm(model, grid, initial, L):
    _, expected = mean_and_covariance(lambda rng: published.replacement(model, grid, L, initial == "stationary", rng))
    assert_close_to_rounding(sampler_law(model, grid, sc.Replacement(L), initial)[1], expected)


@STARTS
@GRIDS
@pytest.mark.parametrize("K", [1, 3, 8, 61])
def test_truncation_has_the_law_of_the_published_algorithm(model, grid, initial, K):
    _, expected = mean_and_covariance(lambda rng: published.truncation(model, grid, K, initial == "stationary", rng))
    assert_close_to_rounding(sampler_law(model, grid, sc.Truncation(K), initial)[1], expected)


@STARTS
@pytest.mark.parametrize("Gamma", [-(np.pi**2) + 1e-3, -2, 0, 1e6])
@pytest.mark.parametrize(
    "grid", [sc.Grid(2, 1), sc.Grid(5, 7, 1e-6), sc.Grid(3, 4, 1e4), sc.Grid(19, 3, 0.1), sc.Grid(2, 60, 1e-4)]
)
def test_exact_has_the_covariance_of_the_true_solution(Gamma, grid, initial):
    model = sc.HeatEquation(0.3, 0.5, 1.0, 0.5 * (1 - Gamma))
    expected = true_covariance(model, grid.t, np.linspace(0, 1, grid.M + 1), initial)
    assert_close_to_rounding(sampler_law(model, grid, sc.Exact(), initial)[1], expected)


@pytest.mark.parametrize("last", [0, 3, 1000, 10**9])
def test_class_tails_are_trigamma_values(last):
    classes = gaussian_problem(sc.HeatEquation(2.0), sc.Grid(7, 1)).domain.classes
    expected = [
        sum(polygamma(1, next(l for l in range(last + 1, last + 15) if l % 14 == r) / 14) for r in (m, 14 - m))
        for m in range(1, 7)
    ]
    np.testing.assert_allclose(classes.tail(last), np.array(expected) / (14 * np.pi) ** 2, rtol=1e-13)


def test_long_decay_sums_match_the_plain_sum():
    rates = np.sort(10 ** np.random.default_rng(0).uniform(-7, 2, (3, 60)))
    weights, lags = 1 / np.sqrt(rates), np.arange(40_000)
    lost = -(weights[..., None] * np.expm1(-rates[..., None] * lags)).sum(axis=1)
    np.testing.assert_allclose(Decay(weights, rates).lost(lags.size), lost, rtol=1e-13)
    np.testing.assert_allclose(Decay(weights, rates).remaining(lags.size), weights.sum(1)[:, None] - lost, rtol=1e-12)


def mode(model, l):
    return lambda x: np.sin(np.pi * l * x) * np.exp(-model.kappa * x / 2)


@pytest.mark.parametrize(
    ("scheme", "kept"), [(sc.Exact(), (1, 9, 13)), (sc.Replacement(1), (1, 9, 13)), (sc.Truncation(9), (1, 9))]
)
def test_each_mode_of_a_profile_decays_at_its_own_rate_though_the_grid_aliases_it(model, scheme, kept):
    grid = sc.Grid(5, 8, 0.004)
    field = sc.simulate(model, grid, scheme, lambda x: sum(mode(model, l)(x) for l in (1, 9, 13)), seed=3)
    drift = field.values - sc.simulate(model, grid, scheme, "zero", seed=3).values
    rate = {l: model.theta2 * (np.pi**2 * l**2 + model.Gamma) for l in kept}
    assert_close_to_rounding(drift, sum(np.outer(np.exp(-rate[l] * grid.t), mode(model, l)(field.x)) for l in kept))


def test_a_profile_can_be_values_or_a_function_of_one_number(model):
    grid = sc.Grid(8, 5, 0.1)
    shape = mode(model, 2)
    expected = sc.simulate(model, grid, initial=shape, seed=1).values
    for initial in (shape(np.linspace(0, 1, 9)).tolist(), lambda x: float(shape(x))):
        assert_close_to_rounding(sc.simulate(model, grid, initial=initial, seed=1).values, expected)
