"""The starts that have a name, in the app's menu and on the command line."""

from dataclasses import dataclass

import numpy as np

from spdecore.core.start import Initial


@dataclass(frozen=True)
class StartChoice:
    """A start on the menu: its label, its value for `initial`, and that value as code."""

    label: str
    initial: Initial
    code: str


STARTS = {
    "stationary": StartChoice("Stationary", "stationary", '"stationary"'),
    "zero": StartChoice("Zero", "zero", '"zero"'),
    "sine": StartChoice("Profile: sin(πx)", lambda x: np.sin(np.pi * x), "lambda x: np.sin(np.pi * x)"),
    "parabola": StartChoice("Profile: x(1 − x)/2", lambda x: x * (1 - x) / 2, "lambda x: x * (1 - x) / 2"),
    "block": StartChoice("Profile: a block", lambda x: abs(x - 0.5) < 0.125, "lambda x: abs(x - 0.5) < 0.125"),
}
