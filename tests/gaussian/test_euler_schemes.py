"""Galerkin, finite elements and refined meshes, against the reference values and against their own steps."""

import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov

import spdecore as sc
from tests.support import quoted
from tests.support.linear import assert_close_to_rounding, sampler_law


@pytest.mark.parametrize("case", quoted.SCHEMES)
def test_the_reference_moments(case):
    arguments = dict(case["scheme"])
    scheme = getattr(sc, arguments.pop("name"))(**arguments)
    theory = sc.qv_theory(sc.HeatEquation(**case["model"]), sc.Grid(**case["grid"]), scheme, case["initial"])
    assert [theory.temporal.mean, theory.temporal.variance] == pytest.approx(case["temporal"], rel=1e-9)
    assert [theory.spatial.mean, theory.spatial.variance] == pytest.approx(case["spatial"], rel=1e-9)


def law_of_steps(step, noise, observed, start, grid, substeps, stationary):
    """The mean and covariance of `observed` @ Y at the grid's times, for Y' = step @ Y + N(0, noise)."""
    jump, settled = np.linalg.matrix_power(step, substeps), solve_discrete_lyapunov(step, noise)
    powers = [np.linalg.matrix_power(jump, i) for i in range(grid.N + 1)]
    rows = range(grid.N + 1)

    def block(i, j):
        lagged = powers[i - j] @ settled if i >= j else settled @ powers[j - i].T
        return observed @ (lagged - (0 if stationary else powers[i] @ settled @ powers[j].T)) @ observed.T

    return np.ravel([observed @ power @ start for power in powers]), np.block(
        [[block(i, j) for j in rows] for i in rows]
    )


def mesh_steps(model, grid, scheme):
    """The Θ method on assembled mass and stiffness matrices."""
    m, h = scheme.refine * grid.M, grid.dt / scheme.substeps
    own, other = (1 / 3, 1 / 6) if isinstance(scheme, sc.FiniteElement) else (1 / 2, 0)
    nodes = m if model.boundary == "periodic" else m + 1
    mass, stiffness = np.zeros((2, nodes, nodes))
    for cell in range(m):
        ends = np.ix_([cell, (cell + 1) % nodes], [cell, (cell + 1) % nodes])
        mass[ends] += np.array([[own, other], [other, own]]) / m
        stiffness[ends] += m * np.array([[1, -1], [-1, 1]])
    free = np.arange(1, m) if model.boundary == "dirichlet" else np.arange(nodes)
    mass, drift = mass[np.ix_(free, free)], model.theta2 * (stiffness + model.Gamma * mass)[np.ix_(free, free)]
    solve = np.linalg.inv(mass + scheme.theta * h * drift)
    observed = np.eye(nodes)[np.arange(0, m + 1, scheme.refine) % nodes][:, free]
    step = solve @ (mass - (1 - scheme.theta) * h * drift)
    return step, model.sigma2 * h * solve @ mass @ solve.T, observed, free / m


@pytest.mark.parametrize("initial", ["stationary", lambda x: np.sin(np.pi * x) ** 2 * np.cos(8 * np.pi * x)])
@pytest.mark.parametrize("boundary", ["dirichlet", "neumann", "periodic"])
@pytest.mark.parametrize(
    "scheme",
    [
        sc.FiniteElement(),
        sc.FiniteElement(0.5, 1, 3),
        sc.FiniteElement(0.0, 301, 2),
        sc.FiniteDifference(0.5, 3, refine=2),
        sc.FiniteDifference(0.0, 3),
    ],
    ids=repr,
)
def test_a_mesh_scheme_has_the_law_of_its_steps(scheme, boundary, initial):
    model, grid = sc.HeatEquation(0.3, 0.5, 0.0, -0.7, boundary=boundary), sc.Grid(4, 3, 0.4)
    step, noise, observed, x = mesh_steps(model, grid, scheme)
    stationary = initial == "stationary"
    mean, covariance = law_of_steps(
        step, noise, observed, 0 * x if stationary else initial(x), grid, scheme.substeps, stationary
    )
    drawn_mean, drawn = sampler_law(model, grid, scheme, initial)
    assert_close_to_rounding(drawn, covariance)
    np.testing.assert_allclose(drawn_mean, mean, atol=1e-8)


@pytest.mark.parametrize("initial", ["stationary", "zero"])
@pytest.mark.parametrize("stepping", ["implicit", "exponential"])
@pytest.mark.parametrize(("K", "substeps"), [(2, 1), (40, 1), (60, 7)])
def test_galerkin_has_the_law_of_its_steps(model, K, substeps, stepping, initial):
    grid, l = sc.Grid(20, 2, 0.5), np.arange(1, K + 1)
    h, x = grid.dt / substeps, np.linspace(0, 1, grid.M + 1)[:, None]
    rates = h * model.theta2 * (np.pi**2 * l**2 + model.Gamma)
    a = 1 / (1 + rates) if stepping == "implicit" else np.exp(-rates)
    observed = np.sqrt(2) * np.sin(np.pi * l * x) * np.exp(-model.kappa * x / 2)
    noise = np.diag(model.sigma2 * h * a**2)
    _, expected = law_of_steps(np.diag(a), noise, observed, 0 * a, grid, substeps, initial == "stationary")
    assert_close_to_rounding(sampler_law(model, grid, sc.Galerkin(K, stepping, substeps), initial)[1], expected)


def test_galerkin_takes_any_number_of_modes_and_tends_to_truncation(model):
    grid = sc.Grid(10, 50)
    few, most = (sc.qv_theory(model, grid, sc.Galerkin(K)).temporal.mean for K in (10**4, 10**12))
    assert few == pytest.approx(most, rel=1e-9)
    stepped, exact = (
        sc.qv_theory(model, grid, each).temporal.mean for each in (sc.Galerkin(50, substeps=10**12), sc.Truncation(50))
    )
    assert stepped == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.Galerkin(stepping="euler"), "stepping must be one of"),
        (lambda: sc.FiniteElement(refine=0), "refine must be"),
        (lambda: sc.simulate(sc.HeatEquation(), sc.Grid(10, 10), sc.FiniteElement(0.0)), "substeps ≥ 56"),
        (lambda: sc.simulate(sc.HeatEquation(), sc.Grid(100, 1), sc.FiniteElement(refine=10**6)), "Lower refine"),
    ],
)
def test_bad_settings_are_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()
