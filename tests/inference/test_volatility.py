import numpy as np
import pytest
from scipy import stats

import spdecore as sc

REPS = 300


def estimates(model, grid, initial="stationary"):
    return [sc.estimate_volatility(sc.simulate(model, grid, initial=initial, seed=seed)) for seed in range(REPS)]


@pytest.mark.parametrize(
    ("grid", "initial"),
    [(sc.Grid(10, 2000), "zero"), pytest.param(sc.Grid(60, 1000), "stationary", marks=pytest.mark.long)],
)
def test_the_estimates_scatter_by_their_standard_errors(model, grid, initial):
    found = estimates(model, grid, initial)
    for name, truth in (("sigma0_sq", 0.1 / np.sqrt(0.5)), ("kappa", -0.8)):
        z = np.array([(getattr(each, name) - truth) / each.stderr[name] for each in found])
        assert abs(z.mean()) < 4 / np.sqrt(REPS)
        assert abs(z.std() - 1) < 4 / np.sqrt(2 * REPS)


def test_the_test_of_no_transport_has_its_level_and_power(model):
    level = estimates(sc.HeatEquation(theta2=0.5), sc.Grid(10, 2000))
    assert stats.kstest([each.p_value for each in level], "uniform").pvalue > 1e-3
    assert np.mean([bool(each.warnings) for each in level]) <= 0.02
    assert sc.estimate_volatility(sc.simulate(model, sc.Grid(10, 2000), seed=1)).p_value < 1e-6


@pytest.mark.parametrize(
    ("grid", "scheme", "warning"),
    [
        (sc.Grid(100, 200), sc.Exact(), "outside the estimator's regime"),
        (sc.Grid(10, 5000), sc.Truncation(20), "no heat"),
    ],
)
def test_it_warns_outside_its_regime(model, grid, scheme, warning):
    assert warning in " ".join(sc.estimate_volatility(sc.simulate(model, grid, scheme, seed=1)).warnings)
