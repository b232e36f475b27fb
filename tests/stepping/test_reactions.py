"""Reactions under additive noise."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import spdecore as sc
from spdecore.stepping.additive import additive_stretches
from spdecore.stepping.job import mesh_of
from spdecore.stepping.linear_part import HeldPart
from spdecore.stepping.mesh import Mesh
from tests.support import quoted

CUBIC = (0, 4, 0, -4)


def allen_cahn(boundary="dirichlet", **options):
    return sc.ReactionDiffusionEquation(sc.HeatEquation(1.0, 0.05, boundary=boundary), **{"reaction": CUBIC, **options})


@pytest.mark.parametrize("case", quoted.INVARIANT_MEAN_SQUARES)
def test_the_gibbs_density_has_the_reference_mean_square(case):
    u = np.linspace(-4, 4, 4001)
    density = sc.gibbs_density(allen_cahn(case["boundary"]), u, case["x"])
    assert np.trapezoid(u**2 * density, u) == pytest.approx(case["value"], rel=3e-4)


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann", "periodic"])
@pytest.mark.parametrize("T", [125, pytest.param(3005, marks=pytest.mark.long)])
def test_the_default_settings_reach_the_invariant_law(boundary, T):
    field = sc.simulate(allen_cahn(boundary), sc.Grid(8, 10 * T, T), seed=1)
    for case in (case for case in quoted.INVARIANT_MEAN_SQUARES if case["boundary"] == boundary):
        batches = (field.values[51:, round(8 * case["x"])] ** 2).reshape(40, -1).mean(axis=1)
        assert abs(batches.mean() - case["value"]) < 4 * batches.std(ddof=1) / math.sqrt(40)


@pytest.mark.parametrize(
    ("boundary", "theta1"), [("dirichlet", 0.0), ("dirichlet", 0.2), ("neumann", 0.0), ("periodic", 0.0)]
)
@pytest.mark.parametrize("refine", [8, 25])
def test_without_noise_it_solves_the_partial_differential_equation(boundary, theta1, refine):
    def start(x):
        return np.sin(2 * np.pi * x) if boundary != "neumann" else np.cos(np.pi * x) + 0.3

    def slope(_, u):
        left, right = {"dirichlet": (-u[1], -u[-2]), "neumann": (u[1], u[-2]), "periodic": (u[-2], u[1])}[boundary]
        padded = np.r_[left, u, right]
        change = 0.05 * 160**2 * np.diff(padded, 2) + theta1 * 80 * (padded[2:] - padded[:-2]) + 3.5 * u - 4 * u**3
        return change * (np.r_[0, np.ones(159), 0] if boundary == "dirichlet" else 1)

    model = sc.ReactionDiffusionEquation(sc.HeatEquation(1e-20, 0.05, theta1, -0.5, boundary=boundary), CUBIC)
    field = sc.simulate(model, sc.Grid(8, 2, 0.2), sc.Splitting(refine, 200), start)
    expected = solve_ivp(slope, (0, 0.2), start(np.linspace(0, 1, 161)), t_eval=field.t, rtol=1e-6).y[::20].T
    np.testing.assert_allclose(field.values, expected, atol=1e-3)


@pytest.mark.parametrize(("sigma2", "order"), [(1.0, 0.75), (1e-12, 1.0)])
def test_the_order_in_the_step(sigma2, order):
    """On one path of the linear equation. A Riemann sum of a path with the Hölder exponent ¼ has the order ¾."""
    model = sc.ReactionDiffusionEquation(sc.HeatEquation(sigma2, 0.05), CUBIC)
    strides, slopes = np.array([32, 64, 128, 256]), []

    def last_row(linear, stride):
        mesh = Mesh(sc.Grid(16, 4096 // stride, 0.02), 1, 1)
        classes = mesh.lattice(sc.Box()).analyze(linear[::stride, None])
        return list(additive_stretches(model, mesh, HeldPart(classes), np.zeros((1, 15))))[-1].rows[-1]

    for seed in range(24):
        linear = sc.simulate(model.linear, sc.Grid(16, 4096, 0.02), None, lambda x: x * (1 - x), seed).values
        finest = last_row(linear, 1)
        errors = [np.linalg.norm(last_row(linear, stride) - finest) for stride in strides]
        slopes.append(np.polyfit(np.log(strides), np.log(errors), 1)[0])
    own_error = 1 / (strides[0] * math.log(8))  # of the finest run, which stands in for the truth
    assert abs(np.mean(slopes) - order) < 4 * np.std(slopes) / math.sqrt(24) + own_error


def test_the_roughness_is_that_of_the_linear_part_under_its_scheme():
    model, grid = allen_cahn(), sc.Grid(10, 5000)
    for linear in (sc.Exact(), sc.Truncation(100)):
        theory = sc.qv_theory(model.linear, grid, linear, "zero").temporal
        assert abs(theory.score(sc.temporal_qv(sc.simulate(model, grid, sc.Splitting(linear=linear), seed=1)))) < 4


def test_a_function_is_the_same_reaction_as_its_coefficients():
    grid = sc.Grid(8, 20, 0.2)
    expected = sc.simulate(allen_cahn(), grid, seed=2)
    for function in (
        lambda u: 4 * u - 4 * u**3,
        lambda u: 4 * float(u) - 4 * math.pow(u, 3),
        np.polynomial.Polynomial(CUBIC),
    ):
        np.testing.assert_allclose(
            sc.simulate(allen_cahn(reaction=function), grid, seed=2).values, expected.values, atol=1e-12
        )
    chosen = sc.Splitting(expected.meta["scheme"]["refine"], expected.meta["scheme"]["substeps"])
    np.testing.assert_array_equal(sc.simulate(allen_cahn(), grid, chosen, seed=2).values, expected.values)


def test_no_reaction_is_the_linear_equation():
    model, grid = allen_cahn(reaction=(0, 0)), sc.Grid(8, 20)
    np.testing.assert_array_equal(
        sc.simulate(model, grid, seed=1).values, sc.simulate(model.linear, grid, None, "zero", 1).values
    )


def test_a_stiff_start_gets_a_short_step():
    model = sc.ReactionDiffusionEquation(sc.HeatEquation(1e-12, 0.05, boundary="neumann"), CUBIC)
    field = sc.simulate(model, sc.Grid(4, 2, 0.1), initial=np.full(5, 30.0), seed=1)
    np.testing.assert_allclose(field.values[-1], (1 - (1 - 30**-2) * math.exp(-0.8)) ** -0.5, rtol=2e-3)
    assert not field.meta["notes"]


def test_a_blow_up_is_refused_with_its_time():
    model = sc.ReactionDiffusionEquation(sc.HeatEquation(1e-12, boundary="periodic"), (0, 0, 1))
    with pytest.raises(sc.ParameterError, match=r"blows up at t = 0\.5[0-4]"):  # 2/(1 − 2t)
        sc.simulate(model, sc.Grid(4, 10), initial=lambda x: 2.0)
    with pytest.raises(sc.ParameterError, match=r"blows up at t = .*raise substeps"):
        sc.simulate(allen_cahn(), sc.Grid(4, 20, 20.0), sc.Splitting(1, 1), seed=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.simulate(allen_cahn(), sc.Grid(4, 4), sc.Exact()), "no exact sampler"),
        (lambda: sc.simulate(allen_cahn(), sc.Grid(4, 4), initial="stationary"), "cannot be drawn directly"),
        (lambda: sc.simulate(allen_cahn(), sc.Grid(4, 4), sc.Splitting(100, 10**8)), "above the limit"),
        (lambda: sc.simulate(allen_cahn(), sc.Grid(4, 4), initial=[1, 2]), r"M \+ 1 = 5"),
        (lambda: sc.simulate(allen_cahn(reaction=lambda u: "a"), sc.Grid(4, 4)), "one real number"),
        (lambda: sc.simulate(allen_cahn(reaction=np.sqrt), sc.Grid(4, 4), seed=1), "defined at every value"),
        (lambda: sc.qv_theory(allen_cahn(), sc.Grid(4, 4)), "does not cover ReactionDiffusionEquation"),
        (lambda: allen_cahn(reaction="4*x"), "real numbers"),
        (lambda: sc.ReactionDiffusionEquation(sc.PeriodicHeatEquation()), "linear must be"),
        (lambda: sc.gibbs_density(allen_cahn(reaction=(0, 1, -1)), 0.0), "both sides"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann", "periodic"])
def test_the_longest_step_does_not_depend_on_the_length_of_the_run(boundary):
    meshes = [mesh_of(allen_cahn(boundary), sc.Grid(8, 10, T), sc.Splitting()) for T in np.geomspace(0.01, 1e5, 25)]
    longest = meshes[-1].step
    assert 5e-4 < longest < 1e-2 and len({mesh.refine for mesh in meshes}) == 1
    for mesh in meshes:
        assert mesh.substeps == pytest.approx(math.ceil(mesh.grid.dt / longest), rel=1e-5)


def test_a_gibbs_law_beyond_the_solver_s_resolution_is_refused():
    far_well = sc.ReactionDiffusionEquation(sc.HeatEquation(0.02, 7.0), reaction=(0, -5, 15.5, -4))
    with pytest.raises(sc.LimitError, match="too narrow"):
        sc.gibbs_density(far_well, 0.0)
