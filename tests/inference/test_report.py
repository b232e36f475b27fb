import json

import numpy as np
import pytest
from click.testing import CliRunner

import spdecore as sc
from spdecore.cli.main import main
from spdecore.inference.report.preparation import prepare
from spdecore.io.options import Options
from spdecore.io.reading import read_path
from tests.support.reference import shared_file
from tests.support.tables import business_days, text

NOISE = np.random.default_rng(4).normal(size=(60, 5))
X = [0, 0.25, 0.5, 0.75, 1]


@pytest.fixture
def save(tmp_path):
    def save_table(t, values, x=X):
        rows = [["t", *x], *([time, *row] for time, row in zip(t, values.tolist(), strict=True))]
        (tmp_path / "data.csv").write_text(text(rows), encoding="utf-8")
        return tmp_path / "data.csv"

    return save_table


def prepared(path, **options):
    return prepare(read_path(path, Options()), **options)


def run(*arguments, **options):
    return CliRunner(**options).invoke(main, ["estimate", *map(str, arguments)], catch_exceptions=False)


def test_yields_are_deviations_from_the_chord_less_their_mean(save):
    terms, years = ["3 Mo", "1 Yr", "2 Yr", "10 Yr", "30 Yr"], [0.25, 1, 2, 10, 30]
    path = save(business_days(60), 5 + NOISE, terms)
    deviation = np.array([row - np.interp(years, [0.25, 30], row[[0, -1]]) for row in 5 + NOISE])
    for field in (prepared(path).field, sc.prepare_yields(sc.read_field(path))):
        np.testing.assert_allclose(field.values, deviation - deviation.mean(axis=0), atol=1e-14)
        np.testing.assert_allclose(field.x, np.array([0, 3, 7, 39, 119]) / 119)
    np.testing.assert_array_equal(prepared(path, yield_curve=False).field.values, 5 + NOISE)


def test_a_gap_in_numeric_times_is_not_joined(save):
    data = prepared(save([*range(15), *range(20, 65)], NOISE))
    np.testing.assert_array_equal(data.field.values, NOISE[15:])
    assert "gap between row 16 and row 17" in " ".join(data.notes)


def test_rounded_times_and_other_intervals_are_mended_aloud(save):
    data = prepared(save((np.arange(60) / 59).round(3), 9 + NOISE, [-2, -1, 0, 4, 6]))
    np.testing.assert_allclose(data.field.t, np.arange(60) / 59)
    assert data.field.x.tolist() == [0, 0.125, 0.25, 0.75, 1]
    assert all(part in " ".join(data.notes) for part in ("rounding", "scaled to [0, 1]", "not zero"))
    np.testing.assert_allclose(prepared(save(range(60), 9 + NOISE), centre=True).field.values, NOISE - NOISE.mean(0))


@pytest.mark.parametrize(
    ("t", "values", "x", "message"),
    [
        (range(5), NOISE[:5], X, "5 usable times, from row 2 to row 6"),
        (range(60), NOISE * [1, 1, 0, 1, 1], X, 'column 4 ("0.5") is 0 in every row'),
        (np.arange(60) ** 2, NOISE, X, "the step from row 2 to row 3 is 1, where the usual one is 59"),
        (range(60), NOISE[:, :3], [0, 0.5, 1], "set --interval to"),
        ([0, 0], NOISE[:2], X, "comes twice, in row 2 and row 3"),
        (["01/02/2024", "01/03/2024"], NOISE[:2], X, "--date-order dmy or --date-order mdy"),
        ([0, "dt=1", 2], NOISE[:3], X, 'holds "dt=1"'),
    ],
)
def test_bad_input_ends_in_one_line(save, t, values, x, message):
    result = run(save(t, values, x), "--json")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert message in result.stderr


def test_the_command_names_its_own_way_past_the_size_limit(save):
    path = save(range(60), NOISE)
    assert f"--max-bytes {path.stat().st_size}." in run(path, "--max-bytes", 100).stderr


def test_the_command_and_the_library_report_what_the_estimators_give(model, tmp_path):
    field, path = sc.simulate(model, sc.Grid(8, 400, 0.2), seed=1), tmp_path / "run.csv"
    sc.write_field(field, path)
    report, direct = json.loads(run(path, "--json").stdout), sc.estimate_volatility(field)
    kappa = report["volatility"]["estimates"]["kappa"]
    assert (kappa["value"], kappa["stderr"]) == pytest.approx((direct.kappa, direct.stderr["kappa"]))
    assert kappa["interval"] == pytest.approx(direct.kappa + np.array([-1.96, 1.96]) * kappa["stderr"], abs=1e-4)
    assert report["parabolic"]["fits"]
    assert run(path).stdout == f"{sc.estimate_file(path)}\n"
    narrow = run(path, "--end", 0.05, "--dt", 0.5, charset="ascii").stdout
    assert all(part in narrow for part in ("101 times", "time step of 0.5"))


def test_the_command_suggests_its_own_flags_and_then_fits_with_them(model, save):
    field = sc.simulate(model, sc.Grid(6, 600, 3.0), seed=1)
    values = field.values + 0.05 * np.random.default_rng(1).normal(size=field.values.shape)
    path = save(field.t.tolist(), values + 1, field.x.tolist())
    assert "Set --mean sites" in " ".join(json.loads(run(path, "--json").stdout)["evidence"])
    assert "Set --measurement-error to" in " ".join(run(path, "--mean", "sites").stdout.split())
    report = json.loads(run(path, "--json", "--mean", "sites", "--measurement-error").stdout)
    error = report["parabolic"]["estimates"]["measurement_variance"]
    assert abs(error["value"] - 0.05**2) < 4 * error["stderr"] < 0.05**2
    assert report["volatility"]["estimates"]["sigma0_sq"]["interval"] is None


def test_the_command_passes_on_how_to_read_a_table(model, tmp_path):
    values = sc.simulate(model, sc.Grid(4, 59, 2.0), seed=1).values
    rows = [["a", "b", "when", "c", "d", "e"], *([*row[:2], i / 4, *row[2:]] for i, row in enumerate(values.tolist()))]
    rows[1][0] = "void"
    (tmp_path / "data.csv").write_text("A title\n" + text(rows))
    flags = ["--header-row", 2, "--time-column", "when", "--positions", "0,0.25,0.5,0.75,1", "--missing", "void"]
    data = json.loads(run(tmp_path / "data.csv", "--json", *flags).stdout)["data"]
    assert (data["shape"], data["time_step"], data["sites"]) == ([59, 5], 0.25, X)


def test_a_misspelt_option_is_named_with_the_right_one(save):
    with pytest.raises(sc.ParameterError, match=r"no option 'center'\. Did you mean centre\?"):
        sc.estimate_file(save(range(60), NOISE), center=True)


def test_a_wave_is_called_a_wave(tmp_path):
    field = sc.simulate(sc.DampedWaveEquation(2.0, 0.2, xi2=0.5), sc.Grid(6, 300, 15.0), seed=1)
    sc.write_field(field, tmp_path / "wave.npz")
    report = sc.estimate_file(tmp_path / "wave.npz").to_dict()
    assert report["verdict"] == "The heat equation does not fit these data. The wave equation does."
    eta2 = report["hyperbolic"]["estimates"]["eta2"]
    assert abs(eta2["value"] - 0.2) < 4 * eta2["stderr"]
    assert report["volatility"]["estimates"]["kappa"]["interval"] is None


def test_the_r_matrix_gives_its_parameters():
    report = sc.estimate_file(shared_file("data/r-write-csv-matrix.csv"))
    assert report.field.values.shape == (1001, 11)
    for name, truth in (("sigma0_sq", 0.1414), ("kappa", -0.8)):
        estimate = report.to_dict()["volatility"]["estimates"][name]
        assert abs(estimate["value"] - truth) < 2 * estimate["stderr"] < 0.2 * abs(truth)
    assert report.verdict.startswith("The heat equation fits")


def test_the_treasury_yields_get_a_verdict_and_no_intervals():
    report = json.loads(run(shared_file("data/treasury-yields-2000.csv"), "--json").stdout)
    assert "heat equation does not fit these data, and the wave equation does not fit either" in report["verdict"]
    assert (report["data"]["first"], report["data"]["shape"]) == ("2000-01-03", [251, 10])
    parts = (report[name]["estimates"] for name in ("volatility", "parabolic", "hyperbolic"))
    assert {entry["interval"] for part in parts for entry in part.values()} == {None}
    assert report["test"]["p_value"] is None
