import pytest

from tests.support.app import PageRun


@pytest.mark.parametrize(
    ("name", "link", "start"),
    [
        ("explore", {}, r"dX = (0.5\,X_{xx} - 0.4\,X_x + 0.3\,X)\,dt + \sqrt{0.1}\,dW,"),
        ("explore", {"sigma2": 1, "theta2": 1, "theta1": 0, "theta0": 0}, r"dX = X_{xx}\,dt + dW,"),
        ("explore", {"theta2": 1e-5, "theta1": 0, "theta0": -1}, r"dX = (10^{-5}\,X_{xx} - X)\,dt"),
        ("wave", {"view": "modes"}, r"X_{tt} + 2\,X_t = 0.5\,X_{xx} + \dot W,"),
        ("wave", {"view": "modes", "eta2": 0, "xi1": 1}, r"2\,X_t = 0.5\,X_{xx} + X_x + e^{-x}\,\dot W,"),
        ("circle", {"nu": 2, "alpha": 0.5}, r"dX = 2\,X_{xx}\,dt + \sqrt{1.571}\,dW,"),
        ("line", {"diffusivity": 1, "M": 9}, r"dX = X_{xx}\,dt + dW,"),
        ("jumps", {"view": "error", "sigma": "linear", "a": 0, "b": 1}, r"\partial_t X = \Delta X + X\,\dot\Lambda,"),
        ("jumps", {"view": "error", "a": 0}, r"\partial_t X = \Delta X,"),
    ],
)
def test_an_equation_has_its_numbers_and_no_unit_factor_or_zero_term(name, link, start):
    page = PageRun(name, patience=0, **link)
    page.leave()
    assert page.formula.startswith(start)
