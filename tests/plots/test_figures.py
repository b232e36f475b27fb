"""The public figures hold the numbers that they claim to."""

import itertools

import numpy as np
import plotly.graph_objects as go
import pytest

import spdecore as sc
from spdecore import catalogue, plots
from spdecore.plots.schemes import look_of

GRID = sc.Grid(10, 400)


def named(figure):
    return {trace.name: trace for trace in figure.data}


def test_sections_cut_where_they_are_asked_to_even_on_another_grid():
    t, x, fine = np.linspace(0, 2, 5), np.linspace(-1, 1, 5), np.linspace(-1, 1, 9)
    field, other = sc.Field(t, x, np.add.outer(t, 10 * x)), sc.Field(t, fine, np.add.outer(-t, fine))
    behind, path, behind_profile, profile = plots.sections(field, position=0.4, time=0.6, compare=other).data
    np.testing.assert_allclose([path.y, behind.y, profile.y], [t + 5, 0.5 - t, 0.5 + 10 * x])
    np.testing.assert_allclose(behind_profile.y, fine - 0.5)
    path, profile = plots.sections(field).data
    np.testing.assert_allclose([path.y, profile.y], [t, 2 + 10 * x])


@pytest.mark.parametrize("reference", ["limit", "exact"])
def test_a_histogram_has_the_moments_of_the_theory_and_of_the_study(model, reference):
    scheme = sc.Truncation(100)
    study = sc.qv_study(model, GRID, scheme, reps=100, seed=1)
    ours, true = (sc.qv_theory(model, GRID, each).spatial for each in (scheme, sc.Exact()))
    centre, variance = (true.mean, true.variance) if reference == "exact" else (true.limit, true.limit_variance)
    bars, _, curve = plots.qv_histograms(model, GRID, scheme, "space", studies=study, reference=reference).data
    mean = np.trapezoid(curve.x * curve.y, curve.x)
    assert mean == pytest.approx((ours.mean - centre) / variance**0.5, rel=1e-4)
    assert np.trapezoid((curve.x - mean) ** 2 * curve.y, curve.x) == pytest.approx(ours.variance / variance, rel=1e-3)
    sampled = (study.spatial.mean() - centre) / variance**0.5
    assert (bars.x * bars.y).sum() * bars.width == pytest.approx(sampled, abs=bars.width / 2)


def test_bias_curves_agree_with_the_theory_of_each_scheme(model):
    drawn = named(plots.bias_curves(model, GRID))
    true = sc.qv_theory(model, GRID).temporal
    for kind in (sc.Truncation, sc.Replacement):
        curve = drawn[kind.__name__]
        means = [sc.qv_theory(model, GRID, kind(cutoff)).temporal.mean for cutoff in curve.x[::4]]
        sizes = abs(np.array(means) - true.mean) / true.variance**0.5
        np.testing.assert_allclose(curve.y[::4], np.maximum(sizes, 1e-4), rtol=1e-6)
    assert f"least: K = {sc.choose_K(model, GRID):,}" in drawn


def test_the_implicit_curve_is_its_closed_form():
    curve = named(plots.mesh_ratio_curves("spatial"))["implicit"]
    np.testing.assert_allclose(curve.y, 1 / np.sqrt(1 + 2 * curve.x))


def test_no_two_schemes_share_a_colour_or_a_dash():
    entries = {**catalogue.schemes_for("circle"), **catalogue.schemes_for("heat")}
    schemes = [sc.FiniteDifference(theta) for theta in (0, 0.3, 1)]
    for entry in entries.values():
        starts = {name: each.start for name, each in entry.description.parameters.items() if name not in entry.defaults}
        schemes.append(entry.kind(**starts))
    for first, second in itertools.combinations(map(look_of, schemes), 2):
        assert first.colour != second.colour
        assert first.dash != second.dash


def test_a_figure_can_be_changed_and_exported_like_any_other(model):
    figure = plots.sections(sc.simulate(model, GRID, seed=1)).update_layout(title="Mine", xaxis_title="when")
    again = go.Figure(figure.update_traces(line_color="red").to_dict())
    assert (again.layout.title.text, again.layout.xaxis.title.text, again.data[0].line.color) == ("Mine", "when", "red")
    with pytest.raises(ValueError, match="Invalid value"):
        figure.update_traces(mode="dots")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model, field: plots.sections(field, position=2), "position must be between 0 and 1"),
        (lambda model, field: plots.sections(field, compare=field.values), "compare must be like Field"),
        (lambda model, field: plots.sections(field, along="up"), "along must be one of"),
        (lambda model, field: plots.qv_histograms(model, GRID, []), "at least one scheme"),
        (lambda model, field: plots.qv_histograms(model, GRID, sc.Exact(), studies=[]), "for each of 1 schemes"),
        (lambda model, field: plots.bias_curves(model, GRID, sc.Exact()), "which have a cut-off"),
        (lambda model, field: plots.residual_histograms(field), "fits must be like"),
    ],
)
def test_bad_input_is_refused_by_name(model, call, message):
    with pytest.raises(sc.ParameterError, match=message):
        call(model, sc.simulate(model, GRID, seed=1))
