"""One estimator across many simulated samples, against the truth."""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.analysis.bands import Z95
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.run import Progress
from spdecore.core.settings import Scheme
from spdecore.inference.estimates import Estimate, estimates_of
from spdecore.inference.fitting import fit
from spdecore.inference.uncertainty import PARAMETERS
from spdecore.inference.volatility import estimate_volatility
from spdecore.models.wave import DampedWaveEquation
from spdecore.studies.replication import replicate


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


def replicated_estimates(
    model: DampedWaveEquation, grid: Grid, scheme: Scheme, estimator: str, reps: int, seed: int, progress: Progress
) -> dict[str, Replicates]:
    """Apply "volatility", or a kind of fit, to `reps` samples."""
    finished = 0

    def estimate(field: Field) -> dict[str, Estimate]:
        nonlocal finished
        if estimator == "volatility":
            found = estimate_volatility(field)
            estimates = estimates_of(found, found.stderr, found.stderr)
        else:
            # A fit is slow, so it reports on its way and can be abandoned there.
            fitted = fit(field, estimator, progress=lambda share: progress((finished + share) / reps))
            estimates = {name: each for name, each in fitted.estimates.items() if name in PARAMETERS}
        finished += 1
        progress(finished / reps)
        return estimates

    # A fit is mostly Python, which threads do not share well.
    rows = replicate(estimate, model, grid, scheme, reps, seed=seed, workers=1)
    return {
        name: Replicates(*np.transpose([(row[name].value, row[name].stderr or 0.0) for row in rows]))
        for name in rows[0]
    }
