"""`LinearEquation` away from small grids: long runs, many slow modes, functions, limits and refusals."""

import json
import math

import numpy as np
import pytest
from scipy.special import zeta

import spdecore as sc
from spdecore.simulation import gaussian_problem
from tests.support import dense
from tests.support.linear import class_loadings, sampler_law, true_covariance

BOUNDARIES = ("dirichlet", "neumann", "periodic")
RING = sc.Box(8.0, "periodic")


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("grid", [sc.Grid(10, 5000), sc.Grid(1000, 100), sc.Grid(3, 2000, 1e-4)], ids=str)
@pytest.mark.parametrize(
    "scheme", [sc.Exact(), sc.Replacement(3), sc.Truncation(7), sc.Truncation(6000), sc.Truncation(10**12)], ids=str
)
def test_the_general_sums_give_the_heat_equations_closed_forms(boundary, grid, scheme):
    named = sc.HeatEquation(0.1, 0.5, 0.0, -0.3, boundary=boundary, length=2.0)
    general = sc.LinearEquation(sc.Box(2.0, boundary), {2: 0.5, 0: 0.3}, sc.WhiteNoise(0.1))
    expected, found = (sc.qv_theory(model, grid, scheme, "stationary") for model in (named, general))
    assert vars(found.temporal) == pytest.approx(vars(expected.temporal), rel=1e-9)
    assert vars(found.spatial) == pytest.approx(vars(expected.spatial), rel=1e-9)


@pytest.mark.parametrize("alpha", [0.05, 0.5])
@pytest.mark.parametrize("scheme", [sc.Exact(), sc.Truncation(100), sc.Truncation(10**6), sc.Replacement(2)], ids=str)
def test_the_general_sums_give_the_squares_integral(alpha, scheme):
    named, grid = sc.SquareHeatEquation(smoothing=alpha), sc.Grid(6, 500)
    general = sc.LinearEquation(sc.Box(dim=2), {2: 1.0}, sc.PowerNoise(1.0, alpha))
    expected, found = (sc.qv_theory(model, grid, scheme, "stationary").temporal for model in (named, general))
    assert vars(found) == pytest.approx(vars(expected), rel=1e-9)


def test_a_length_only_changes_the_units():
    long, grid = sc.HeatEquation(2.0, 8.0, 1.2, 0.1, length=20.0), sc.Grid(12, 30)
    unit = sc.HeatEquation(2.0 / 20, 8.0 / 20**2, 1.2 / 20, 0.1)
    field = sc.simulate(long, grid, None, lambda x: x * (20 - x), seed=1)
    np.testing.assert_allclose(field.x, np.linspace(0, 20, 13))
    scaled = sc.simulate(unit, grid, None, lambda x: 400 * x * (1 - x), seed=1)
    np.testing.assert_allclose(field.values, scaled.values, atol=1e-10)
    assert long.covariance(0.2, 5.0, 0.3, 8.0) == pytest.approx(unit.covariance(0.2, 0.25, 0.3, 0.4))
    assert sc.qv_theory(long, grid).temporal.limit == pytest.approx(2 / math.sqrt(8 * math.pi))


@pytest.mark.parametrize("power", [1.05, 1.5, 4.0])
def test_a_class_has_the_variance_of_hurwitzs_zeta_function(power):
    model, M = sc.LinearEquation(sc.Box(math.pi), {power: 0.5}), 16
    found = sc.expected_structure_factor(model, sc.Grid(M, 1000), None, "stationary").values[0]
    u = np.arange(1, M) / (2 * M)
    np.testing.assert_allclose(found, (zeta(power, u) + zeta(power, 1 - u)) / (2 * M) ** power, rtol=1e-10)


@pytest.mark.parametrize(
    ("model", "T"),
    [
        (sc.LinearEquation(sc.Box(1.0, "neumann"), {1.2: 1.0}), 1e-6),
        (sc.LinearEquation(sc.Box(1.0, "periodic", 2), {1.5: 1.0}, sc.PowerNoise(1.0, 0.5)), 2e-4),
        (sc.LinearEquation(RING, {0: 1.0}, sc.MaternNoise(1.0, 0.5, 1.5)), 1.0),
        (sc.LinearEquation(sc.Box(200.0), {0: 1.05, 2: -2, 4: 1}), 5.0),
        (sc.LinearEquation(sc.Box(30.0, dim=2), {0: 1.05, 2: -2, 4: 1}), 5.0),
    ],
    ids=["fractional", "fractional in the plane", "no diffusion", "a late peak", "a late ring"],
)
@pytest.mark.parametrize("initial", ["zero", "stationary"])
def test_samples_have_the_covariance_of_the_model(model, T, initial):
    grid = sc.Grid(3, 2, T)
    x = np.linspace(0, model.box.length, 4)
    if model.box.dim == 1:
        expected = true_covariance(model, grid.t, x, initial)
    else:
        t, *place = (axis.ravel() for axis in np.meshgrid(grid.t, x, x, indexing="ij"))
        expected = model.covariance(t[:, None], tuple(each[:, None] for each in place), t, tuple(place), initial)
    np.testing.assert_allclose(sampler_law(model, grid, None, initial)[1], expected, atol=1e-9 * expected.max())


@pytest.mark.parametrize("dim", [1, 2])
def test_a_noise_that_is_cut_off_has_only_its_modes(dim):
    model, grid = sc.LinearEquation(sc.Box(2.0, dim=dim), noise=lambda k: 1.0 if k < 60 else 0.0), sc.Grid(3, 2, 0.01)
    callable_on_arrays = sc.LinearEquation(model.box, noise=lambda k: 1.0 * (k < 60))
    expected = dense.series_covariance(callable_on_arrays, grid, 40, "zero")
    np.testing.assert_allclose(sampler_law(model, grid, None, "zero")[1], expected, atol=1e-12 * expected.max())
    assert model.holder_exponents == (0.5, 1.0)


def test_functions_have_the_law_of_the_same_powers():
    box, grid = sc.Box(4 * math.pi, "periodic"), sc.Grid(6, 20)
    by_powers = sc.LinearEquation(box, {0: 1, 2: -2, 4: 1}, sc.MaternNoise(1.0, 0.3, 0.25))
    by_functions = sc.LinearEquation(box, lambda k: 1 - 2 * k**2 + k**4, lambda k: (1 + 0.09 * k * k) ** -0.25)
    assert by_functions.holder_exponents == by_powers.holder_exponents
    # The modes at k = 1 are Brownian motions, whatever rounding makes of their rate.
    expected, found = (sc.expected_width(model, grid, None, "stationary") for model in (by_powers, by_functions))
    np.testing.assert_allclose(found, expected, rtol=1e-10)
    assert found.max() < 2


def test_a_function_that_reads_a_variable_is_not_served_from_the_cache():
    level = 1.0

    def noise(k):
        return level + 0 * k

    first = sc.expected_width(sc.LinearEquation(noise=noise), sc.Grid(4, 2))
    level = 4.0
    np.testing.assert_allclose(sc.expected_width(sc.LinearEquation(noise=noise), sc.Grid(4, 2)), 2 * first)


@pytest.mark.parametrize("initial", ["zero", "stationary"])
@pytest.mark.parametrize("operator", [{4: 0.05}, {2: 0.4}, {2: 0.002}], ids=["two terms", "a few", "too many"])
def test_a_long_run_keeps_its_law_after_the_filter_has_settled(operator, initial):
    model, grid = sc.LinearEquation(sc.Box(3.0), operator), sc.Grid(3, 70, 7.0)
    expected = true_covariance(model, grid.t, np.arange(4.0), initial)
    np.testing.assert_allclose(sampler_law(model, grid, None, initial)[1], expected, atol=1e-10 * expected.max())


def test_every_class_of_a_wide_field_has_its_own_normals():
    problem = gaussian_problem(sc.LinearEquation(sc.Box(150.0, "periodic"), {4: 1.0}), sc.Grid(600, 2, 0.01))
    series = class_loadings(problem.sampler)[1:, :, -1]
    np.testing.assert_allclose(series.T @ series, np.diag(problem.law.variances(slice(0, 600))[:, -1]), atol=1e-14)


def test_schemes_share_their_noise_and_a_parameter_bends_the_picture():
    def draw(epsilon, scheme=None):
        model = sc.LinearEquation(sc.Box(16 * math.pi, "periodic"), {0: 1 + epsilon, 2: -2, 4: 1})
        return sc.simulate(model, sc.Grid(64, 100, 10.0), scheme, seed=1).values

    exact = draw(-0.001)
    for other in (draw(0.001), draw(-0.001, sc.Truncation(40)), draw(-0.001, sc.Replacement(1))):
        assert np.abs(other - exact).max() < 0.1 * np.abs(exact).max()


@pytest.mark.parametrize(
    "model",
    [
        sc.LinearEquation(RING, {4: 0.5}),
        sc.LinearEquation(RING, {1.5: 0.3}),
        sc.LinearEquation(RING, {2: 0.5, 4: 0.1}, sc.ConservedNoise(0.3)),
        sc.LinearEquation(RING, {2: 1.0}, sc.MaternNoise(1.0, 0.4, 1.5)),
        sc.LinearEquation(sc.Box(8.0, "periodic", 2), {4: 0.5}),
    ],
    ids=str,
)
def test_the_variations_tend_to_their_limits(model):
    temporal = sc.qv_theory(model, sc.Grid(4, 10, 1e-9), None, "stationary").temporal
    assert temporal.mean == pytest.approx(temporal.limit, rel=5e-3)
    if model.box.dim == 1 and model.holder_exponents[1] < 1:
        spatial = sc.qv_theory(model, sc.Grid(20_000, 1, 100.0), None, "stationary").spatial
        assert (spatial.mean, spatial.variance) == pytest.approx((spatial.limit, spatial.limit_variance), rel=5e-3)


def test_choose_K_and_a_study_work_in_the_equations_own_exponents():
    model, grid = sc.LinearEquation(RING, {1.5: 0.3}), sc.Grid(8, 50)
    K, exact = sc.choose_K(model, grid, max_bias=0.2), sc.qv_theory(model, grid).temporal
    shortfalls = [exact.mean - sc.qv_theory(model, grid, sc.Truncation(each)).temporal.mean for each in (K - 1, K)]
    assert shortfalls[0] > 0.2 * math.sqrt(exact.variance) >= shortfalls[1]
    study, field = sc.qv_study(model, grid, reps=2000, seed=1), sc.simulate(model, grid, seed=1)
    assert (study.temporal[0], study.spatial[0]) == pytest.approx((sc.temporal_qv(field), sc.spatial_qv(field)))
    assert abs(study.temporal.mean() - exact.mean) < 4 * math.sqrt(exact.variance / 2000)


@pytest.mark.parametrize(
    ("released", "general"),
    [
        (sc.FiniteDifference(0.0, 300), sc.MethodOfLines("differences", "explicit", 300)),
        (sc.FiniteElement(0.5, 3, 2), sc.MethodOfLines("elements", "crank-nicolson", 3, 2)),
        (sc.Spectral(), sc.MethodOfLines("spectral", "exact")),
        (sc.Truncation(9), sc.Galerkin(9, "exact", 4)),
    ],
    ids=str,
)
def test_a_released_scheme_is_its_general_one(released, general):
    model, grid = sc.HeatEquation(boundary="periodic"), sc.Grid(8, 10)
    fields = [sc.simulate(model, grid, scheme, seed=1).values for scheme in (released, general)]
    np.testing.assert_allclose(*fields, atol=1e-12)


@pytest.mark.parametrize("observe", ["points", "averages"])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_coefficients_are_sums_against_modes_of_norm_one(boundary, observe):
    model, grid = sc.LinearEquation(sc.Box(3.0, boundary, 2), {4: 1.0}), sc.Grid(4, 2, observe=observe)
    field = sc.simulate(model, grid, seed=1)
    modes = sc.mode_coefficients(field)
    shares = np.full(field.x.size, 0.75) * (1 if observe == "averages" else np.array([0.5, 1, 1, 1, 0.5]))
    step = math.pi / 3 * (2 if boundary == "periodic" else 1)
    for j, (numbers, sine) in enumerate(zip(modes.numbers, modes.sine, strict=True)):
        waves = [(np.sin if odd else np.cos)(step * n * field.x) for n, odd in zip(numbers, sine, strict=True)]
        first, second = (shares * wave / math.sqrt(shares @ wave**2) for wave in waves)
        np.testing.assert_allclose(modes.values[:, j], field.values @ second @ first, atol=1e-14)
    np.testing.assert_allclose(modes.k, step * np.hypot(*modes.numbers.T))
    assert (np.diff(modes.k) >= -1e-12).all()


def test_a_function_is_saved_as_its_values_and_averages_stay_averages(tmp_path):
    model = sc.LinearEquation(sc.Box(5.0, "periodic", 2), lambda k: k**3)
    field = sc.simulate(model, sc.Grid(4, 3, observe="averages"), seed=1)
    sc.write_field(field, tmp_path / "field.npz")
    for saved in (sc.read_field(tmp_path / "field.npz"), sc.Field.from_xarray(field.to_xarray())):
        operator = saved.meta["model"]["operator"]
        np.testing.assert_allclose(operator["values"], np.array(operator["k"]) ** 3)
        assert "is a function" in saved.meta["notes"][0] and json.dumps(saved.meta)
        assert np.array_equal(sc.structure_factor(saved).values, sc.structure_factor(field).values)
        assert sc.temporal_qv(saved) == sc.temporal_qv(field)


GRID = sc.Grid(8, 10)
AVERAGES = sc.simulate(sc.HeatEquation(), sc.Grid(8, 100, observe="averages"), seed=1)
GROWING = sc.LinearEquation(RING, {0: -1.0, 2: 1.0})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.LinearEquation(operator={2: -1.0}), "highest term.*must be positive"),
        (lambda: sc.LinearEquation(operator={}), "highest term"),
        (lambda: sc.LinearEquation(operator={-1: 1.0}), "power in operator"),
        (lambda: sc.LinearEquation(operator=lambda k: -(k**2)), "operator must be positive"),
        (lambda: sc.LinearEquation(operator=lambda k: np.sqrt(k - 10)), "operator gives NaN"),
        (lambda: sc.LinearEquation(noise=lambda k: np.cos(k)), "noise gives q = -"),
        (lambda: sc.LinearEquation(RING, noise=lambda k: 1 / k), r"q = inf at \|k\| = 0"),
        (lambda: sc.LinearEquation(noise=sc.WhiteNoise), "noise must be like"),
        (lambda: sc.Box(dim=3), "dim must be 1 or 2"),
        (lambda: sc.simulate(sc.LinearEquation(sc.Box(dim=2)), GRID), "no point values.*averages.*Truncation"),
        (lambda: sc.LinearEquation(sc.Box(dim=2)).covariance(1, (0.5, 0.5), 1, (0.5, 0.5)), "no point values"),
        (
            lambda: sc.simulate(
                sc.LinearEquation(RING, {1: 1}, sc.ConservedNoise()), sc.Grid(4, 4, observe="averages")
            ),
            "neither point values nor cell averages",
        ),
        (lambda: sc.simulate(GROWING, GRID, None, "stationary"), 'no stationary start.*initial="zero"'),
        (lambda: sc.simulate(GROWING, sc.Grid(8, 10, 1000.0)), "overflow.*T ≤ 161"),
        (lambda: GROWING.covariance(1000, 0, 1000, 0), "overflows"),
        (lambda: sc.simulate(sc.LinearEquation(sc.Box(dim=2), {4: 1}), sc.Grid(2000, 100)), "above the limit"),
        (
            lambda: sc.simulate(sc.LinearEquation(sc.Box(1e3, dim=2), {2.5: 1}), sc.Grid(200, 10, 1e-9)),
            "above the limit",
        ),
        (lambda: sc.simulate(sc.LinearEquation(), GRID, sc.Galerkin(100, "rk4")), "unstable.*substeps ≥ 3,544"),
        (lambda: sc.simulate(sc.HeatEquation(theta1=1), sc.Grid(4, 4, observe="averages")), "theta1 = 0"),
        (lambda: sc.simulate(sc.LineHeatEquation(), sc.Grid(4, 4, observe="averages")), "at points only"),
        (lambda: sc.simulate(GROWING, sc.Grid(4, 4, observe="averages"), None, np.zeros(5)), "M = 4"),
        *[
            (lambda estimator=estimator: estimator(AVERAGES), "needs point values")
            for estimator in (sc.fit, sc.estimate_volatility, sc.estimate_hurst, sc.estimate_diffusivity)
        ],
        (lambda: sc.tv_bound(sc.LinearEquation(), GRID, 1), "does not apply to LinearEquation"),
        (lambda: sc.structure_factor(sc.simulate(sc.LineHeatEquation(), GRID)), "ends='open'"),
        (lambda: sc.log_likelihood(sc.LinearEquation(), sc.simulate(sc.HeatEquation(), GRID)), "model"),
    ],
)
def test_bad_input_is_refused_by_name(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()
