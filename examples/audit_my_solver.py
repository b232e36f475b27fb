"""Audit a solver of your own. This one has a classic mistake, which the report names."""

import numpy as np
from numpy.typing import NDArray

import spdecore as sc
from spdecore import plots

SIGMA, DIFFUSIVITY = 0.5, 0.1
t, x = np.linspace(0, 1, 201), np.linspace(0, 1, 21)
dt, dx = t[1], x[1]


def solve(seed: int) -> NDArray[np.float64]:
    """Explicit finite differences from zero, with the times down and the positions across."""
    rng, u = np.random.default_rng(seed), np.zeros((t.size, x.size))
    for i in range(t.size - 1):
        noise = SIGMA * np.sqrt(dt) * rng.standard_normal(x.size - 2)
        u[i + 1, 1:-1] = u[i, 1:-1] + dt * DIFFUSIVITY * np.diff(u[i], 2) / dx**2 + noise
    return u


report = sc.audit(solve, sc.HeatEquation(sigma2=SIGMA**2, theta2=DIFFUSIVITY), t=t, x=x, scheme="any")
print(report)
plots.measured_modes(report).write_html("modes.html")
plots.fingerprint(report).write_html("fingerprint.html")
