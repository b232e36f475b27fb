"""Do an estimator's intervals hold? On truncated samples, a right estimator looks wrong."""

import numpy as np

import spdecore as sc

model, grid = sc.HeatEquation(sigma2=1.0, theta2=1.0), sc.Grid(M=10, N=2000)
theory = sc.qv_theory(model, grid).temporal


def covers(field: sc.Field) -> bool:
    """Whether the 95% interval around the temporal variation holds its limit σ²/√(πθ₂)."""
    return bool(abs(theory.normalise(sc.temporal_qv(field))) < 1.96)


for scheme in (sc.Exact(), sc.Truncation(K=10_000), sc.Truncation(K=1000)):
    coverage = np.mean(sc.replicate(covers, model, grid, scheme, reps=300, seed=1))
    print(f"{coverage:.0%} of the intervals hold under {scheme}")
