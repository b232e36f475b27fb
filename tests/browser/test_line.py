import numpy as np
from playwright.sync_api import expect

import spdecore as sc


def test_colour_changes_the_line_and_the_download_is_the_sample(visit, tmp_path):
    tab = visit("line?view=heatmap&M=60&N=50&reps=30")
    assert tab.colourful("heatmap") > 0.1
    tab.nudge("riesz")
    expect(tab.page.get_by_text("0.525 in space")).to_be_visible()
    expected = sc.simulate(sc.LineHeatEquation(riesz=0.05, window=(0, 4)), sc.Grid(60, 50), seed=1)
    np.testing.assert_array_equal(sc.read_field(tab.download("Download NPZ", tmp_path)).values, expected.values)
    tab.click("Estimators")
    assert tab.colourful("estimates-quartic") > 0.02


def test_more_terms_refine_the_path_on_the_noise_page(visit, tmp_path):
    tab = visit("noise?view=motion&terms=3")
    tab.nudge("terms")
    expected = sc.karhunen_loeve_motion(4, 2000, seed=1)
    drawn = tab.chart("partial-sum").evaluate("plot => Array.from(plot._fullData[1].y)")
    np.testing.assert_allclose(drawn, expected, rtol=1e-6)
    np.testing.assert_array_equal(sc.read_field(tab.download("Download CSV", tmp_path)).values[:, 0], expected)
    tab.click("Brownian sheet")
    assert tab.colourful("sheet") > 0.05
