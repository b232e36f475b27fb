"""The likelihood against a plain Kalman filter, and the time of a fit, at 1000 times and 19 sites."""

import dataclasses
import math
import statistics
from functools import partial
from pathlib import Path

import numpy as np

import spdecore as sc
from benchmarks.timing import print_targets, ratio, seconds

WAVE = sc.DampedWaveEquation(eta1=2.0, eta2=0.2, xi0=0.3, xi1=-0.4, xi2=0.5)
HEAT = dataclasses.replace(WAVE, eta2=0.0)
STEP = 0.05
YIELDS = Path(__file__).resolve().parents[2] / "shared" / "data" / "treasury-yields-1990-2024.csv"


def record(model: sc.DampedWaveEquation, seed: int, times: int = 1000, M: int = 20) -> sc.Field:
    return sc.simulate(model, sc.Grid(M, times - 1, STEP * (times - 1)), seed=seed, workers=1)


def kalman(model: sc.DampedWaveEquation, field: sc.Field) -> float:
    """The parabolic log-likelihood. Modes that forget all but e⁻³⁶ in a step are the observation noise."""
    x = field.x[1:-1]
    k = np.arange(1, math.ceil(math.sqrt(36 * model.eta1 / (model.xi2 * STEP)) / math.pi) + 1)
    stiffness = model.xi2 * ((math.pi * k) ** 2 + model.Gamma)
    variance, decay = 1 / (2 * model.eta1 * stiffness), np.exp(-stiffness * STEP / model.eta1)
    shapes = math.sqrt(2) * np.sin(math.pi * np.outer(x, k)) * np.exp(-model.kappa * x / 2)[:, None]
    noise = model.covariance(0, x[:, None], 0, x) - shapes * variance @ shapes.T
    state, spread, total = np.zeros(k.size), np.diag(variance), 0.0
    for row in field.values[:, 1:-1]:
        error, crossed = row - shapes @ state, shapes @ spread
        covariance = crossed @ shapes.T + noise
        solved = np.linalg.solve(covariance, np.column_stack([error, crossed]))
        total -= (x.size * math.log(2 * math.pi) + np.linalg.slogdet(covariance)[1] + error @ solved[:, 0]) / 2
        state = decay * (state + crossed.T @ solved[:, 0])
        spread = np.outer(decay, decay) * (spread - crossed.T @ solved[:, 1:]) + np.diag(variance * (1 - decay**2))
        spread = (spread + spread.T) / 2
    return float(total)


def main() -> None:
    field = record(HEAT, 1)
    ours = partial(sc.log_likelihood, HEAT, field)
    print(f"The two log-likelihoods differ by {abs(ours() - kalman(HEAT, field)):.1g}.\n")
    rows = [("parabolic likelihood / Kalman filter", ratio(ours, partial(kalman, HEAT, field), 21), 0.1)]
    for name, model in (("parabolic", HEAT), ("hyperbolic", WAVE)):
        short, long = (partial(sc.log_likelihood, model, record(model, 1, times)) for times in (1000, 10_000))
        rows.append((f"{name} likelihood, 10,000 rows / 1000", ratio(long, short, 21), 12))
    for name, work, model, most in (
        ("parabolic fit", sc.fit, HEAT, 0.3),
        ("both fits and the test, parabolic data", sc.likelihood_ratio_test, HEAT, 3),
        ("both fits and the test, hyperbolic data", sc.likelihood_ratio_test, WAVE, 3),
    ):
        median = statistics.median(seconds(partial(work, record(model, seed))) for seed in range(9))
        rows.append((f"{name}, seconds", median, most))
    if YIELDS.is_file():
        floor = partial(np.random.default_rng(0).standard_normal, 10**7)
        rows.append(
            ("report on 35 years of yields / 10⁷ normals", ratio(partial(sc.estimate_file, YIELDS), floor, 3), 20)
        )
    print_targets(rows)


if __name__ == "__main__":
    main()
