from playwright.sync_api import expect

DOTS = "plot => plot._fullData.filter((trace) => trace.error_y.visible).length"


def test_finite_differences_draw_their_curves_and_the_thesis_experiment(visit):
    tab = visit("finite_differences?view=variations")
    expect(tab.page.get_by_text("2.23 times")).to_be_visible()
    assert tab.chart("spatial").evaluate(DOTS) == 3
    tab.click("The one right c")
    assert (tab.link["theta2"], tab.link["initial"]) == ("10", "parabola")
    expect(tab.page.get_by_role("cell", name="quartic")).to_have_count(2)
    assert tab.chart("diffusivity").locator(".errorbar").count() == 4


def test_the_circle_splits_and_settles(visit):
    tab = visit("circle?view=parts")
    assert tab.colourful("whole") > 0.03
    assert tab.colourful("centred") > 0.03
    tab.click("The bumps settle")
    assert tab.link["view"] == "covariance"
    assert tab.chart("covariance").evaluate(DOTS) == 3
