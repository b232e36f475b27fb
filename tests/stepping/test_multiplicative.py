import math

import numpy as np
import pytest
from scipy.linalg import expm

import spdecore as sc
from tests.support import quoted


def anderson(sigma2=1.0, theta2=0.1, boundary="periodic", reaction=None, theta0=0.0):
    linear = sc.HeatEquation(sigma2, theta2, 0.0, theta0, boundary=boundary)
    return sc.ReactionDiffusionEquation(linear, reaction, "multiplicative")


@pytest.mark.parametrize("case", quoted.ANDERSON_MEAN_SQUARES)
@pytest.mark.parametrize(("M", "N"), [(2, 1), (10, 30), (32, 5000), (100, 10)])
def test_the_true_moment_is_the_reference_and_the_default_is_within_three_percent(case, M, N):
    moment = sc.second_moment(anderson(case["sigma2"], case["theta2"]), sc.Grid(M, N, case["t"]))
    assert moment.true == pytest.approx(case["value"], rel=1e-9)
    assert abs(moment.bias) < 0.03


def second_difference(m, boundary):
    A = m**2 * (np.eye(m + 1, k=1) + np.eye(m + 1, k=-1) - 2 * np.eye(m + 1))
    if boundary == "periodic":
        A[0, -2] += m**2
        A[-2, 0] += m**2
        return A[:-1, :-1]
    A[0, 1] = A[-1, -2] = 2 * m**2
    return A[1:-1, 1:-1] if boundary == "dirichlet" else A


@pytest.mark.parametrize(("m", "steps"), [(32, 120), (7, 9), (128, 30)])
def test_the_moment_of_the_scheme_is_its_recursion(m, steps):
    h, c = 0.3 / steps, np.ones(m)
    diffuse = expm(2 * 0.1 * h * second_difference(m, "periodic"))
    for _ in range(steps):
        c[0] *= math.exp(h * m)
        c = diffuse @ c
    assert sc.second_moment(anderson(), sc.Grid(m, steps, 0.3), sc.Splitting(1, 1)).scheme == pytest.approx(
        c[0], rel=1e-10
    )


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann", "periodic"])
@pytest.mark.parametrize(("m", "T"), [(5, 0.3), (40, 0.001), (6, 9.0)])
def test_without_noise_a_step_is_the_semigroup_of_the_second_difference(boundary, m, T):
    start = np.random.default_rng(0).standard_normal(m + 1)
    field = sc.simulate(anderson(1e-30, boundary=boundary, theta0=-0.2), sc.Grid(m, 1, T), sc.Splitting(1, 1), start)
    free = {"dirichlet": np.s_[1:-1], "neumann": np.s_[:], "periodic": np.s_[:-1]}[boundary]
    expected = math.exp(-0.2 * T) * expm(0.1 * T * second_difference(m, boundary)) @ start[free]
    np.testing.assert_allclose(field.values[1, free], expected, atol=1e-12)


def test_the_samples_have_the_moments_of_the_scheme():
    model, grid = anderson(), sc.Grid(8, 3, 0.3)
    rows = np.array(sc.replicate(lambda field: field.values[-1, :-1], model, grid, reps=800, seed=1, workers=1))
    for power, expected in ((1, 1.0), (2, sc.second_moment(model, grid).scheme)):
        means = (rows**power).mean(axis=1)
        assert abs(means.mean() - expected) < 4 * means.std() / math.sqrt(800)


def test_an_insulated_end_gets_the_noise_of_half_a_cell():
    model, grid = anderson(theta2=1e-9, boundary="neumann"), sc.Grid(4, 4000, 0.1)
    steps = np.diff(np.log(sc.simulate(model, grid, sc.Splitting(1, 1), seed=1).values), axis=0)
    np.testing.assert_allclose(steps.var(axis=0) / grid.dt, [8, 4, 4, 4, 8], rtol=4 * math.sqrt(2 / 4000))


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann", "periodic"])
@pytest.mark.parametrize("reaction", [None, (0, 5, -5)])
def test_a_positive_field_stays_positive_and_says_that_it_is_approximate(boundary, reaction):
    field = sc.simulate(anderson(2.0, 0.02, boundary, reaction), sc.Grid(64, 20), sc.Splitting(refine=1), seed=1)
    assert field.values[:, 1:-1].min() > 0 and (field.values[0, 1:-1] == 1).all()
    assert "no exact sampler" in field.meta["notes"][-1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.ReactionDiffusionEquation(sc.HeatEquation(theta1=1), noise="multiplicative"), "theta1 = 0"),
        (lambda: sc.ReactionDiffusionEquation(sc.HeatEquation(hurst=0.7), noise="multiplicative"), "hurst = 0.5"),
        (lambda: sc.simulate(anderson(), sc.Grid(4, 4), sc.Splitting(linear=sc.Truncation(3))), "no linear part"),
        (lambda: sc.simulate(anderson(), sc.Grid(10**5, 4)), "above the limit"),
        (lambda: sc.second_moment(anderson(boundary="neumann"), sc.Grid(4, 4)), "periodic"),
        (lambda: sc.second_moment(anderson(100.0), sc.Grid(4, 4)), "beyond double precision"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sc.SpdeError, match=message):
        call()


def test_a_field_that_fades_out_of_double_precision_is_refused():
    with pytest.raises(sc.LimitError, match=r"at t = 1\d{3} it falls below.*KPZEquation"):
        sc.simulate(anderson(4 / 256, 0.5 / 256**2), sc.Grid(256, 50, 3000), sc.Splitting(refine=1), seed=1)


@pytest.mark.parametrize("T", [10, 30, 100])
def test_the_default_step_keeps_the_second_moment_over_a_long_run(T):
    assert abs(sc.second_moment(anderson(1 / 256, 0.5 / 256**2), sc.Grid(256, 50, T)).bias) <= 0.02


def test_a_bias_that_the_chosen_mesh_cannot_avoid_is_noted_with_its_size():
    field = sc.simulate(anderson(1 / 256, 0.5 / 256**2), sc.Grid(256, 5, 100), sc.Splitting(refine=1), seed=1)
    assert "-39.41% off. Raise refine" in field.meta["notes"][-1]


def test_a_length_only_changes_the_units():
    long = sc.LinearEquation(sc.Box(5.0, "neumann"), {0: 0.2, 2: 2.5}, sc.WhiteNoise(5.0))
    field = sc.simulate(sc.ReactionDiffusionEquation(long, noise="multiplicative"), sc.Grid(8, 4, 0.2), seed=1)
    unit = sc.simulate(anderson(boundary="neumann", theta0=-0.2), sc.Grid(8, 4, 0.2), seed=1)
    np.testing.assert_allclose(field.values, unit.values, rtol=1e-12)
    assert field.x[-1] == 5
