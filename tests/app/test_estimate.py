import json
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

import spdecore as sc
from spdecore.cli.main import main
from spdecore.io.parsing import loading
from tests.support.app import PageRun
from tests.support.tables import business_days, text

VALUES = sc.simulate(sc.HeatEquation(), sc.Grid(6, 79, 0.3), seed=1).values


@pytest.fixture
def upload(tmp_path, monkeypatch):
    """Drop a table on the page. It is also saved, for the page's code and command to find."""
    monkeypatch.chdir(tmp_path)
    pages = []

    def drop(rows, name="data.csv", page=None):
        contents = text(rows).encode()
        (tmp_path / name).write_bytes(contents)
        page = page or PageRun("estimate", patience=0, source="file")
        pages.append(page)
        page.patience = 0  # what was read shows before the fits are done
        page.app.file_uploader[0].set_value((name, contents, "text/csv"))
        return page.run()

    yield drop
    for page in pages:
        page.leave()


def wide(times, headers, values):
    return [["t", *headers], *([time, *row] for time, row in zip(times, values, strict=True))]


def test_truncation_ruins_the_coverage_that_exact_has():
    def covering(**link):
        traces = PageRun("estimate", view="replications", **link).charts["replications-sigma0_sq"]["data"]
        return sum(len(trace["x"]) for trace in traces if trace["name"] == "holds the truth")

    assert covering() > 95 - 4 * np.sqrt(95 * 0.05)
    assert covering(scheme="truncation", K=50) < 10


@pytest.mark.parametrize("estimator", ["parabolic", pytest.param("hyperbolic", marks=pytest.mark.long)])
def test_the_code_reproduces_replicated_fits(estimator):
    page = PageRun("estimate", view="replications", estimator=estimator, reps=5, eta2=0.2, N=100, T=5)
    assert len(page.run_code()["results"]) == 5


def test_the_example_says_that_it_is_simulated_and_is_found_to_be_a_wave():
    page = PageRun("estimate", source="example")
    assert "**simulated**" in page.text
    assert "The wave equation does." in page.text


def test_the_user_picks_columns_and_dates_and_the_code_and_the_command_follow(upload):
    terms, rates = ["1 Mo", "3 Mo", "1 Yr", "2 Yr", "5 Yr", "10 Yr", "30 Yr"], (5 + VALUES).tolist()
    for row in rates[:40]:
        row[0] = ""
    days = business_days(80)
    page = upload(wide(days, terms, rates), "it's mine.csv")
    assert page.controls["columns"]["ticked"] == [1, 2, 3, 4, 5, 6]
    assert all(part in page.text for part in ("80 times × 6", '"1 Mo" (40 blank)', "Set “Columns”", "yield curves"))

    page.set("columns", "0 2 3 6").set("end", str(days[69])).finish()
    assert "30 times × 4" in page.text
    report = page.run_code()["report"]
    command = next(block.value for block in page.app.code if block.language == "bash")
    printed = json.loads(CliRunner().invoke(main, [*shlex.split(command)[1:], "--json"]).stdout)
    assert printed["parabolic"] == report.to_dict()["parabolic"]

    assert "80 times × 7" in upload(wide(range(80), np.arange(7) / 6, VALUES.tolist()), page=page).text


def test_an_ambiguous_file_names_the_control_that_settles_it(upload):
    page = upload(
        wide(
            [f"01/{month:02}/{year}" for year in range(2000, 2005) for month in range(1, 13)],
            range(7),
            VALUES[:60].tolist(),
        )
    )
    assert "“Date order” to “Day first”" in page.errors[0]
    assert not page.set("date_order", "dmy").errors
    assert "from 2000-01-01 to 2004-12-01" in page.text


def test_a_file_that_cannot_be_fitted_is_still_shown(upload):
    page = upload(wide(range(5), np.arange(7) / 6, VALUES[:5].tolist()))
    assert "5 usable times" in page.finish().errors[0]
    assert f"{VALUES[4, 3]:.4g}" in page.text


def test_a_bad_option_keeps_the_file(upload):
    page = upload(wide(range(80), np.arange(7) / 6, VALUES.tolist()))
    assert "The time step must be a number" in page.set("dt", "soon").errors[0]
    assert "time step of 0.25" in page.set("dt", "0.25").text


def test_a_heat_equation_is_given_in_its_own_letters_first():
    page = PageRun("estimate", M=6, N=600, T=30)
    heat = page.run_code()["test"].parabolic
    rows = [line.strip("| ").split(" | ") for line in page.text.splitlines() if line.startswith("| ")][2:6]
    truths = {"sigma2": 0.25, "theta2": 0.25, "theta1": -0.2, "theta0": 0.15}
    assert [row[0] for row in rows] == ["σ²", "θ₂", "θ₁", "θ₀"]
    for row, (name, truth) in zip(rows, truths.items(), strict=True):
        shown_truth, value, half = (
            float(number.replace("−", "-")) for number in (row[1], *row[3].split("\u00a0±\u00a0"))
        )
        assert shown_truth == truth
        assert value == pytest.approx(getattr(heat.model.to_heat(), name), rel=5e-3)
        assert half == pytest.approx(1.96 * heat.heat_stderr[name], rel=0.05)


def test_the_errors_of_the_heat_parameters_match_their_spread():
    model, reps = sc.HeatEquation(0.25, 0.25, -0.2, 0.15), 60
    fits = sc.replicate(sc.fit, model, sc.Grid(6, 400, 20), reps=reps, seed=1, workers=1)
    for name in ("sigma2", "theta2", "theta1", "theta0"):
        stated = [fit for fit in fits if name in fit.heat_stderr]
        z = [(getattr(fit.model.to_heat(), name) - getattr(model, name)) / fit.heat_stderr[name] for fit in stated]
        assert len(z) > 0.8 * reps
        assert np.std(z) == pytest.approx(1, abs=4 / np.sqrt(2 * len(z)))


def test_the_raw_table_shows_each_role_and_a_menu_changes_it(upload):
    rows = [["step", "t", *(np.arange(1, 6) / 6)], *([i, 0.5 * i, *row[1:-1]] for i, row in enumerate(VALUES.tolist()))]
    page = upload(rows)
    assert [menu.value for menu in page.app.selectbox] == ["left out", "time", *["value"] * 5]

    page.app.selectbox[3].set_value("left out")
    assert "80 times × 4" in page.run().text
    page.app.selectbox[0].set_value("time")
    assert page.run().settings["time_column"] == "1"
    assert page.app.selectbox[0].value == "time"


def test_a_refused_file_is_shown_as_it_stands(upload):
    page = upload([["t", "a", "b"], [0, 1, 2], [0, 3, 4], [0, 5, "<b>x</b>"]])
    assert page.errors
    assert "<b>x</b>" in page.app.text[2].value


def test_a_mean_is_suggested_and_then_fitted(upload):
    field = sc.simulate(sc.HeatEquation(), sc.Grid(6, 300, 10), seed=1)
    page = upload(wide(field.t, field.x[1:-1], (field.values[:, 1:-1] + 2).tolist())).finish()
    assert "“Mean” to “One at each site”" in page.text
    page.set("mean", "sites").set("measurement_error", 1)
    assert "mean='sites', measurement_error=True" in page.code
    assert page.run_code()["report"].test.parabolic.means == pytest.approx(np.full(5, 2), abs=0.3)


def test_a_file_is_parsed_once_whatever_is_then_chosen_from_it(upload, monkeypatch):
    parsed, read_text = [], loading.read_text
    monkeypatch.setattr(loading, "read_text", lambda *arguments: (parsed.append(1), read_text(*arguments))[1])
    page = upload(wide(range(70), np.arange(7) / 6, VALUES[:70].tolist()))
    assert "60 times × 5" in page.set("start", "10").set("columns", "0 1 2 3 6").text
    assert len(parsed) == 1


def test_a_column_that_was_left_out_stays_out_when_another_changes_its_role(upload):
    rows = [["step", "t", *(np.arange(1, 6) / 6)], *([i, 0.5 * i, *row[1:-1]] for i, row in enumerate(VALUES.tolist()))]
    page = upload(rows).set("columns", "0 1 2 3")
    page.app.selectbox[3].set_value("left out")
    page.run().app.selectbox[0].set_value("time")
    roles = [menu.value for menu in page.run().app.selectbox]
    assert roles == ["time", "left out", "value", "left out", "value", "value", "left out"]
    page.app.selectbox[6].set_value("value")
    assert "80 times × 4" in page.run().text


def test_a_column_of_positions_turns_the_table(upload):
    page = upload([["", *(np.arange(80) / 8)], *np.column_stack([np.arange(7) / 6, VALUES.T]).tolist()])
    page.app.selectbox[0].set_value("position")
    assert "80 times × 7" in page.run().text


def test_the_command_keeps_the_ends_and_the_columns_that_are_left_out(upload):
    page = upload(wide(range(80), 10 * np.arange(7), VALUES.tolist()))
    page.set("domain", "0 60").set("skip_columns", "2; 8").finish()
    command = next(block.value for block in page.app.code if "spdecore estimate" in block.value)
    printed = json.loads(CliRunner().invoke(main, [*shlex.split(command)[1:], "--json"]).stdout)
    assert (printed["data"]["domain"], printed["data"]["columns"]) == ([0, 60], ["10", "20", "30", "40", "50"])


def test_a_control_that_is_not_shown_is_not_advised(upload):
    page = upload([["t", "a1", "a2", "b1", "b2"], *([i, *row[1:5]] for i, row in enumerate(VALUES.tolist()))])
    assert "“Values”" in page.errors[0]
    assert "“Columns”" not in page.errors[0]
