"""One estimator across many simulated samples, against the truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spdecore.analysis.bands import Z95
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.inference.findings import Estimate, estimates_of, fit_estimates
from spdecore.inference.fitting import fit
from spdecore.inference.uncertainty import PARAMETERS
from spdecore.inference.volatility import estimate_volatility
from spdecore.models.wave import DampedWaveEquation


@dataclass(frozen=True, eq=False)
class Replicates:
    """The estimates of one parameter. A standard error of 0 stands for one that was withheld."""

    values: Array
    stderr: Array

    def covers(self, truth: float) -> np.typing.NDArray[np.bool_]:
        """Which of the 95% intervals hold the truth."""
        return abs(self.values - truth) < Z95 * self.stderr


def true_values(model: DampedWaveEquation) -> dict[str, float]:
    """What the estimators aim at. Only a heat equation has a σ₀²."""
    values = {name: float(getattr(model, name)) for name in PARAMETERS}
    if not model.eta2:
        heat = model.to_heat()
        values["sigma0_sq"] = heat.sigma2 / math.sqrt(heat.theta2)
    return values


def replicate(
    sample: Callable[[], Field], estimator: str, reps: int, progress: Callable[[float], object]
) -> dict[str, Replicates]:
    """Apply "volatility", or a kind of fit, to `reps` samples. `progress` is told the finished share."""

    def estimate(done: int) -> dict[str, Estimate]:
        progress(done / reps)
        if estimator != "volatility":
            return fit_estimates(fit(sample(), estimator, progress=lambda share: progress((done + share) / reps)))
        found = estimate_volatility(sample())
        return estimates_of(found, found.stderr, found.stderr)

    rows = [estimate(done) for done in range(reps)]
    return {
        name: Replicates(*np.transpose([(row[name].value, row[name].stderr or 0.0) for row in rows]))
        for name in rows[0]
    }
