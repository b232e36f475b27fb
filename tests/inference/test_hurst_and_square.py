import dataclasses

import numpy as np
import pytest
from scipy import stats

import spdecore as sc


def assert_standard_normal(scores):
    """Errors over their stated standard errors. Each bound is passed by chance once in 10,000 times."""
    count = len(scores)
    assert abs(np.mean(scores)) < 3.9 / np.sqrt(count)
    assert stats.chi2.ppf(5e-5, count) < np.sum(np.square(scores)) < stats.chi2.ppf(1 - 5e-5, count)


def noisy(field, share):
    errors = np.random.default_rng(0).normal(scale=share * field.values.std(), size=field.values.shape)
    return dataclasses.replace(field, values=field.values + errors)


@pytest.mark.parametrize(
    ("model", "grid", "initial"),
    [
        (sc.HeatEquation(theta2=0.5, hurst=0.35), sc.Grid(20, 500), "stationary"),
        (sc.HeatEquation(0.1, 0.5, -4.0, 0.3, hurst=0.7), sc.Grid(60, 300), "zero"),
        (sc.HeatEquation(theta2=0.5, hurst=0.9), sc.Grid(20, 500), "stationary"),
        (sc.HeatEquation(theta2=0.1, boundary="neumann"), sc.Grid(20, 300), "zero"),
        (sc.LineHeatEquation(riesz=0.4, hurst=0.6), sc.Grid(20, 150), "zero"),
    ],
)
def test_the_standard_error_of_the_hurst_index_holds(model, grid, initial):
    found = [sc.estimate_hurst(sc.simulate(model, grid, initial=initial, seed=seed)) for seed in range(60)]
    assert_standard_normal([(each.value - model.hurst) / each.stderr for each in found])
    assert sum(bool(each.warnings) for each in found) <= 3


def test_colour_is_taken_from_the_record_or_from_the_argument():
    field = sc.simulate(sc.LineHeatEquation(riesz=0.4), sc.Grid(20, 150), seed=1)
    bare = sc.Field(field.t, field.x, 1e200 * field.values, ends="open")
    assert sc.estimate_hurst(bare, riesz=0.4).value == pytest.approx(sc.estimate_hurst(field).value)
    assert sc.estimate_hurst(bare).value == pytest.approx(sc.estimate_hurst(field).value + 0.1)


def test_the_hurst_index_has_no_interval_where_an_assumption_fails():
    model = sc.HeatEquation(theta2=0.5, hurst=0.7)
    field = sc.simulate(model, sc.Grid(20, 5000), seed=1)
    broken = {
        "measurement error": noisy(field, 0.02),
        "edge": noisy(field, 1000),
        "feels the ends": sc.simulate(model, sc.Grid(20, 200, 40.0), seed=1),
        "smooths": sc.simulate(sc.HeatEquation(theta2=0.5), sc.Grid(20, 5000), sc.Truncation(20), seed=1),
    }
    for cause, data in broken.items():
        estimate = sc.estimate_hurst(data)
        assert cause in " ".join(estimate.warnings)
        assert estimate.interval is None


@pytest.mark.parametrize(("alpha", "initial"), [(0.2, "stationary"), (0.85, "zero")])
def test_the_standard_errors_on_the_square_hold(alpha, initial):
    model = sc.SquareHeatEquation(2.0, 0.5, (0.5, -1.0), 1.0, alpha)
    fields = (sc.simulate(model, sc.Grid(10, 2000), initial=initial, seed=seed) for seed in range(15))
    found = [sc.estimate_square(field) for field in fields]
    errors = np.array([(each.smoothing, each.volatility, *each.kappa) for each in found]) - (alpha, 4.0, 1.0, -2.0)
    for scores in (errors / [list(each.stderr.values()) for each in found]).T:
        assert_standard_normal(scores)
    assert sum(bool(each.intervals) for each in found) >= 13


def test_the_square_has_no_intervals_for_a_short_series_or_a_measurement_error():
    model, grid = sc.SquareHeatEquation(smoothing=0.6), sc.Grid(10, 4000)
    for field in (sc.simulate(model, grid, sc.Truncation(12), seed=1), noisy(sc.simulate(model, grid, seed=1), 0.3)):
        assert sc.estimate_square(field).intervals == {}


def test_refusals():
    square, rod = (sc.simulate(model, sc.Grid(6, 60), seed=1) for model in (sc.SquareHeatEquation(), sc.HeatEquation()))
    for estimator, field, cause in [
        (sc.estimate_hurst, square, "one space dimension"),
        (sc.estimate_square, rod, "two space dimensions"),
        (sc.estimate_hurst, sc.Field(rod.t[:20], rod.x, rod.values[:20]), "50 times"),
        (sc.estimate_hurst, sc.Field(rod.t, rod.x, np.outer(rod.t, rod.x)), "no noise"),
        (sc.estimate_square, sc.Field(square.t, square.x**2, square.values), "evenly"),
        (sc.estimate_square, sc.Field(square.t, square.x, 0 * square.values), "no noise"),
    ]:
        with pytest.raises(sc.DataError, match=cause):
            estimator(field)
