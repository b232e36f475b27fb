"""Fits in the user's own units, and what keeps their intervals honest."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

import spdecore as sc
from spdecore.cli.main import main

#: A rod of 100 cm, and the same equation for its share y = x/100: ∂ₓ = ∂ᵧ/100, and W(dx) = W(dy)/10.
ROD = {"sigma2": 10.0, "theta2": 5000.0, "theta1": -40.0, "theta0": 0.3, "kappa": -0.008}
SCALED = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)


@pytest.fixture(scope="module")
def rod():
    field = sc.simulate(SCALED, sc.Grid(10, 2000, 2.0), seed=1)
    return sc.Field(field.t, 100 * field.x, field.values)


@pytest.fixture(scope="module")
def inner_sensors(rod, tmp_path_factory):
    path = tmp_path_factory.mktemp("rod") / "rod.csv"
    sc.write_field(sc.Field(rod.t, rod.x[1:-1], rod.values[:, 1:-1]), path)
    return path


def noisy(field, share, seed):
    errors = np.random.default_rng([seed, 1]).normal(size=field.values.shape) * share * field.values[:, 1:-1].std()
    errors[:, [0, -1]] = 0
    return sc.Field(field.t, field.x, field.values + errors)


@pytest.mark.parametrize("shift", [0, -30])
def test_a_fit_answers_in_the_units_of_the_positions(rod, shift):
    field = sc.Field(rod.t, rod.x + shift, rod.values)
    result, quick = sc.fit(field), sc.estimate_volatility(field)
    assert result.domain == (shift, 100 + shift)
    for name, truth in ROD.items():
        assert abs(result.estimates[name].value - truth) < 4 * result.estimates[name].stderr
    assert result.estimates["theta2"].stderr < 0.05 * ROD["theta2"]
    assert abs(quick.kappa - ROD["kappa"]) < 4 * quick.stderr["kappa"] < 0.003
    value = {name: estimate.value for name, estimate in result.estimates.items()}
    as_wave = np.array([1, value["theta2"], value["theta1"], value["theta0"]]) / np.sqrt(value["sigma2"])
    np.testing.assert_allclose([value[name] for name in ("eta1", "xi2", "xi1", "xi0")], as_wave)


def test_inner_sensors_get_no_intervals_until_the_ends_are_given(inner_sensors):
    report = sc.estimate_file(inner_sensors)
    assert "fits these data" not in report.verdict
    assert "moves at 10 and at 90" in report.verdict
    assert not any(report.intervals.values())
    assert (
        "--domain" in json.loads(CliRunner().invoke(main, ["estimate", str(inner_sensors), "--json"]).stdout)["verdict"]
    )


def test_the_json_has_the_heat_parameters_in_the_files_units(inner_sensors):
    result = CliRunner().invoke(main, ["estimate", str(inner_sensors), "--json", "--domain", "0,100"])
    report = json.loads(result.stdout)
    assert report["verdict"].startswith("The heat equation fits")
    for name, truth in ROD.items():
        entry = report["parabolic"]["estimates"][name]
        assert abs(entry["value"] - truth) < 4 * entry["stderr"]
        assert entry["interval_with_error"][0] <= entry["interval"][0] < entry["interval"][1]


def test_a_measurement_error_at_a_true_end_is_no_objection(rod):
    errors = np.random.default_rng(1).normal(scale=0.03, size=rod.values.shape)
    assert "theta2" in sc.fit(sc.Field(rod.t, rod.x, rod.values + errors), measurement_error=True).intervals


def test_what_the_intervals_take_for_granted_is_in_the_verdict(rod, tmp_path):
    np.save(tmp_path / "bare.npy", rod.values[:500])
    verdict = sc.estimate_file(tmp_path / "bare.npy", centre=True).verdict
    assert all(option in verdict for option in ("dt=", "positions=", 'mean="sites"'))
    assert "Set" not in sc.estimate_file(tmp_path / "bare.npy", dt=0.001, interval=(0, 1)).verdict


def test_a_domain_must_enclose_the_positions(rod):
    with pytest.raises(sc.ParameterError, match="run from 0 to 100"):
        sc.fit(rod, domain=(0, 50))


def test_every_result_names_its_intervals_alike(rod):
    white, fractional = (sc.simulate(sc.HeatEquation(hurst=H), sc.Grid(20, 2000), seed=1) for H in (0.5, 0.7))
    for result, name in ((sc.estimate_diffusivity(white), "theta2"), (sc.estimate_hurst(fractional), "hurst")):
        assert result.intervals == {name: result.interval}
    assert sc.fit(rod).intervals.keys() >= ROD.keys()


def test_the_wider_interval_holds_under_an_error_that_the_checks_seldom_see():
    reps, misses = 150, []
    for seed in range(reps):
        field = noisy(sc.simulate(sc.HeatEquation(), sc.Grid(10, 2000), seed=seed), 0.05, seed)
        if (found := sc.estimate_diffusivity(field)).interval is not None:
            misses.append([not low < 1 < high for low, high in (found.interval, found.interval_with_error)])
    plain, wider = np.sum(misses, axis=0)
    assert wider <= 0.05 * reps + 3 * np.sqrt(0.05 * 0.95 * reps) < plain


def test_a_fits_wider_interval_reaches_as_far_as_that_of_a_fit_with_an_error():
    field = noisy(sc.simulate(sc.HeatEquation(), sc.Grid(10, 2000), seed=1), 0.04, 1)
    plain, full = sc.fit(field), sc.fit(field, measurement_error=True)
    assert full.measurement_variance > 0
    for name in ("sigma2", "theta2"):
        ends = [*plain.intervals[name], *full.intervals[name]]
        expected = pytest.approx([min(ends), max(ends)], abs=0.3 * full.estimates[name].stderr)
        assert plain.estimates[name].interval_with_error == expected
