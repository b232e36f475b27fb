"""One Wiener path: its joint law, the schemes that it drives, and their errors."""

import itertools
import json
import math

import numpy as np
import pytest
from scipy.io import loadmat
from scipy.special import exprel

import spdecore as sc
from spdecore import plots
from spdecore.gaussian.steppings import STEPPINGS
from tests.support import dense
from tests.support.command import run
from tests.support.linear import UnitNormals, true_covariance
from tests.support.reference import shared_file

BOUNDARIES = ("dirichlet", "neumann", "periodic")
each_boundary = pytest.mark.parametrize("boundary", BOUNDARIES)


@pytest.fixture
def unit_paths(monkeypatch):
    """A path is linear in its normals, so the paths that each of them makes alone hold its whole law."""

    def paths(model, grid):
        def draw(rng):
            monkeypatch.setattr("spdecore.gaussian.wiener.drawing.stream", lambda *key: rng)
            return sc.wiener_path(model, grid, seed=1, workers=1)

        draw(silent := UnitNormals())
        return [draw(UnitNormals(hot)) for hot in range(silent.drawn)]

    return paths


def dense_joint_law(model, grid, K=6000):
    """The covariance of the increments, and that of the solution with them, by a sum over modes that fades out."""
    n, k, phase, amplitude = dense.axis_modes(model.box, K)
    x, h = np.linspace(0, model.box.length, grid.M + 1), grid.dt
    at_nodes = amplitude * np.cos(np.outer(x, k) + phase)
    primitives = amplitude * np.where(k > 0, np.sin(np.outer(x, k) + phase) / np.where(k > 0, k, 1), x[:, None])
    in_cells, rates = np.diff(primitives, axis=0), dense.rate(model, k)
    q = dense.intensity(model, k) * dense._fade(n / K)
    increments = np.kron(np.eye(grid.N), (in_cells * q * h) @ in_cells.T)
    cross = np.zeros((grid.N + 1, grid.M + 1, grid.N, grid.M))
    for step, time in itertools.combinations(range(grid.N + 1), 2):
        response = q * h * exprel(-rates * h) * np.exp(-rates * h * (time - step - 1))
        cross[time, :, step] = (at_nodes * response) @ in_cells.T
    return increments, cross.reshape(-1, grid.N * grid.M)


@each_boundary
@pytest.mark.parametrize(
    ("operator", "noise", "M"),
    [
        ({2: 0.05}, sc.WhiteNoise(0.7), 4),
        ({2: 0.5}, sc.WhiteNoise(0.7), 3),
        ({0: -0.5, 2: 0.1, 4: 0.001}, sc.MaternNoise(1.2, 0.3, 1.5), 4),
        ({1: 0.01}, sc.MaternNoise(1.2, 0.3, 1.5), 2),
    ],
    ids=["white", "odd M", "growing and coloured", "very many slow modes"],
)
def test_the_joint_law_of_the_increments_and_the_solution(boundary, operator, noise, M, unit_paths):
    model, grid = sc.LinearEquation(sc.Box(2.0, boundary), operator, noise), sc.Grid(M, 2, 0.3)
    paths = unit_paths(model, grid)
    increments = np.array([path.increments.ravel() for path in paths])
    solution = np.array([path.solution.values.ravel() for path in paths])
    of_increments, cross = dense_joint_law(model, grid)
    if isinstance(noise, sc.WhiteNoise):
        of_increments = 0.7 * grid.dt * 2.0 / M * np.eye(grid.N * M)
    np.testing.assert_allclose(increments.T @ increments, of_increments, atol=1e-9)
    np.testing.assert_allclose(solution.T @ increments, cross, atol=2e-7)
    expected = true_covariance(model, grid.t, paths[0].solution.x, "zero")
    np.testing.assert_allclose(solution.T @ solution, expected, atol=1e-9)


def mean_square_error(paths, draw, space):
    errors = np.array([draw(path)[-1] - path.solution.values[-1, ::space] for path in paths])
    distinct = errors[:, :-1] if paths[0].solution.ends == "periodic" else errors
    return (distinct**2).sum(axis=0).mean()


@each_boundary
@pytest.mark.parametrize("noise", [sc.WhiteNoise(0.7), sc.ConservedNoise(0.1), sc.SmoothNoise(1.0, 0.2)], ids=str)
def test_every_scheme_on_a_path_has_its_own_law_and_its_strong_error(boundary, noise, unit_paths):
    model, grid = sc.LinearEquation(sc.Box(4.0, boundary), {2: 0.1, 4: 0.01}, noise), sc.Grid(2, 2, 0.1)
    paths = unit_paths(model, sc.Grid(8, 4, 0.1))
    schemes = [sc.Exact(), sc.Truncation(4), sc.Galerkin(3, "exact"), sc.FiniteDifference(0.3, 2, refine=2)]
    schemes += [sc.Galerkin(4, stepping, 2) for stepping in list(STEPPINGS)[::3]]
    schemes += [sc.MethodOfLines("differences", stepping, 2, 2) for stepping in list(STEPPINGS)[1::3]]
    schemes += [sc.MethodOfLines("spectral", stepping, 1, 4) for stepping in ("implicit", "exact")]
    if not isinstance(noise, sc.WhiteNoise):
        schemes.append(sc.MethodOfLines("elements", "crank-nicolson", 1, 2))
    for scheme in schemes:
        fields = {id(path): sc.simulate(model, grid, scheme, path=path).values for path in paths}
        error = math.sqrt(mean_square_error(paths, lambda path, fields=fields: fields[id(path)], 4))
        assert error == pytest.approx(sc.strong_error(model, grid, scheme), abs=1e-9), scheme
        distinct = slice(-1) if boundary == "periodic" else slice(None)
        weak = sum(np.mean(fields[id(p)][-1, distinct] ** 2 - p.solution.values[-1, ::4][distinct] ** 2) for p in paths)
        assert weak == pytest.approx(sc.weak_error(model, grid, scheme), abs=1e-10), scheme


@each_boundary
def test_elements_near_their_strong_error_as_the_path_is_refined(boundary, unit_paths):
    model, grid, scheme = sc.HeatEquation(1.0, 0.05, boundary=boundary), sc.Grid(3, 2, 0.4), sc.FiniteElement(0.5)
    squares = []
    for parts in (8, 16):
        paths = unit_paths(model, sc.Grid(3 * parts, 2, 0.4))
        squares.append(mean_square_error(paths, lambda path: sc.simulate(model, grid, scheme, path=path).values, parts))
    # The sums over the path's cells are off by a term in 1/parts².
    assert (4 * squares[1] - squares[0]) / 3 == pytest.approx(sc.strong_error(model, grid, scheme) ** 2, rel=1e-3)
    coarse = sc.simulate(model, grid, scheme, path=paths[0].coarsen(space=8))
    assert "6.2% short" in coarse.meta["notes"][0]


def my_solver(increments, start, nu, length, dt):
    """Implicit Euler on the inner nodes, with each node's noise from the two half cells around it."""
    M = increments.shape[1] // 2
    dx, u = length / M, start[1:-1]
    system = np.eye(M - 1) + nu * dt / dx**2 * (2 * np.eye(M - 1) - np.eye(M - 1, k=1) - np.eye(M - 1, k=-1))
    for row in increments:
        u = np.linalg.solve(system, u + (row[1:-1:2] + row[2::2]) / dx)
    return np.pad(u, 1)


def test_a_solver_of_ones_own_has_the_strong_error():
    def start(x):
        return x * (2 - x) ** 2

    model, grid = sc.HeatEquation(0.3, 0.5, length=2.0), sc.Grid(8, 10, 0.5)
    squares = []
    for seed in range(300):
        fine = sc.wiener_path(model, sc.Grid(32, 40, 0.5), seed, start if seed < 3 else start(np.linspace(0, 2, 33)))
        path = fine.coarsen(space=2, time=4)
        mine = my_solver(path.increments, start(np.linspace(0, 2, 9)), 0.5, 2.0, grid.dt)
        squares.append(np.mean((mine - path.solution.values[-1, ::2]) ** 2))
        if seed < 6:
            for each in (path, fine):
                np.testing.assert_allclose(
                    sc.simulate(model, grid, sc.MethodOfLines(), path=each).values[-1], mine, atol=1e-12
                )
    expected = sc.strong_error(model, grid, sc.MethodOfLines(), start) ** 2
    assert abs(np.mean(squares) - expected) < 4 * np.std(squares) / math.sqrt(300)


def test_a_profile_adds_its_deterministic_error():
    model, grid = sc.HeatEquation(1e-20, 0.1), sc.Grid(4, 5)
    gap = (1 + 0.02 * math.pi**2) ** -5 - math.exp(-0.1 * math.pi**2)
    assert sc.strong_error(model, grid, sc.Galerkin(3), lambda x: np.sin(np.pi * x)) == pytest.approx(gap * 0.4**0.5)


@pytest.mark.parametrize("number", range(5))
def test_the_reference_values(number):
    case = json.loads(shared_file("reference/wiener-path.json").read_text())["cases"][number]
    noise, scheme = dict(case["noise"]), dict(case["scheme"])
    operator = {float(power): c for power, c in case["operator"].items()}
    model = sc.LinearEquation(sc.Box(**case["box"]), operator, getattr(sc, noise.pop("kind"))(**noise))
    error = sc.strong_error(model, sc.Grid(**case["grid"]), getattr(sc, scheme.pop("name"))(**scheme))
    assert error == pytest.approx(case["strong_error"], rel=1e-7)


@pytest.mark.parametrize(
    ("scheme", "against", "strong", "weak"),
    [
        (sc.Galerkin(10**9, "implicit", 64), "step", 1 / 4, 1 / 2),
        (sc.Galerkin(10**9, "exponential", 64), "step", 1 / 4, 1 / 2),
        (sc.Truncation(64), "K", 1 / 2, 1),
        (sc.MethodOfLines("spectral", "exact"), "mesh", 1 / 2, 1),
        (sc.MethodOfLines("differences", "implicit", 10**15), "mesh", 1 / 2, None),
        (sc.MethodOfLines("elements", "implicit", 256), "both", 1 / 2, 1),
    ],
    ids=str,
)
def test_the_orders_under_white_noise(scheme, against, strong, weak):
    for error, order in (("strong", strong), ("weak", weak)):
        if order is not None:
            figure = plots.convergence_curves(sc.HeatEquation(), sc.Grid(16, 4, 0.25), scheme, against, error)
            assert figure.layout.meta["orders"][0] == pytest.approx(order, abs=0.005)
            assert figure.data[-1].name == f"textbook: order {order:.3g}"


def test_a_smoother_noise_raises_the_order_and_truncation_has_its_true_error():
    smoother = sc.LinearEquation(noise=sc.PowerNoise(1.0, 0.5))
    figure = plots.convergence_curves(smoother, sc.Grid(16, 4, 0.25), sc.Galerkin(10**9, "implicit", 256))
    assert figure.layout.meta["orders"][0] == pytest.approx(0.5, abs=0.005)
    # The modes beyond K hold the variance σ²/(2θ₂π²K), at the 9 inner nodes of 11.
    error = sc.strong_error(sc.HeatEquation(0.1, 0.5), sc.Grid(10, 5000), sc.Truncation(1000))
    assert error == pytest.approx(math.sqrt(0.1 / (math.pi**2 * 1000) * 9 / 11), rel=1e-3)


def test_a_reaction_on_a_path_closes_in_on_the_finest_run():
    model = sc.ReactionDiffusionEquation(sc.HeatEquation(1.0, 0.05), (0, 4, 0, -4))
    path, grid = sc.wiener_path(model, sc.Grid(64, 2048), 1, lambda x: np.sin(np.pi * x)), sc.Grid(8, 4)
    finest = sc.simulate(model, grid, path=path)
    assert (finest.meta["scheme"]["refine"], finest.meta["scheme"]["substeps"], finest.meta["initial"]) == (
        8,
        512,
        "profile",
    )
    errors = [
        np.abs(sc.simulate(model, grid, sc.Splitting(8, n), path=path).values - finest.values).max() for n in (16, 256)
    ]
    assert errors[1] < errors[0] / 4
    unreacting = sc.simulate(sc.ReactionDiffusionEquation(model.linear), grid, sc.Splitting(2, 2), path=path)
    np.testing.assert_allclose(unreacting.values, path.solution.values[::512, ::8], atol=1e-12)


def test_a_path_does_not_depend_on_the_workers_and_serves_a_shorter_run():
    model, grid = sc.HeatEquation(theta2=0.01, boundary="periodic"), sc.Grid(64, 4000)
    path, again = (sc.wiener_path(model, grid, 5, workers=workers) for workers in (1, 3))
    assert np.array_equal(path.increments, again.increments) and np.array_equal(
        path.solution.values, again.solution.values
    )
    assert abs(np.mean(path.increments**2) * 64 * 4000 - 1) < 4 * math.sqrt(2 / path.increments.size)
    whole, half = (
        sc.simulate(model, each, sc.MethodOfLines(), path=path) for each in (sc.Grid(16, 10), sc.Grid(16, 5, 0.5))
    )
    np.testing.assert_allclose(half.values, whole.values[:6], atol=1e-12)


def test_the_command_writes_a_path_that_loads_back_and_that_other_programs_open(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = "--model linear --boundary neumann --operator 2:0.5"
    run(f"spdecore path {options} --grid 8x6 --initial sine --seed 3 --out p.npz --out p.mat --out p.csv")
    model = sc.LinearEquation(sc.Box(boundary="neumann"), {2: 0.5})
    path, loaded = sc.wiener_path(model, sc.Grid(8, 6), 3, lambda x: np.sin(np.pi * x)), sc.read_path("p.npz")
    for scheme in (sc.Exact(), sc.Truncation(5), sc.Galerkin(8), sc.MethodOfLines()):
        fields = [sc.simulate(model, sc.Grid(4, 3), scheme, path=each) for each in (path, loaded)]
        assert np.array_equal(fields[0].values, fields[1].values) and fields[0].meta == fields[1].meta
    run(f"spdecore simulate {options} --grid 4x3 --scheme method-of-lines --path p.npz --out f.npz")
    assert np.array_equal(sc.read_field("f.npz").values, fields[0].values)
    assert np.array_equal(sc.read_field("p.npz").values, path.solution.values)
    for name, expected in (("increments", path.increments), ("solution", path.solution.values)):
        assert np.array_equal(np.loadtxt(f"p-{name}.csv", delimiter=",", skiprows=1)[:, 1:], expected)
        assert np.array_equal(loadmat("p.mat")[name.replace("solution", "values")], expected)
    whole = (tmp_path / "p.npz").read_bytes()
    (tmp_path / "cut.npz").write_bytes(whole[: len(whole) // 2])
    for name, message in (("cut.npz", "not a whole NPZ"), ("f.npz", "no Wiener path"), ("none.npz", "Cannot read")):
        with pytest.raises(sc.DataError, match=message):
            sc.read_path(name)


HEAT, GRID = sc.HeatEquation(), sc.Grid(8, 12)
PATH = sc.wiener_path(HEAT, GRID, seed=1)


@pytest.mark.parametrize(
    ("grid", "scheme"),
    [
        (sc.Grid(3, 12), None),
        (sc.Grid(8, 5), None),
        (sc.Grid(8, 12, 2.0), None),
        (GRID, sc.Truncation(8)),
        (GRID, sc.MethodOfLines()),
        (sc.Grid(4, 4), sc.MethodOfLines("spectral", "rk4", 400, 3)),
    ],
    ids=str,
)
def test_a_path_that_cannot_serve_names_a_grid_that_can(grid, scheme):
    with pytest.raises(sc.ParameterError, match="would do") as refusal:
        sc.simulate(HEAT, grid, scheme, path=PATH)
    better = eval("sc." + str(refusal.value).split("A path on ")[1].removesuffix(" would do."))
    assert sc.simulate(HEAT, grid, scheme, path=sc.wiener_path(HEAT, better, seed=1)).values.any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.simulate(sc.HeatEquation(2.0), GRID, path=PATH), "another model"),
        (lambda: sc.simulate(sc.KPZEquation(), GRID, path=PATH), "another model"),
        (lambda: sc.simulate(HEAT, GRID, seed=1, path=PATH), "seed or a path, not both"),
        (lambda: sc.simulate(HEAT, GRID, None, "stationary", path=PATH), "the path's start"),
        (lambda: sc.simulate(HEAT, GRID, sc.Replacement(1), path=PATH), "a law and not a solution"),
        (lambda: sc.simulate(sc.ReactionDiffusionEquation(HEAT, noise="multiplicative"), GRID, path=PATH), "additive"),
        (lambda: sc.strong_error(HEAT, GRID, sc.Replacement(1)), "no strong error"),
        (lambda: sc.strong_error(HEAT, GRID, sc.MethodOfLines(stepping="explicit")), "unstable"),
        (lambda: sc.wiener_path(HEAT, GRID, initial="stationary"), "belongs to no path"),
        (lambda: sc.wiener_path(sc.HeatEquation(theta1=1), GRID), "theta1 = 0"),
        (lambda: sc.wiener_path(sc.SquareHeatEquation(), GRID), "one space dimension"),
        (lambda: sc.weak_error(sc.LinearEquation(noise=sc.ConservedNoise()), GRID, sc.Truncation(3)), "point values"),
        (
            lambda: sc.wiener_path(sc.LinearEquation(sc.Box(), {4: 1}, sc.ConservedNoise()), GRID).increments,
            "no increments",
        ),
        (lambda: PATH.coarsen(time=5), "must divide.*1, 2, 3, 4, 6, 12"),
        (lambda: plots.convergence_curves(HEAT, GRID, sc.Truncation(3), "mesh"), "Use against='K'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()
