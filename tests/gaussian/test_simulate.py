"""What `simulate` promises about seeds, edges and errors."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from scipy.fft import dst

import spdecore as sc
from spdecore.gaussian.normals import BlockNoise
from spdecore.simulation import gaussian_problem

SCHEMES = pytest.mark.parametrize("scheme", [sc.Exact(), sc.Replacement(2), sc.Truncation(5), sc.Truncation(10**9)])


@SCHEMES
@pytest.mark.parametrize("initial", ["stationary", "zero", lambda x: 1 + x])
@pytest.mark.parametrize(
    "grid", [sc.Grid(2, 1), sc.Grid(13, 101, 0.7), sc.Grid(10**5, 2), sc.Grid(10, 49, 1e-6), sc.Grid(10, 49, 1e4)]
)
def test_the_edges_are_exact(model, grid, scheme, initial):
    field = sc.simulate(model, grid, scheme, initial, seed=1)
    assert field.values.shape == (grid.N + 1, grid.M + 1)
    assert (field.t[-1], field.x[-1]) == (grid.T, 1.0)
    assert not field.values[:, [0, -1]].any()
    assert field.values[0].any() == (initial != "zero")
    assert field.values[1:, 1:-1].all()


@SCHEMES
def test_four_times_the_noise_doubles_the_path(model, scheme):
    louder = dataclasses.replace(model, sigma2=4 * model.sigma2)
    quiet, loud = (sc.simulate(each, sc.Grid(40, 30), scheme, seed=5).values for each in (model, louder))
    np.testing.assert_allclose(loud, 2 * quiet, rtol=1e-13)


def test_seeds(model):
    def path(seed):
        return sc.simulate(model, sc.Grid(5, 5), seed=seed).values

    assert not np.allclose(path(10**12), path(10**12 + 2**32))
    assert not np.allclose(path(None), path(None))
    np.testing.assert_array_equal(path(np.random.default_rng(4)), path(np.random.default_rng(4)))
    fresh = sc.simulate(model, sc.Grid(5, 5))
    np.testing.assert_array_equal(path(fresh.meta["seed"]), fresh.values)


def test_workers_do_not_change_the_sample(model):
    one, three = (sc.simulate(model, sc.Grid(300, 2000), seed=2, workers=n).values for n in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_blocks_of_classes_have_their_own_noise():
    classes = dst(sc.simulate(sc.HeatEquation(), sc.Grid(40, 20_000, 1e6), seed=1).values[:, 1:-1], type=1)
    correlation = np.corrcoef(classes.T) - np.eye(39)
    assert np.abs(correlation).max() < 5 / np.sqrt(20_000)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
def test_schemes_share_their_noise_and_a_small_move_bends_the_picture(model, initial):
    grid = sc.Grid(100, 100)
    exact = sc.simulate(model, grid, initial=initial, seed=1).values
    nudged = dataclasses.replace(model, theta2=0.55)
    for each, scheme in [(model, sc.Replacement(1)), (model, sc.Truncation(200)), (nudged, sc.Exact())]:
        other = sc.simulate(each, grid, scheme, initial, seed=1).values
        assert np.corrcoef(exact.ravel(), other.ravel())[0, 1] > 0.99


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": -1}, "seed must be a whole number of at least 0"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"initial": "cold"}, "initial must be 'stationary', 'zero'"),
        ({"initial": [0, 1]}, r"M \+ 1 = 5"),
        ({"initial": lambda x: x * np.nan}, "initial must be finite"),
        ({"scheme": "exact"}, "scheme must be like Exact"),
        ({"model": None}, "model must be an equation"),
        ({"grid": (4, 4)}, "grid must be like Grid"),
        ({"workers": 0}, "workers must be"),
        ({"grid": sc.Grid(4, 4, 1e-18)}, "Raise T"),
        ({"model": sc.HeatEquation(theta1=100), "initial": np.sin}, "lost to rounding"),
    ],
)
def test_bad_arguments_name_their_cause(model, arguments, message):
    with pytest.raises(sc.SpdeError, match=message):
        sc.simulate(**{"model": model, "grid": sc.Grid(4, 4), **arguments})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sc.Grid(1, 5), "M must be a whole number of at least 2"),
        (lambda: sc.Grid(5, 5, 0), "T must be greater than 0"),
        (lambda: sc.Grid(10**5, 10**5), "200,000,000"),
        (lambda: sc.Truncation(10**12 + 1), "1,000,000,000,000"),
        (lambda: sc.Replacement(0), "L must be"),
        (lambda: sc.Field([0, 1], [0, 1], [[0, 1], [np.inf, 0]]), r"values\[1, 0\] is inf"),
        (lambda: sc.Field([0, 0], [0, 1], np.eye(2)), "t must increase"),
        (lambda: sc.Field([0, 1, 2], [0, 1], np.eye(2)), "times down, positions across"),
    ],
)
def test_settings_check_themselves(make, message):
    with pytest.raises(sc.SpdeError, match=message):
        make()


def test_importing_the_library_loads_no_app():
    check = "import sys, spdecore; print([name for name in ('streamlit', 'plotly', 'pandas') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "[]"


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("scheme", [sc.Exact(), sc.Truncation(150), sc.Galerkin(300, "exponential")], ids=repr)
@pytest.mark.parametrize("first", [32, 40])
def test_a_short_circle_has_the_law_of_its_classes(initial, scheme, first):
    """The slowest of them is only just forgotten after N/8 steps."""
    N, classes = 96, slice(first, first + 4)
    law = gaussian_problem(sc.HeatEquation(), sc.Grid(48, N, N * 3.6 / (33 * np.pi) ** 2), scheme, initial).law
    source = law.source(classes)
    count = source.embedding.normals
    assert count < 1.3 * N
    loadings = source(
        BlockNoise(lambda _, shape: np.broadcast_to(np.eye(count)[:, None], shape).copy(), 0, classes, count)
    )
    i, j = np.ogrid[: N + 1, : N + 1]
    for row, c in enumerate(range(first, first + 4)):
        terms = zip(law.memory.weights[c], law.memory.coefficients[c], strict=True)
        gamma = sum(w * a ** np.arange(2 * N + 1) for w, a in terms) + law.white[c] * np.eye(1, 2 * N + 1)[0]
        expected = gamma[abs(i - j)] - (initial == "zero") * gamma[i + j]
        np.testing.assert_allclose(loadings[:, row].T @ loadings[:, row], expected, atol=1e-13 * gamma[0])


def test_short_circles_keep_the_noise_shared(model):
    grid = sc.Grid(200, 2000, 0.2)
    exact = sc.simulate(model, grid, seed=1).values
    wave = dataclasses.replace(sc.DampedWaveEquation.from_heat(model), eta2=1e-11)
    for each, scheme in [(model, sc.Replacement(9)), (dataclasses.replace(model, hurst=0.5000001), None), (wave, None)]:
        np.testing.assert_allclose(sc.simulate(each, grid, scheme, seed=1).values, exact, atol=1e-4)
