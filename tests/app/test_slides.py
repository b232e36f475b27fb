"""What `spdecore export` records and writes."""

import base64
import gzip
import json
import re
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

import spdecore as sc
from spdecore.cli.export import export
from spdecore.ui.commands import by_shell
from spdecore.ui.internals import from_json
from spdecore.ui.recording import Recorder
from spdecore.ui.slides.deck import parse_link, record
from spdecore.ui.slides.document import MOST_SLIDE_BYTES, command, slide_html
from spdecore.ui.slides.markup import formula_html, sentence_html
from spdecore.ui.slides.packing import packed


@pytest.fixture(scope="module")
def recorder():
    return Recorder()


def unpacked(data):
    return json.loads(gzip.decompress(base64.b64decode(data)))


def test_every_value_has_the_librarys_sample_of_one_seed_and_the_printed_command_makes_it_again(recorder, model):
    deck = record(recorder, *parse_link("explore?view=sections&M=12&N=8&seed=5"), "K")
    assert len(deck.views) >= 30
    for K, view in deck.views.items():
        drawn = from_json(view.charts["section-in-space"].figure)["data"][-1]["y"]
        expected = sc.simulate(model, sc.Grid(12, 8), sc.Truncation(K), seed=5).values[-1]
        np.testing.assert_allclose(drawn, expected, atol=1e-6)
        assert f"K = {K:,})" in view.sentence
    _, _, link, _, slider = shlex.split(command(deck))
    assert slider == "K"
    assert recorder.view(*parse_link(link)).charts == deck.views[deck.start].charts

    whole = len(packed(deck, MOST_SLIDE_BYTES))
    with pytest.raises(sc.SpdeError, match="smaller grid"):
        packed(deck, whole // 100)


def test_a_slider_with_few_steps_and_refused_values_still_gets_thirty(recorder):
    deck = record(recorder, "explore", {"view": "sections", "M": "4", "N": "4"}, "theta0", (3.5, 7))
    assert len(deck.views) >= 30
    assert 3.5 == min(deck.views) < max(deck.views) < 0.5 * np.pi**2 + 0.08


@pytest.mark.long
@pytest.mark.parametrize("link", ["square?view=movie&M=64", "circle?M=200", "jumps?view=animation&dim=2&M=50&N=30"])
def test_large_pictures_are_thinned_to_fit_and_say_so(recorder, link):
    deck = record(recorder, *parse_link(link))
    assert len(slide_html(deck).encode()) <= MOST_SLIDE_BYTES
    frames = unpacked(packed(deck, 3_000_000))["frames"]
    assert len(frames) >= 30
    assert any("The slide keeps one in" in chart["caption"] for chart in frames[0]["charts"].values())


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["nowhere"], "The page must be one of"),
        (["noise?view=motion", "--slider", "K"], "slider must be one of 'terms'"),
        (["noise?view=motion&terms=many"], "terms must be a whole number"),
        (["noise?view=motion", "--range", "5", "2"], "The range must rise"),
        (["audit?guess=1"], "has no slider"),
        ([], "Give either"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_the_old_file(arguments, said, tmp_path):
    (out := tmp_path / "slide.html").write_text("old")
    result = CliRunner().invoke(export, [*arguments, "--out", str(out)])
    assert result.exit_code
    assert said in f"{result.exception} {result.output}"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_words_and_equations_stay_text():
    written = sentence_html(r"**<img src=x>** \<b\> $\text{<script>} < 1$") + formula_html(r"\href{x}{\text{<i>}}")
    assert set(re.findall(r"<(\w+)", written)) <= {"b", "math", "mrow", "mtext", "mo", "mn", "mi"}
    assert "href=" not in written


def test_a_command_says_which_shell_it_is_for():
    assert list(by_shell("spdecore estimate a.csv")) == ["bash, zsh or cmd.exe"]
    assert by_shell(shlex.join(["spdecore", "audit", "it's (1).csv"]))["cmd.exe"] == 'spdecore audit "it\'s (1).csv"'
    assert list(by_shell(shlex.join(["spdecore", "audit", "5% of %PATH%.csv"]))) == ["bash or zsh"]


def test_a_site_has_every_file_that_its_gallery_points_to(tmp_path):
    result = CliRunner().invoke(export, ["--site", str(tmp_path / "course"), "--page", "noise", "--quiet"])
    assert result.exit_code == 0, result.exception
    pages = [path.read_text(encoding="utf-8") for path in (tmp_path / "course").glob("*.html")]
    targets = {target for page in pages for target in re.findall(r'(?:href|src)="([^"]+)"', page)} - {"data:,"}
    assert targets == {path.name for path in (tmp_path / "course").iterdir()}
