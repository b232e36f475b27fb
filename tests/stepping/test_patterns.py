"""Reactions on any linear equation: two dimensions, conserved reactions, growing modes and renormalisation."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import spdecore as sc
from spdecore.analysis.domains import domain_size
from spdecore.gaussian.stream import Stream
from spdecore.simulation import gaussian_problem
from spdecore.stepping.job import mesh_of
from spdecore.stepping.sampler import sample_in_parts
from tests.support.linear import mean_and_covariance, true_covariance

CUBIC = (0, 1, 0, -1)


def cahn_hilliard(side, boundary="periodic", dim=2):
    linear = sc.LinearEquation(sc.Box(side, boundary, dim), {4: 1}, sc.ConservedNoise(0.02))
    return sc.ReactionDiffusionEquation(linear, CUBIC, conserved=True)


def phi4(renormalise=None, side=32, sigma2=1.0):
    linear = sc.LinearEquation(sc.Box(side, "periodic", 2), {2: 1}, sc.WhiteNoise(sigma2))
    return sc.ReactionDiffusionEquation(linear, CUBIC, renormalise=renormalise)


@pytest.mark.parametrize("boundary", ["dirichlet", "periodic"])
@pytest.mark.parametrize("step", [3e-2, 1e-3], ids=["the filter", "the moving average"])
def test_the_streamed_linear_part_has_the_true_law(boundary, step, monkeypatch):
    monkeypatch.setattr("spdecore.gaussian.stream._MOST_REACH", 20)
    model = sc.HeatEquation(0.7, 0.5, boundary=boundary)
    problem = gaussian_problem(model, sc.Grid(3, 1, step), None, "zero")
    lattice = problem.domain.lattice

    def draw(rng):
        stream = Stream(problem.law, None, [rng])
        assert (stream._average is None) == (step > 0.01)
        return lattice.field_of(np.concatenate([stream.take(count)[:, 0] for count in (1, 4, 10)]))

    expected = true_covariance(model, step * np.arange(15), lattice.axis.x, "zero")
    np.testing.assert_allclose(mean_and_covariance(draw)[1], expected, atol=1e-11 * expected.max())


def test_the_moving_average_keeps_its_law_across_its_blocks(monkeypatch):
    monkeypatch.setattr("spdecore.gaussian.stream._MOST_REACH", 1)
    model = sc.HeatEquation(0.7, 0.5)
    problem = gaussian_problem(model, sc.Grid(2, 1, 4e-3), None, "zero")
    covariance = mean_and_covariance(lambda rng: Stream(problem.law, None, [rng]).take(70))[1]
    expected = true_covariance(model, 4e-3 * np.arange(70), np.array([0.5]), "zero") / 2
    np.testing.assert_allclose(covariance, expected, atol=1e-11 * expected.max())


@pytest.mark.parametrize(
    ("linear", "observe", "scheme"),
    [
        (sc.LinearEquation(sc.Box(4, "neumann", 2), {4: 1}), "points", None),
        (sc.LinearEquation(sc.Box(4, "dirichlet", 2), {4: 1}), "averages", None),
        (sc.LinearEquation(sc.Box(9, "periodic"), {0: -0.3, 2: 1}), "points", None),
        (sc.LinearEquation(sc.Box(4, "periodic", 2)), "points", sc.MethodOfLines("spectral", "exact", refine=2)),
    ],
    ids=["points", "averages", "growing", "the mesh's modes"],
)
def test_a_zero_reaction_gives_the_linear_law(linear, observe, scheme):
    model, grid = sc.ReactionDiffusionEquation(linear, lambda u: 0 * u), sc.Grid(4, 3, 3.0, observe=observe)
    found = np.array(
        sc.replicate(lambda field: sc.structure_factor(field).values, model, grid, sc.Splitting(2, 5), 600, seed=1)
    )
    expected = sc.expected_structure_factor(linear, grid, scheme)
    assert (np.abs(found.mean(axis=0) - expected.values) <= 4.5 * found.std(axis=0) / math.sqrt(600)).all()


@pytest.mark.parametrize("conserved", [False, True])
def test_without_noise_it_solves_the_equation_in_the_plane(conserved):
    """Against a Runge-Kutta solver. The linear part grows, and would reach e^40 by itself."""
    M, side, T = 16, 4 * math.pi, 80.0
    operator = {2: -1.4, 4: 1} if conserved else {0: 0.5, 2: -2, 4: 1}
    linear = sc.LinearEquation(sc.Box(side, "periodic", 2), operator, lambda k: 1e-40 * (k < 2))
    model = sc.ReactionDiffusionEquation(linear, (0, 0, 0, -1), conserved=conserved)

    def start(x1, x2):
        return 0.5 * np.cos(x1) + 0.1 * np.sin(x1 + x2)

    x, k = np.arange(M) * side / M, np.fft.fftfreq(M, side / M / math.tau)
    squares = np.add.outer(k**2, k**2)
    rates = sum(c * squares ** (p / 2) for p, c in operator.items())

    def slope(_, u):
        u = u.reshape(M, M)
        return np.fft.ifft2(-rates * np.fft.fft2(u) - (squares if conserved else 1) * np.fft.fft2(u**3)).real.ravel()

    field = sc.simulate(model, sc.Grid(M, 2, T), sc.Splitting(1, 2000), start, seed=1)
    expected = solve_ivp(slope, (0, T), start(x[:, None], x).ravel(), "LSODA", field.t, rtol=1e-7, atol=1e-9).y.T
    np.testing.assert_allclose(field.values[:, :-1, :-1].reshape(3, -1), expected, atol=5e-3)


@pytest.mark.parametrize(
    ("model", "observe"),
    [(cahn_hilliard(24), "points"), (cahn_hilliard(24, "neumann"), "averages"), (cahn_hilliard(24, dim=1), "averages")],
)
def test_a_conserved_reaction_keeps_the_mean_to_rounding(model, observe):
    grid = sc.Grid(24, 5, 40.0, observe=observe)
    field = sc.simulate(model, grid, None, np.full((grid._side,) * model.linear.box.dim, 0.1), seed=1)
    constant = sc.mode_coefficients(field).values[:, 0] / 24 ** (model.linear.box.dim / 2)
    np.testing.assert_allclose(constant, 0.1, rtol=0, atol=1e-14)
    assert sc.width(field)[-1] > 0.5


def test_renormalising_is_the_reaction_with_hermites_polynomials():
    k = math.tau / 4 * np.hypot.outer(*[np.array([0, 1, -1, 2])] * 2)
    c = np.sum(1 / (2 * k[k > math.pi / 2 + 1e-9] ** 2)) / 16
    linear = phi4(side=4).linear
    ordered = sc.ReactionDiffusionEquation(linear, (0.2, 1, 0.5, -1, 0, -0.1), renormalise=math.pi / 2)
    by_hand = sc.ReactionDiffusionEquation(
        linear,
        lambda u: 0.2 + u + 0.5 * (u**2 - c) - (u**3 - 3 * c * u) - 0.1 * (u**5 - 10 * c * u**3 + 15 * c * c * u),
    )
    fields = [sc.simulate(model, sc.Grid(4, 3), sc.Splitting(1, 20), seed=1).values for model in (ordered, by_hand)]
    np.testing.assert_allclose(*fields, atol=1e-12)


@pytest.mark.parametrize(
    ("M", "renormalise", "mean"),
    [
        (32, None, 0.85),
        (32, math.pi, 0.87),
        pytest.param(128, None, 0.56, marks=pytest.mark.long),
        pytest.param(128, math.pi, 0.88, marks=pytest.mark.long),
    ],
)
def test_the_mesh_decides_unless_the_reaction_is_renormalised(M, renormalise, mean):
    def late_mean(field):
        return field.values[9:, :-1, :-1].mean()

    means = sc.replicate(late_mean, phi4(renormalise), sc.Grid(M, 24, 24), sc.Splitting(1, 100), 4, lambda *x: 1, 1)
    own_error = 0.02 if mean == 0.56 else 0.005  # as the quoted value is given
    assert abs(np.mean(means) - mean) < 4 * math.hypot(np.std(means, ddof=1) / 2, own_error)


@pytest.mark.long
def test_cahn_hilliard_coarsens_like_the_cube_root_of_time():
    def exponent(field):
        return np.polyfit(np.log(field.t[1:]), np.log(domain_size(field)[1:]), 1)[0]

    exponents = sc.replicate(exponent, cahn_hilliard(128), sc.Grid(128, 8, 2000), reps=4, seed=1)
    # The exponent nears ⅓ from below, and is about 0.31 over these times.
    assert abs(np.mean(exponents) - 0.31) < 4 * np.std(exponents, ddof=1) / 2 + 0.005


@pytest.mark.long
@pytest.mark.parametrize(
    ("model", "grid"),
    [(cahn_hilliard(64), sc.Grid(64, 2, 200)), (phi4(side=64, sigma2=0.05), sc.Grid(64, 2, 16))],
    ids=["Cahn-Hilliard", "Allen-Cahn"],
)
def test_halving_the_default_step_changes_the_pattern_by_under_five_percent(model, grid):
    def measure(field):
        return domain_size(field)[-1], np.mean(field.values[-1] ** 2)

    mesh = mesh_of(model, grid, sc.Splitting())
    default, halved = (
        np.array(sc.replicate(measure, model, grid, sc.Splitting(mesh.refine, times * mesh.substeps), 60, seed=1))
        for times in (1, 2)
    )
    error = np.hypot(default.std(axis=0), halved.std(axis=0)) / math.sqrt(60)
    assert (np.abs(default.mean(axis=0) - halved.mean(axis=0)) + error < 0.05 * halved.mean(axis=0)).all()


ALLEN_CAHN = sc.ReactionDiffusionEquation(sc.HeatEquation(1.0, 0.05), (0, 4, 0, -4))
ANDERSON = sc.ReactionDiffusionEquation(sc.HeatEquation(1.0, 0.1, boundary="neumann"), (0, 1, -1), "multiplicative")


@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (ALLEN_CAHN, sc.Grid(8, 5, 0.5)),
        (ALLEN_CAHN, sc.Grid(8, 300, 0.03)),
        (ALLEN_CAHN, sc.Grid(200, 5, 0.05)),
        (ANDERSON, sc.Grid(8, 3, 0.1)),
        (ANDERSON, sc.Grid(100, 3, 0.01)),
        (sc.KPZEquation(8), sc.Grid(8, 3)),
        (cahn_hilliard(16), sc.Grid(16, 3, 5)),
    ],
)
def test_samples_that_are_stepped_together_or_in_parts_are_those_of_simulate(model, grid):
    rng = np.random.default_rng(3)
    alone = [sc.simulate(model, grid, seed=rng) for _ in range(5)]
    together = sc.replicate(lambda field: field, model, grid, reps=5, seed=3)
    for one, other in zip(alone, together, strict=True):
        assert np.array_equal(one.values, other.values) and one.meta == other.meta
    *_, last = sample_in_parts(model, grid, None, None, alone[0].meta["seed"])
    assert np.array_equal(last.values, alone[0].values)


def test_a_long_run_tells_its_progress_and_can_be_given_up():
    def give_up(share):
        if share > 1e-6:
            raise KeyboardInterrupt

    for model in (cahn_hilliard(32), sc.KPZEquation(32)):
        with pytest.raises(KeyboardInterrupt):
            sc.simulate(model, sc.Grid(32, 1, 1e6), progress=give_up)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.ReactionDiffusionEquation(phi4().linear, np.sin, renormalise=0), "by its coefficients"),
        (lambda: sc.ReactionDiffusionEquation(phi4().linear, noise="multiplicative"), "one dimension"),
        (lambda: sc.ReactionDiffusionEquation(sc.HeatEquation(theta1=1), conserved=True), "theta1 = 0"),
        (lambda: sc.simulate(ANDERSON, sc.Grid(4, 4, observe="averages")), "at points only"),
        (
            lambda: sc.simulate(
                sc.ReactionDiffusionEquation(sc.LinearEquation(sc.Box(20), {0: -1, 2: 1}), CUBIC, renormalise=0),
                sc.Grid(20, 2),
            ),
            r"do not decay.*renormalise ≥ 0\.94",
        ),
        (
            lambda: sc.simulate(
                sc.ReactionDiffusionEquation(sc.LinearEquation(sc.Box(50), {0: -1, 2: 1}), CUBIC),
                sc.Grid(8, 2),
                sc.Splitting(1),
            ),
            "waves that grow.*refine ≥",
        ),
        (
            lambda: sc.simulate(cahn_hilliard(32), sc.Grid(32, 5, 1000), sc.Splitting(1, 20), seed=1),
            r"blows up at t = \d+.*raise substeps",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()
