"""The field against the plain sum over its jumps."""

import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import spdecore as sc
from spdecore.jumps import plan

GAMMA = sc.GammaMeasure(gamma=300, lam=100)
SIGNED = sc.TemperedStableMeasure(c=0.5, beta=1.2, lam=2)


def heat(dim):
    def kernel(t, x, s, y):
        squares = (x - y) ** 2 if dim == 1 else ((x - y) ** 2).sum(axis=-1)
        return np.exp(-squares / (4 * (t - s))) / (4 * np.pi * (t - s)) ** (dim / 2)

    return kernel


def plain_sum(model, field):
    jumps, kernel = field.jumps, model.kernel or heat(model.dim)
    sigma = model.sigma if callable(model.sigma) else lambda y: model.sigma
    y0 = model.y0 if callable(model.y0) else lambda t, x: model.y0
    weights = np.zeros(len(jumps))

    def at(t, x):
        past = jumps.t < t
        return y0(t, x) + kernel(t, x[:, None], jumps.t[past], jumps.x[past]) @ weights[past]

    for j, t in enumerate(jumps.t):
        weights[j] = sigma(at(t, jumps.x[j : j + 1])[0]) * jumps.size[j]
    points = field.x if model.dim == 1 else np.array([(a, b) for a in field.x for b in field.x])
    return np.reshape([at(t, points) for t in field.t], field.values.shape)


def sample(model, grid, count, seed=1):
    return sc.simulate(model, grid, sc.JumpSeries(count / model.volume(grid.T), "lepage"), seed=seed)


def assert_plain(model, field):
    expected = plain_sum(model, field)
    np.testing.assert_allclose(field.values, expected, rtol=0, atol=1e-10 * np.abs(expected).max() + 1e-200)


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize(
    ("measure", "sigma"), [(GAMMA, -2.0), (GAMMA, lambda y: y), (SIGNED, math.cos), (SIGNED, sc.BoundedSigma(2, 0.5))]
)
def test_the_lattice_gives_the_plain_sum(dim, measure, sigma):
    model = sc.LevyHeatEquation(measure, (-0.3, 0.9), 0.7, dim, sigma, y0=1.0)
    grid = sc.Grid(M=30 if dim == 1 else 12, N=101, T=0.8)
    field = sample(model, grid, 2500)
    assert plan.first_pass(model, grid.T, 2500).lattice.count > 2
    assert plan.grid_pass(model, grid, 2500).lattice.count > 2
    assert_plain(model, field)


def test_every_value_is_accurate_where_the_field_spans_many_decades():
    model = sc.LevyHeatEquation(
        sc.GammaMeasure(100, 0.5), (0, 6), 0.5, sigma=lambda y: y, y0=lambda t, x: np.exp(10 * x)
    )
    field = sample(model, sc.Grid(60, 100, T=0.05), 4000)
    assert field.values[-1].max() / field.values[-1].min() > 1e20
    np.testing.assert_allclose(field.values, plain_sum(model, field), rtol=1e-9)


@settings(max_examples=40)
@given(
    dim=st.sampled_from([1, 2]),
    left=st.sampled_from([0.0, -5.0, 1e4]),
    width=st.floats(0.01, 20),
    margin=st.sampled_from([0.0, 0.1, 3.0]),
    grid=st.builds(sc.Grid, st.integers(2, 16), st.integers(1, 150), st.sampled_from([1e-5, 0.03, 1.0, 400.0])),
    count=st.sampled_from([0.01, 3, 100, 1200]),
    sigma=st.sampled_from([1.0, sc.LinearSigma(0.01, 1.0)]),
)
def test_any_shape_of_problem_gives_the_plain_sum(dim, left, width, margin, grid, count, sigma):
    model = sc.LevyHeatEquation(GAMMA, (left, left + width), margin, dim, sigma)
    assert_plain(model, sample(model, grid, count))


@pytest.mark.parametrize(
    ("dim", "y0", "vectorised"),
    [
        (1, lambda t, x: math.sin(x) + t, lambda t, x: np.sin(x) + t),
        (2, lambda t, x: x[0] - 2 * x[1] + t, lambda t, x: x[..., 0] - 2 * x[..., 1] + t),
    ],
)
def test_y0_may_be_written_for_arrays_or_for_one_point(dim, y0, vectorised):
    models = [sc.LevyHeatEquation(GAMMA, dim=dim, sigma=np.tanh, y0=start) for start in (y0, vectorised)]
    for model in models:
        assert_plain(models[1], sample(model, sc.Grid(5, 7), 60))


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("sigma", [0.5, np.sin])
def test_a_users_kernel_sees_only_the_past(dim, sigma):
    def kernel(t, x, s, y):
        assert np.all(s < t)
        return (1 + s) * heat(dim)(t, 2 * x, s, y + 0.3)

    model = sc.LevyHeatEquation(GAMMA, dim=dim, sigma=sigma, y0=1.0, kernel=kernel)
    assert_plain(model, sample(model, sc.Grid(6, 9), 200))


def test_a_file_keeps_the_jumps_and_the_setting(tmp_path):
    model = sc.LevyHeatEquation(GAMMA, dim=2, sigma=sc.LinearSigma(0.5, 1.0))
    field = sample(model, sc.Grid(4, 3), 30)
    sc.write_field(field, tmp_path / "run.npz")
    read = sc.read_field(tmp_path / "run.npz")
    np.testing.assert_array_equal(read.jumps.x, field.jumps.x)
    assert read.meta["model"]["sigma"] == {"name": "LinearSigma", "slope": 0.5, "intercept": 1.0}
    assert eval(f"sc.{model!r}") == model
