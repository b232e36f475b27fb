"""The forms that samples come in, what is refused, and what is a finding."""

import json

import numpy as np
import pytest

import spdecore as sc
from spdecore.testing import assert_unbiased
from tests.support import simulators

MODEL, GRID, X = sc.HeatEquation(0.3, 0.5), sc.Grid(10, 40, 0.4), np.linspace(0, 1, 11)
T = GRID.t
VALUES = simulators.true_solution(MODEL, GRID, np.random.default_rng(1))(6)


def audit(samples=VALUES, model=MODEL, t=T, x=X, **options):
    return sc.audit(samples, model, t, x, **{"diagnose": False, **options})


@pytest.mark.parametrize(
    "form",
    [
        {"samples": VALUES.transpose(0, 2, 1)},
        {"samples": VALUES.transpose(1, 2, 0)},
        {"samples": list(VALUES)},
        {"samples": VALUES.tolist()},
        {"samples": VALUES.astype(np.float32), "t": T.astype(np.float32), "x": X.astype(np.float32)},
        {"samples": [sc.Field(T, X, each) for each in VALUES], "t": None, "x": None},
        {"samples": lambda seed: VALUES[seed].T, "reps": 6},
        {"samples": VALUES[..., 1:-1], "x": X[1:-1]},
        {"samples": VALUES[:, 1:], "t": T[1:], "initial": "zero"},
        {"model": sc.HeatEquation(0.9, 4.5), "x": 3 * X},
        {"model": sc.HeatEquation(0.6, 2.0), "x": 2 * X - 1},
        {"model": sc.HeatEquation(0.6, 2.0), "samples": VALUES[..., 1:-1], "x": 2 * X[1:-1] + 5, "interval": (5, 7)},
        {"model": sc.HeatEquation(0.9, 4.5, length=3.0), "samples": VALUES[..., 1:-1], "x": 3 * X[1:-1] + 7},
        {"model": sc.LinearEquation(sc.Box(), {2: 0.5}, sc.WhiteNoise(0.3))},
        {"t": T + 1},
        {"model": sc.DampedWaveEquation.from_heat(MODEL)},
    ],
)
def test_every_form_of_the_same_samples_gives_the_same_test(form):
    assert audit(**form).p_value == pytest.approx(audit().p_value, rel=1e-4)


@pytest.mark.parametrize("as_values", [False, True])
def test_cell_centres_with_transport_and_a_profile(model, as_values):
    centres, heights = (np.arange(10) + 0.5) / 10, np.zeros(19)
    heights[[0, 2] if as_values else [0, 12, 18]] = 3.0

    def profile(x):
        return np.sqrt(2) * np.sin(np.pi * np.outer(x, np.arange(1, 20))) @ heights * np.exp(0.4 * x)

    grid = sc.Grid(10, 40, 0.04)
    values = simulators.modes(model, grid, 4, np.random.default_rng(2), x=centres, start=heights)
    report = audit(values, model, grid.t, centres, initial=profile(centres) if as_values else profile)
    assert report.passed and "cell centres" in report.data and "transport" in report.notes[0]


@pytest.mark.parametrize("initial", ["stationary", "zero", lambda x: np.cos(2 * np.pi * x) + 1])
@pytest.mark.parametrize("theta0", [0, -2])
@pytest.mark.parametrize(
    ("boundary", "columns"),
    [
        ("neumann", np.s_[:]),
        ("neumann", np.s_[1::2]),
        ("periodic", np.s_[:]),
        ("periodic", np.s_[:-1]),
        ("periodic", np.s_[1::2]),
    ],
)
def test_free_ends_on_nodes_and_on_cell_centres(boundary, columns, theta0, initial):
    model, grid = sc.HeatEquation(0.3, 0.5, 0, theta0, boundary=boundary), sc.Grid(12, 30, 0.05)
    values = np.array(sc.replicate(lambda field: field.values[:, columns], model, grid, None, 5, initial, seed=1))
    x = np.linspace(0, 1, 13)[columns]
    assert audit(values, model, grid.t, x, initial=initial, level=1e-3).passed
    assert not audit(1.3 * values, model, grid.t, x, initial=initial).passed


def test_the_circle_keeps_its_own_units():
    model = sc.PeriodicHeatEquation(0.7, 1.3)
    assert_unbiased(lambda seed: sc.simulate(model, sc.Grid(16, 50), seed=seed), model)


def test_a_square_array_is_settled_by_its_zero_ends_or_else_asked_about():
    square = {"samples": VALUES[:, :11].transpose(0, 2, 1), "t": T[:11]}
    assert audit(**square).p_value == audit(VALUES[:, :11], t=T[:11]).p_value
    inside = {"samples": VALUES[:, :9, 1:-1], "t": T[:9], "x": X[1:-1]}
    with pytest.raises(sc.DataError, match="transpose=False"):
        audit(**inside)
    assert audit(**inside, transpose=False).p_value == pytest.approx(audit(VALUES[:, :9], t=T[:9]).p_value)


def changed(place, by):
    values = VALUES.copy()
    values[place] += by
    return values


@pytest.mark.parametrize(
    ("form", "finding"),
    [
        ({"samples": changed(np.s_[..., 1:-1], 4 * T[:, None])}, "mean is not"),
        ({"samples": changed(np.s_[:, 1:, -1], 0.01)}, "ends are not held at zero"),
        ({"samples": changed(np.s_[..., 1:-1], 0.1), "initial": "zero"}, "first row is not the given start"),
        ({"samples": VALUES[[0, 1, 2, 3, 1]]}, "repeat each other"),
        ({"samples": VALUES * np.exp(1.5 * (X - 0.5))}, "Modes that should be independent"),
        ({"initial": "stationary"}, "start is not stationary"),
        ({"model": sc.HeatEquation(0.3, 0.5, boundary="neumann")}, "ends are held at zero"),
        ({"samples": 0 * VALUES, "diagnose": True}, "variance is 0 times"),
    ],
)
def test_a_fault_is_a_finding(form, finding):
    report = audit(**form)
    assert not report.passed
    assert finding in " ".join(report.findings)
    assert json.loads(report.to_json())["findings"] == list(report.findings)


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"samples": changed(np.s_[2, 5, 3], np.nan)}, "Sample 3 is nan at t = 0.05, x = 0.3"),
        ({"t": T[::-1]}, "times must rise"),
        ({"x": X**2}, "positions must rise in even steps"),
        ({"samples": VALUES[:1, :3], "t": T[:3]}, "too few values"),
        ({"samples": [VALUES[0], VALUES[1, :30]]}, "different grids"),
        ({"samples": [sc.Field(T, X, VALUES[0]), sc.Field(2 * T, X, VALUES[1])], "t": None}, "different grids"),
        ({"samples": []}, "no samples"),
        ({"samples": "run.npz"}, "matrix of real numbers"),
        ({"t": None}, "t is missing"),
        ({"samples": VALUES[..., 1:-1], "x": X[1:-1] + 3}, "Set interval="),
        ({"samples": VALUES[:, 5], "t": 0.0}, "needs a start before it"),
        ({"scheme": "some"}, "scheme must be"),
        ({"model": sc.HeatEquation(length=3.0)}, "model's length of 3"),
        ({"model": sc.LineHeatEquation()}, "does not apply to LineHeatEquation"),
        ({"level": 5}, "level must"),
    ],
)
def test_bad_input_is_refused_with_its_cause(form, message):
    with pytest.raises(sc.SpdeError, match=message):
        audit(**form)


def test_a_failed_assertion_holds_the_whole_report():
    assert assert_unbiased(VALUES, MODEL, t=T, x=X).passed
    with pytest.raises(AssertionError, match=r"(?s)Fail \(p < 1e-12\).*basis lacks its factor √2.*mode 1"):
        assert_unbiased(VALUES / np.sqrt(2), MODEL, t=T, x=X)
    assert "&lt; 1e-12" in audit(2 * VALUES)._repr_html_()


def test_the_stated_least_error_is_seen_about_nine_times_in_ten():
    draw, excess = simulators.true_solution(MODEL, GRID, np.random.default_rng(3)), audit().detectable
    caught = np.mean([not audit(np.sqrt(1 + excess) * each).passed for each in draw(900).reshape(150, *VALUES.shape)])
    assert caught == pytest.approx(0.9, abs=4 * np.sqrt(0.09 / 150))
