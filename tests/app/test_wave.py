import numpy as np
import pytest

from tests.support.app import PageRun


@pytest.mark.parametrize(("eta2", "exponent"), [(0, 0.25), (10, 0.5)])
def test_one_slider_takes_the_roughness_from_a_quarter_to_a_half(eta2, exponent):
    page = PageRun("wave", eta2=eta2, N=2000)
    theory = next(trace for trace in page.charts["roughness"]["data"] if trace["name"].startswith("theory"))
    assert float(theory["name"].split()[-1]) == pytest.approx(exponent, abs=0.02)
    assert page.run_code()["model"].eta2 == eta2


def test_the_modes_that_oscillate_are_those_with_complex_roots():
    page = PageRun("wave", view="modes", eta2=0.02)
    roots = [np.roots([0.02, 2.0, 0.5 * (np.pi * k) ** 2]) for k in range(1, 7)]
    first = 1 + [np.iscomplexobj(each) for each in roots].index(True)
    assert f"The modes from {first} on oscillate" in page.text
    _, creeping, ringing = page.charts["decay"]["data"]
    assert ringing["x"][0] == first
    np.testing.assert_allclose(np.append(creeping["y"], ringing["y"])[:6], [-each.real.max() for each in roots])


def test_the_sentence_gives_the_speed_and_the_life_of_a_front():
    text = PageRun("wave", view="modes", eta2=2, eta1=0.8, xi2=4.5).text
    assert "speed **1.5**, and fade over a time of **5**" in text  # √(ξ₂/η₂) and 2η₂/η₁
