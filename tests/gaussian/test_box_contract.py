"""One contract for every boundary, dimension, noise, observation and scheme of a linear equation.

The sampler's exact law is held to dense matrices, and the exact theory to the same matrices.
"""

import dataclasses
import itertools
import json

import numpy as np
import pytest

import spdecore as sc
from spdecore.gaussian.steppings import STEPPINGS
from tests.support import dense
from tests.support.linear import sampler_law
from tests.support.reference import shared_file

BOUNDARIES = ("dirichlet", "neumann", "periodic")
NOISES = [
    sc.WhiteNoise(0.7),
    sc.ConservedNoise(0.4),
    sc.MaternNoise(1.3, 0.6, 0.5),
    sc.PowerNoise(0.9, 0.5),
    sc.SmoothNoise(1.1, 0.4),
]
OPERATOR = {2: 0.02, 4: 0.003}
STEPS = list(itertools.product(("spectral", "differences", "elements"), STEPPINGS))


def settings():
    """Every box, noise and observation. The grid, the start and the scheme's details take turns among them."""
    for turn, (boundary, dim, noise, observe) in enumerate(
        itertools.product(BOUNDARIES, (1, 2), NOISES, ("points", "averages"))
    ):
        model = sc.LinearEquation(sc.Box(3.0, boundary, dim), OPERATOR, noise)
        grid = sc.Grid(
            (4, 5, 3)[turn % 3] if dim == 1 else 3 + turn // 2 % 2, 3 if dim == 1 else 2, 0.6, observe=observe
        )
        initial = ("zero", "stationary")[turn // 3 % 2]
        yield pytest.param(model, grid, initial, turn, id=f"{boundary}-{dim}-{type(noise).__name__}-{observe}")


each_setting = pytest.mark.parametrize(("model", "grid", "initial", "turn"), list(settings()))


def profile(*x):
    return 1 + np.sin(1.3 * x[0]) * (x[-1] - 0.4) ** 2


def check(model, grid, scheme, initial, covariance, mean=0.0, tolerance=1e-10):
    drawn_mean, drawn = sampler_law(model, grid, scheme, initial)
    np.testing.assert_allclose(drawn, covariance, rtol=0, atol=tolerance * np.abs(covariance).max())
    np.testing.assert_allclose(drawn_mean, mean, rtol=0, atol=tolerance * max(np.abs(mean).max(), 1))
    check_theory(model, grid, scheme, initial, drawn_mean, drawn)


def check_theory(model, grid, scheme, initial, mean, covariance):
    """Every statistic is a quadratic form, so its mean is its sum over the columns of a root of the second moment."""
    field = sc.simulate(model, grid, scheme, initial, seed=1)
    variances, directions = np.linalg.eigh(covariance)
    sizeable = variances > 1e-14 * variances.max()
    columns = [mean, *(directions[:, sizeable] * np.sqrt(variances[sizeable])).T]
    fields = [
        dataclasses.replace(field, values=closed(column.reshape(field.values.shape), field)) for column in columns
    ]
    scale = np.abs(covariance).max() + np.abs(mean).max() ** 2
    widths = sum(sc.width(each) ** 2 for each in fields)
    np.testing.assert_allclose(sc.expected_width(model, grid, scheme, initial) ** 2, widths, atol=1e-10 * scale)
    structure = sum(sc.structure_factor(each).values for each in fields)
    expected = sc.expected_structure_factor(model, grid, scheme, initial).values
    np.testing.assert_allclose(expected, structure, atol=1e-9 * structure.max())
    theory, kappa = sc.qv_theory(model, grid, scheme, initial), getattr(model, "kappa", 0.0)
    assert theory.temporal.mean == pytest.approx(sum(sc.temporal_qv(each, kappa) for each in fields), rel=1e-8)
    if field.values.ndim == 2:
        assert theory.spatial.mean == pytest.approx(sum(sc.spatial_qv(each, kappa) for each in fields), rel=1e-8)


def closed(values, field):
    """Rounding must not part the two ends of a ring."""
    if field.ends == "periodic" and "observe" not in field.meta:
        values = values.copy()
        values[:, -1] = values[:, 0]
        values[..., -1] = values[..., 0]
    return values


@each_setting
def test_the_exact_law_and_replacement(model, grid, initial, turn):
    if grid.observe == "points" and model.holder_exponents[1] <= 0:
        with pytest.raises(sc.ParameterError, match=r"no point values.*averages.*Truncation"):
            sc.simulate(model, grid)
        return
    # Four finite sums reach only so far towards the whole one in two dimensions.
    tolerance = 1e-9 if model.box.dim == 1 else 1e-6
    if turn % 4 < 2 or model.box.dim == 1:
        check(model, grid, sc.Exact(), initial, dense.whole_series_covariance(model, grid, initial), 0, tolerance)
    if turn % 4 >= 2:
        remembered = (grid.M + 1) // 2 - 1 if model.box.boundary == "periodic" else grid.M - 1
        covariance = dense.whole_series_covariance(model, grid, initial, remembered)
        check(model, grid, sc.Replacement(1), initial, covariance, 0, tolerance)


@each_setting
def test_truncation_and_galerkin(model, grid, initial, turn):
    K = (2, 7, 23, 450 if model.box.dim == 1 else 40)[turn // 2 % 4]
    check(model, grid, sc.Truncation(K), initial, dense.series_covariance(model, grid, K, initial))
    stepping = list(STEPPINGS)[turn % len(STEPPINGS)]
    K, substeps = (2, 25) if np.isfinite(STEPPINGS[stepping].limit) else (K, 1 + turn % 3)
    covariance = dense.series_covariance(model, grid, K, initial, stepping, substeps)
    check(model, grid, sc.Galerkin(K, stepping, substeps), initial, covariance)


@each_setting
def test_the_method_of_lines(model, grid, initial, turn):
    for (space, stepping), start in zip(STEPS[turn % 11 :: 11], (initial, profile, initial), strict=True):
        explicit = np.isfinite(STEPPINGS[stepping].limit)
        refine = 1 if explicit else (1, 2, 3 if model.box.dim == 1 else 2)[turn % 3]
        scheme = sc.MethodOfLines(space, stepping, 7 if explicit else 1 + turn % 2, refine)
        mean, covariance = dense.mesh_law(model, grid, scheme, start)
        # A function is read off a fine sample of it, by straight lines where the mesh's sites fall between.
        check(model, grid, scheme, start, covariance, mean, 1e-9 if start != profile or model.box.dim == 1 else 1e-4)


@pytest.mark.parametrize("observe", ["points", "averages"])
@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_growing_and_neutral_modes_from_a_profile(boundary, dim, observe):
    """Under 0.64 − 2k² + k⁴ on this box, the modes at k = 0.63 and 1.26 are neutral, and those between grow."""
    box = sc.Box(np.pi * np.sqrt(10), boundary, dim)
    model, grid = sc.LinearEquation(box, {0: 0.64, 2: -2, 4: 1}), sc.Grid(3, 3 if dim == 1 else 2, 4.0, observe=observe)
    _, k, shapes = dense.modes(box, grid, 6)
    coefficients = np.cos(np.arange(k.size))
    _, along, phase, amplitude = dense.axis_modes(box, 6)

    def start(*x):
        waves = [amplitude * np.cos(each[..., None] * along + phase) for each in x]
        if dim == 1:
            return waves[0] @ coefficients
        return np.sum(waves[0] @ coefficients.reshape(along.size, -1) * waves[1], axis=-1)

    mean = (np.exp(-np.outer(grid.t, dense.rate(model, k))) * coefficients) @ shapes.T
    check(model, grid, sc.Truncation(12), start, dense.series_covariance(model, grid, 12, "zero"), mean.ravel(), 1e-9)
    if dim == 1:
        check(model, grid, None, start, dense.whole_series_covariance(model, grid, "zero"), mean.ravel(), 1e-9)


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("ratio", [0.5, 0.7])
def test_an_unstable_step_is_taken_only_when_asked(boundary, ratio):
    model, grid = sc.LinearEquation(sc.Box(6.0, boundary)), sc.Grid(6, 5, 5 * ratio)
    scheme = sc.MethodOfLines(stepping="explicit", allow_unstable=ratio > 0.5)
    check(model, grid, scheme, profile, *dense.mesh_law(model, grid, scheme, profile)[::-1], 1e-9)
    if ratio > 0.5:
        with pytest.raises(sc.ParameterError, match=r"unstable.*substeps ≥ 2.*allow_unstable=True"):
            sc.simulate(model, grid, sc.MethodOfLines(stepping="explicit"))


@pytest.mark.parametrize(
    ("model", "initial"),
    [
        (sc.HeatEquation(0.3, 0.4, 0.5, -0.2, length=2.5), profile),
        (sc.HeatEquation(0.3, 0.4, boundary="neumann", length=2.5), "stationary"),
        (sc.HeatEquation(0.3, 0.4, hurst=0.7, length=0.5), "zero"),
        (sc.PeriodicHeatEquation(), "stationary"),
        (sc.SquareHeatEquation(theta1=(0.5, -1.0)), profile),
    ],
    ids=lambda value: getattr(value, "__name__", str(value)),
)
def test_the_named_cases_have_the_same_theory(model, initial):
    grid = sc.Grid(4, 3, 0.2)
    check_theory(model, grid, None, initial, *sampler_law(model, grid, None, initial))


@pytest.mark.parametrize("initial", ["zero", "stationary", profile], ids=["zero", "stationary", "profile"])
@pytest.mark.parametrize(
    "operator", [{0: 0.64, 2: -2, 4: 1}, {2: 0.3}, {1.5: 0.2}], ids=["growing", "heat", "fractional"]
)
def test_the_variations_have_the_variance_of_the_dense_law(operator, initial):
    model, grid = sc.LinearEquation(sc.Box(np.pi * np.sqrt(10), "neumann"), operator), sc.Grid(3, 4, 2.0)
    if initial == "stationary" and 0 in operator:
        with pytest.raises(sc.ParameterError, match=r"no stationary start.*grows"):
            sc.qv_theory(model, grid, None, initial)
        return
    mean, covariance = sampler_law(model, grid, None, initial)
    in_time, in_space = model.holder_exponents
    shares = np.array([0.5, 1, 1, 0.5]) / (4 * grid.N * grid.dt ** (2 * in_time))
    temporal = np.kron(np.diff(np.eye(5), axis=0), np.diag(np.sqrt(shares)))
    spatial = np.kron(np.eye(4, 5), np.diff(np.eye(4), axis=0)) / np.sqrt(12 * (model.box.length / 3) ** (2 * in_space))
    theory = sc.qv_theory(model, grid, None, initial)
    for moments, root in ((theory.temporal, temporal), (theory.spatial, spatial)):
        inner, centre = root @ covariance @ root.T, root @ mean
        assert moments.variance == pytest.approx(2 * np.sum(inner**2) + 4 * centre @ inner @ centre, rel=1e-9)


@pytest.mark.parametrize("number", range(8))
def test_the_reference_values(number):
    case = json.loads(shared_file("reference/linear-box.json").read_text())["cases"][number]
    noise = dict(case["noise"])
    operator = {float(power): c for power, c in case["operator"].items()}
    model = sc.LinearEquation(sc.Box(**case["box"]), operator, getattr(sc, noise.pop("kind"))(**noise))
    grid, initial, dim = sc.Grid(**case["grid"]), case["initial"], model.box.dim
    field = sc.simulate(model, grid, None, initial, seed=1)
    covariance = sampler_law(model, grid, None, initial)[1]
    index = np.arange(field.values.size).reshape(field.values.shape)
    here, neighbour, before = index[(-1, *[1] * dim)], index[(-1, 2, *[1] * (dim - 1))], index[(-2, *[1] * dim)]
    found = covariance[here, [here, neighbour, before]]
    expected = [case["variance"], case["neighbour"], case["one_step"]]
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    distinct = index[(slice(None), *[slice(grid.M if field.ends == "periodic" else None)] * dim)]
    last, previous = distinct[-1].ravel(), distinct[-2].ravel()
    increments = covariance[last, last] + covariance[previous, previous] - 2 * covariance[last, previous]
    assert increments.mean() == pytest.approx(case["squared_increment"], rel=1e-6)
    assert sc.expected_width(model, grid, None, initial)[-1] == pytest.approx(case["width"], rel=1e-6)
    if grid.observe == "points":
        x, y = field.x[1], field.x[[1, 2, 1]]
        places = (x, y) if dim == 1 else ((x, x), (y, x))
        closed_form = model.covariance(grid.T, places[0], grid.t[[-1, -1, -2]], places[1], initial)
        np.testing.assert_allclose(closed_form, expected, rtol=1e-6)
