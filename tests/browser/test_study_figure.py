import pytest

from tests.support.command import run


@pytest.mark.parametrize("width", [1280, 390])
def test_the_figure_of_a_study_draws_offline_and_fits(browser, tmp_path, width):
    run(f"spdecore study --grid 10x500,200x20 -K 300 --theta 1 --reps 60 --seed 1 --out '{tmp_path}'")
    with browser.new_context(viewport={"width": width, "height": 800}, offline=True) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("requestfailed", lambda request: faults.append(request.url))
        page.goto((tmp_path / "figure.html").as_uri())
        page.wait_for_function("document.querySelectorAll('.trace.bars').length === 8")
        page.wait_for_function(
            """[...document.querySelectorAll('.main-svg')].every(
                (svg) => svg.getBoundingClientRect().width <= svg.closest('figure').clientWidth + 1)"""
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert "Truncation, K\xa0=\xa0300" in page.locator("table").first.inner_text()
        assert "does not describe this grid" in page.locator("figcaption").nth(1).inner_text()
    assert not faults
