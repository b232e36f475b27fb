import numpy as np
import pytest

import spdecore as sc
from spdecore.noise import fractional, karhunen_loeve, white
from tests.support.linear import assert_close_to_rounding, mean_and_covariance

ANGLES = np.concatenate([np.linspace(-1, 7, 23), [0, np.pi, 2 * np.pi]])


@pytest.fixture
def covariance_of(monkeypatch):
    """The exact covariance of a call that takes its normals from a module's `stream`."""

    def law(module, call):
        def sample(rng):
            monkeypatch.setattr(module, "stream", lambda *_: rng)
            return call()

        mean, covariance = mean_and_covariance(sample)
        assert not mean.any()
        return covariance

    return law


@pytest.mark.parametrize("n", [2, 4, 10])
@pytest.mark.parametrize("interpolation", white.INTERPOLATIONS)
def test_white_noise_has_its_covariance(covariance_of, n, interpolation):
    actual = covariance_of(white, lambda: sc.white_noise(n, ANGLES, interpolation))
    assert_close_to_rounding(actual, sc.white_noise_covariance(n, ANGLES[:, None], ANGLES, interpolation))


def test_the_interpolations_pass_through_the_same_independent_values():
    points = 2 * np.pi * np.arange(12) / 12
    values = sc.white_noise(12, points, "step", seed=3)
    for interpolation in white.INTERPOLATIONS:
        assert_close_to_rounding(sc.white_noise(12, points, interpolation, seed=3), values)
        assert_close_to_rounding(sc.white_noise_covariance(12, points[:, None], points, interpolation), 12 * np.eye(12))
    assert_close_to_rounding(
        sc.white_noise(12, ANGLES, "linear", seed=3), np.interp(ANGLES, points, values, period=2 * np.pi)
    )


@pytest.mark.parametrize("interpolation", white.INTERPOLATIONS)
def test_the_covariance_tends_to_two_pi_times_a_delta(interpolation):
    n, x = 1024, 2 * np.pi * (np.arange(8192) + 0.5) / 8192
    smoothed = np.mean(sc.white_noise_covariance(n, x, 1.0, interpolation) * np.exp(np.sin(x)))
    # The kernel reaches half a cell, π/n, on average, and the test function's slope is under 1.5.
    assert smoothed == pytest.approx(np.exp(np.sin(1.0)), abs=1.5 * np.pi / n)


def test_the_spectral_mean_square_is_n_less_a_half():
    x = 2 * np.pi * np.arange(64) / 64
    assert sc.white_noise_covariance(16, x, x).mean() == pytest.approx(15.5)


@pytest.mark.parametrize("N", [1, 2, 13, 64])
@pytest.mark.parametrize("H", [0.02, 0.25, 0.5, 0.8, 0.999])
def test_fractional_motion_has_its_covariance(covariance_of, H, N):
    t = np.linspace(0, 3, N + 1)
    expected = (np.add.outer(t ** (2 * H), t ** (2 * H)) - np.abs(t[:, None] - t) ** (2 * H)) / 2
    assert_close_to_rounding(covariance_of(fractional, lambda: sc.fractional_motion(H, N, 3)), expected)
    assert_close_to_rounding(sc.bifractional_covariance(H, 1, t[:, None], t), expected)


@pytest.mark.parametrize(("H", "K"), [(0.5, 0.5), (0.9, 0.1), (0.05, 1), (1 - 1e-15, 1)])
def test_bifractional_motion_has_its_covariance(covariance_of, H, K):
    t = np.linspace(0, 3, 41)
    actual = covariance_of(fractional, lambda: sc.bifractional_motion(H, K, 40, 3))
    assert_close_to_rounding(actual, sc.bifractional_covariance(H, K, t[:, None], t))


def test_the_line_at_one_position_is_a_bifractional_motion():
    t = np.linspace(0, 2, 9)
    heat = sc.LineHeatEquation(diffusivity=0.7, sigma2=3).covariance(t[:, None], 0, t, 0)
    assert_close_to_rounding(heat, 3 / np.sqrt(2 * np.pi * 0.7) * sc.bifractional_covariance(0.5, 0.5, t[:, None], t))


def partial_covariance(terms, N, T):
    omega = (np.arange(1, terms + 1) - 0.5) * np.pi / T
    functions = np.sqrt(2 / T) * np.sin(np.outer(np.linspace(0, T, N + 1), omega)) / omega
    return functions @ functions.T


@pytest.mark.parametrize(("terms", "N"), [(1, 1), (3, 1), (4, 9), (9, 9), (10, 9), (400, 7)])
def test_the_motion_is_the_partial_sum_and_nears_brownian_motion(covariance_of, terms, N):
    actual = covariance_of(karhunen_loeve, lambda: sc.karhunen_loeve_motion(terms, N, 2))
    assert_close_to_rounding(actual, partial_covariance(terms, N, 2))
    t = np.linspace(0, 2, N + 1)
    assert np.abs(actual - np.minimum.outer(t, t)).max() <= 2 * 2 / (np.pi**2 * terms)  # the rest of the series


@pytest.mark.parametrize(("M", "N"), [(3, 8), (8, 3)])
def test_the_sheet_is_the_product_of_two_partial_sums(covariance_of, M, N):
    actual = covariance_of(karhunen_loeve, lambda: sc.karhunen_loeve_sheet(7, sc.Grid(M, N, 2)).values)
    assert_close_to_rounding(actual, np.kron(partial_covariance(7, N, 2), partial_covariance(7, M, 1)))


def test_more_terms_refine_the_same_path():
    t = np.linspace(0, 1, 41)
    earlier = np.sin(np.outer(t, (np.arange(5) + 0.5) * np.pi))
    project = earlier @ np.linalg.solve(earlier[1:].T @ earlier[1:] - np.outer(earlier[-1], earlier[-1]) / 2, earlier.T)
    project[:, -1] /= 2  # the trapezoid rule, under which the terms are orthogonal
    few, many = (sc.karhunen_loeve_motion(terms, 40, seed=2) for terms in (5, 30))
    assert_close_to_rounding(project @ many, few)
    few, many = (sc.karhunen_loeve_sheet(terms, sc.Grid(40, 40), seed=2).values for terms in (5, 30))
    assert_close_to_rounding(project @ many @ project.T, few)


def test_the_sheet_does_not_depend_on_the_grid():
    tall, wide = (sc.karhunen_loeve_sheet(9, grid, seed=2).values for grid in (sc.Grid(4, 8), sc.Grid(8, 4)))
    assert_close_to_rounding(tall[::2], wide[:, ::2])


def test_the_share_of_the_variance():
    assert karhunen_loeve.variance_share(1) == pytest.approx(8 / np.pi**2)
    assert karhunen_loeve.variance_share(10_000, dimensions=2) == pytest.approx(1 - 4 / (np.pi**2 * 10_000))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sc.white_noise(7, 0.0), "n must be even, such as 6 or 8"),
        (lambda: sc.white_noise(8, np.nan), "x must be finite"),
        (lambda: sc.white_noise_covariance(8, 0, 0, "cubic"), "'spectral', 'linear', 'step'"),
        (lambda: sc.fractional_motion(1, 10), "H must lie strictly between 0 and 1"),
        (lambda: sc.fractional_motion(0.5, 10**9), "above the limit"),
        (lambda: sc.bifractional_motion(0.5, 0, 10), "K must be above 0"),
        (lambda: sc.bifractional_motion(0.5, 0.5, 10**5), "above the limit of 3,000"),
        (lambda: sc.bifractional_covariance(0.5, 0.5, -1, 1), "t must lie between 0"),
        (lambda: sc.karhunen_loeve_motion(0, 10), "terms must be a whole number"),
        (lambda: sc.karhunen_loeve_sheet(3, 10), "grid must be like"),
    ],
)
def test_bad_input_is_refused_by_name(call, cause):
    with pytest.raises(sc.SpdeError, match=cause):
        call()
