import numpy as np
import plotly.graph_objects as go
import pytest

import spdecore as sc
from spdecore import plots


def field(K):
    return sc.simulate(sc.HeatEquation(), sc.Grid(20, 10), sc.Truncation(int(K)), seed=1)


@pytest.mark.parametrize("draw", [plots.heatmap, plots.surface, plots.sections])
def test_each_stop_holds_the_figure_of_its_value(draw):
    joined = plots.with_slider(lambda K: draw(field(K)), np.array([2, 5, 1000]), label="K")
    (slider,) = go.Figure(joined.to_dict()).layout.sliders
    assert [step.label for step in slider.steps] == ["2", "5", "1,000"]
    for K, step, frame in zip((2, 5, 1000), slider.steps, joined.frames, strict=True):
        assert list(step.args[0]) == [frame.name]
        for ours, theirs in zip(frame.data, draw(field(K)).data, strict=True):
            axis = "z" if "z" in theirs else "y"
            np.testing.assert_array_equal(ours[axis], theirs[axis])


def test_a_trace_that_only_some_figures_have_is_hidden_in_the_others():
    joined = plots.with_slider(lambda n: go.Figure([go.Scatter(y=[i, n]) for i in range(n)]), [1, 3, 2])
    assert [[trace.visible for trace in frame.data].count(True) for frame in joined.frames] == [1, 3, 2]


@pytest.mark.parametrize(
    ("figure", "values", "said"),
    [
        (field, [1], "must return a Plotly figure"),
        (lambda K: plots.animation(field(K)), [1], "still picture"),
        (field, [], "at least one value"),
        (go.Figure(), [1], "must be a function"),
    ],
)
def test_refusals(figure, values, said):
    with pytest.raises(sc.SpdeError, match=said):
        plots.with_slider(figure, values)
