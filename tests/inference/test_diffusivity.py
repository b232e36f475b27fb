import numpy as np
import pytest

import spdecore as sc
from spdecore.inference.increments import quartic_error, spatial_error

REPS, QUICK = 200, ("transport", "line")
#: Each case: the model, the grid, the start, σ², κ and θ₂.
CASES = {
    "stationary": (sc.HeatEquation(1, 0.5), sc.Grid(100, 200), "stationary", 1, 0, 0.5),
    "transport": (sc.HeatEquation(0.1, 0.5, -0.4, 0.3), sc.Grid(80, 150, 0.1), "zero", 0.1, -0.8, 0.5),
    "profile": (sc.HeatEquation(1, 10), sc.Grid(100, 100, 1e-3), np.sin(np.linspace(0, np.pi, 101)) / 8, 1, 0, 10),
    "line": (sc.LineHeatEquation(0.7, 2, window=(-1, 3)), sc.Grid(100, 100), "zero", 2, 0, 0.7),
    "narrow window": (sc.LineHeatEquation(), sc.Grid(100, 150), "zero", 1, 0, 0.5),
}


@pytest.mark.parametrize(
    "case", [case if case in QUICK else pytest.param(case, marks=pytest.mark.long) for case in CASES]
)
def test_the_standard_errors_match_monte_carlo(case):
    model, grid, initial, sigma2, kappa, truth = CASES[case]
    fields = [sc.simulate(model, grid, initial=initial, seed=seed) for seed in range(REPS)]
    for method in ("quartic", "spatial"):
        estimates = [sc.estimate_diffusivity(field, sigma2, method, kappa=kappa) for field in fields]
        z = np.array([(estimate.value - truth) / estimate.stderr for estimate in estimates])
        assert np.mean([bool(estimate.warnings) for estimate in estimates]) <= 0.02
        assert abs(z.mean()) < 1 / 3 + 4 / np.sqrt(REPS)  # the bias that the estimator allows itself, and chance
        assert abs(np.sqrt(np.mean(z**2)) - 1) < 4 / np.sqrt(2 * REPS)


def test_the_errors_match_dense_correlation_matrices():
    model, n, dt, dx = sc.HeatEquation(), 14, 1e-6, 4e-4
    t, x = (axis.ravel() for axis in np.meshgrid(dt * np.arange(n), 0.5 + dx * np.arange(n)))

    def correlation(h, k):
        ends = [(1, t + h, x + k), (-1, t, x)]
        covariance = sum(a * b * model.covariance(u[:, None], v[:, None], s, y) for a, u, v in ends for b, s, y in ends)
        return covariance / covariance[0, 0]

    rho = correlation(dt, 0)
    assert quartic_error(dt / dx**2, n, n) == pytest.approx(np.sqrt(np.mean(72 * rho**2 + 24 * rho**4)) / 3, rel=0.01)
    assert spatial_error(dt / dx**2, n, n) == pytest.approx(np.sqrt(2 * np.mean(correlation(0, dx) ** 2)), rel=0.01)


def test_a_zigzag_gives_the_formulas_by_hand():
    t, x = np.arange(41) / 10, np.arange(9) / 4
    field = sc.Field(t, x, 0.25 * (-1.0) ** np.add.outer(np.arange(41), np.arange(9)))
    assert sc.estimate_diffusivity(field, 2, "quartic").value == pytest.approx(3 * 2**2 * 0.1 / (np.pi * 0.5**4))
    assert sc.estimate_diffusivity(field, 2, "spatial").value == pytest.approx(2 * 0.25 / (2 * 0.5**2))


@pytest.mark.parametrize(("method", "grid"), [("quartic", sc.Grid(100, 4)), ("spatial", sc.Grid(20, 50, 1e-5))])
def test_a_grid_that_cannot_support_the_method_gets_a_warning(method, grid):
    field = sc.simulate(sc.HeatEquation(), grid, initial="zero", seed=1)
    assert "too large" in sc.estimate_diffusivity(field, 1, method).warnings[0]


@pytest.mark.parametrize("method", ["quartic", "spatial"])
def test_the_smallest_grid_gives_finite_numbers(method):
    estimate = sc.estimate_diffusivity(sc.simulate(sc.HeatEquation(), sc.Grid(2, 1), seed=1), 1, method)
    assert 0 < estimate.value / 2 < estimate.stderr < np.inf


@pytest.mark.parametrize(
    ("x", "size", "arguments", "cause"),
    [
        ([0, 1, 2], 0, {}, "does not vary in time"),
        ([0, 1, 2], 0, {"method": "spatial"}, "does not vary in space"),
        ([0, 1, 2], 1e200, {}, "double precision"),
        ([0, 1, 3], 1, {}, "evenly spaced"),
        ([0], 1, {"method": "spatial"}, "at least 2 positions"),
        ([0, 1, 2], 1, {"method": "cubic"}, "'quartic', 'spatial'"),
        ([0, 1, 2], 1, {"sigma2": 0}, "sigma2 must be greater than 0"),
    ],
)
def test_bad_input_is_refused_by_name(x, size, arguments, cause):
    field = sc.Field(np.arange(6), x, size * np.random.default_rng(1).standard_normal((6, len(x))))
    with pytest.raises(sc.SpdeError, match=cause):
        sc.estimate_diffusivity(field, **arguments)
