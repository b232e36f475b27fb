import numpy as np
import pytest

import spdecore as sc
from spdecore.analysis.roughness import true_roughness
from spdecore.plots.roughness import roughness_curve

T, X = np.linspace(0, 2, 41), np.linspace(-1, 1, 21)
PLANE = sc.Field(T, X, np.add.outer(3 * T, 5 * X))


@pytest.mark.parametrize(("along", "slope"), [("time", 3), ("space", 5)])
def test_a_plane_has_exponent_one(along, slope):
    measured = sc.roughness(PLANE, along)
    np.testing.assert_allclose(measured.increments, slope * measured.lags)
    assert (measured.exponent, measured.scale) == pytest.approx((1, slope))


def test_the_theory_reads_the_exponents_off_a_covariance():
    def covariance(t, x, s, y):
        return -(np.abs(t - s) ** 0.6 + 4 * np.abs(x - y) ** 1.4) / 2

    in_time, in_space = (true_roughness(PLANE, along, covariance) for along in ("time", "space"))
    assert (in_time.exponent, in_time.scale, in_space.exponent, in_space.scale) == pytest.approx((0.3, 1, 0.7, 2))
    measured, _, theory, limit = roughness_curve(sc.roughness(PLANE, "time"), in_time, 0.3).data
    np.testing.assert_allclose(measured.x, theory.x)
    assert limit.y[-1] == pytest.approx(theory.y[-1])


@pytest.mark.parametrize(
    ("field", "along", "cause"),
    [
        (sc.Field(T[:4], X, PLANE.values[:4]), "time", "at least 5 times, not 4"),
        (sc.Field(T, X[:2], PLANE.values[:, :2]), "space", "at least 3 positions, not 2"),
        (sc.Field(T, X, 0 * PLANE.values), "space", "vanish"),
        (PLANE, "x", "'time', 'space'"),
    ],
)
def test_bad_input_is_refused_by_name(field, along, cause):
    with pytest.raises(sc.SpdeError, match=cause):
        sc.roughness(field, along)


@pytest.mark.parametrize("along", ["time", "space"])
def test_samples_of_the_line_have_the_true_increments(along):
    model, grid = sc.LineHeatEquation(riesz=0.4, window=(0, 4)), sc.Grid(60, 60)
    fields = [sc.simulate(model, grid, seed=seed) for seed in range(150)]
    squares = np.array([sc.roughness(field, along).increments for field in fields]) ** 2
    error = squares.mean(axis=0) - true_roughness(fields[0], along, model.covariance).increments ** 2
    assert (np.abs(error) < 4 * squares.std(axis=0) / np.sqrt(len(fields))).all()
