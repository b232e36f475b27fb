"""The public plots on a box of any length, in one and two dimensions, at points and as cell averages."""

import numpy as np
import plotly.graph_objects as go
import pytest

import spdecore as sc
from spdecore import plots

OBSERVATIONS = ("points", "averages")


def sample(dim, observe):
    model = sc.LinearEquation(sc.Box(30, "neumann", dim), {4: 1.0})
    return sc.simulate(model, sc.Grid(M=12, N=10, T=2, observe=observe), seed=1)


@pytest.mark.parametrize("observe", OBSERVATIONS)
def test_a_plane_is_drawn_at_the_time_asked_for_in_its_own_units(observe):
    field = sample(2, observe)
    for time, row in ((None, 10), (0.63, 3), (2, 10)):
        flat, raised = plots.heatmap(field, time=time), plots.surface(field, time=time)
        np.testing.assert_allclose(flat.data[0].z, field.values[row].T, rtol=1e-6)
        np.testing.assert_allclose(raised.data[0].z, field.values[row], rtol=1e-6)
        for figure in (flat, raised):
            assert np.array_equal(figure.data[0].x, field.x)
            assert np.array_equal(figure.data[0].y, field.x)
    assert (flat.layout.xaxis.title.text, raised.layout.scene.yaxis.title.text) == ("position x₁",) * 2


@pytest.mark.parametrize("observe", OBSERVATIONS)
def test_a_plane_is_played_in_one_scale_of_colour(observe):
    field = sample(2, observe)
    movie = go.Figure(plots.animation(field).to_dict())
    reach = np.abs(field.values).max()
    frames = np.array([frame.data[0].z for frame in plots.animation(field).frames])
    np.testing.assert_allclose(frames * reach / 127, field.values.mT, atol=reach / 250)
    assert movie.data[0].colorbar.ticktext[-1] == f"{reach:.2g}"


@pytest.mark.parametrize("picture", [plots.heatmap, plots.surface])
def test_a_time_that_cannot_be_shown_is_refused(picture):
    with pytest.raises(sc.ParameterError, match="two space dimensions"):
        picture(sample(1, "points"), time=0.5)
    with pytest.raises(sc.ParameterError, match="time"):
        picture(sample(2, "points"), time=3)


@pytest.mark.parametrize("observe", OBSERVATIONS)
def test_a_rod_is_drawn_in_its_own_units(observe):
    field = sample(1, observe)
    assert np.array_equal(plots.heatmap(field).data[0].y, field.x)
    assert np.array_equal(plots.surface(field).data[0].x, field.x)
    assert np.array_equal(plots.animation(field).data[0].x, field.x)
    assert np.array_equal(plots.sections(field, position=20).data[1].x, field.x)


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize(
    ("operator", "noise", "observe"),
    [
        ({4: 1.0}, sc.WhiteNoise(), "points"),
        ({2: 1.0}, sc.WhiteNoise(), "averages"),
        ({2: 1.0}, sc.ConservedNoise(), "averages"),
        ({2: 1.0}, sc.SmoothNoise(1.0, 3.0), "points"),
    ],
)
def test_the_bias_is_drawn_for_any_linear_equation(operator, noise, observe, dim):
    model = sc.LinearEquation(sc.Box(20, "periodic", dim), operator, noise)
    grid = sc.Grid(M=8, N=40, observe=observe)
    for variation in ("temporal", "spatial")[: 3 - dim]:
        for figure in (
            plots.qv_histograms(model, grid, [sc.Exact(), sc.Truncation(3)], variation),
            plots.bias_curves(model, grid, variation=variation),
        ):
            assert all(np.isfinite(trace.y).all() and np.isfinite(trace.x).all() for trace in figure.data)
