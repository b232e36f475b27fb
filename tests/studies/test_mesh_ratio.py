import numpy as np
import pytest

import spdecore as sc
from spdecore.analysis.assessment import offset_of
from spdecore.studies import mesh_ratio
from tests.support.published import step_by_step

MODEL = sc.HeatEquation(sigma2=0.3, theta2=2.0)


def test_the_explicit_scheme_at_c_04_gives_224_times_the_spatial_variation():
    spatial = sc.qv_theory(MODEL, mesh_ratio.grid_at(MODEL, 0.4, 4000, 3), sc.FiniteDifference(0)).spatial
    assert round(spatial.mean / spatial.limit, 2) == 2.24


def test_the_steps_themselves_show_that_factor():
    grid, scheme, rng = mesh_ratio.grid_at(MODEL, 0.4, 200, 200), sc.FiniteDifference(0), np.random.default_rng(1)
    x, reps = np.linspace(0, 1, 201), 20
    starts = (sc.simulate(MODEL, grid, scheme, seed=rng).values[0] for _ in range(reps))
    values = [sc.spatial_qv(sc.Field(grid.t, x, step_by_step(MODEL, grid, scheme, start, rng))) for start in starts]
    spatial = sc.qv_theory(MODEL, grid, scheme).spatial
    assert np.mean(values) == pytest.approx(spatial.mean, abs=4 * np.sqrt(spatial.variance / reps))


@pytest.mark.parametrize(("theta", "c"), [(0, 0.05), (0, 0.45), (0.3, 1.0), (0.5, 0.2), (0.5, 30), (1, 0.1), (1, 9)])
def test_the_error_of_the_fine_grid_ratios_falls_like_one_over_M(theta, c):
    for variation, ratios in mesh_ratio.refined_ratios(theta, c, [400, 800]).items():
        extrapolated = (799 * ratios[1] - 399 * ratios[0]) / 400
        assert extrapolated == pytest.approx(mesh_ratio.fine_grid_ratio(variation, theta, c), rel=1e-4)


def test_crank_nicolson_is_right_in_time_at_one_c():
    assert mesh_ratio.fine_grid_ratio("temporal", 0.5, mesh_ratio.RIGHT_C) == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("theta", [0, 0.4])
def test_a_fine_grid_is_refused_just_beyond_the_stability_limit(theta):
    def run(share):
        grid = mesh_ratio.grid_at(MODEL, share * mesh_ratio.stability_limit(theta), 1000, 1)
        return sc.simulate(MODEL, grid, sc.FiniteDifference(theta))

    assert run(1).values.any()
    with pytest.raises(sc.ParameterError, match="unstable"):
        run(1.0001)


def test_the_monte_carlo_points_scatter_about_the_theory_by_their_standard_errors():
    misses = []
    for point in mesh_ratio.sampled_ratios(30, 1, lambda share: None):
        grid = mesh_ratio.grid_at(MODEL, point.c, 30, mesh_ratio.SAMPLED_STEPS)
        exact = offset_of(MODEL, grid, sc.FiniteDifference(point.theta), None, point.variation).ratio
        misses.append((point.value - exact) / point.stderr)
    # Student's t with 19 degrees of freedom, at 15 independent settings.
    assert np.abs(misses).max() < 5
    assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(1.06, abs=3 * 1.06 / np.sqrt(2 * 15))
