"""How often the intervals for θ₂ hold the truth, on a rod of 100 cm with a measurement error that was not declared."""

import argparse

import numpy as np

import spdecore as sc
from benchmarks.assumptions import FIGURE_1, SHORT, normals
from benchmarks.timing import print_table

LENGTH = 100.0
TRUTH = FIGURE_1.theta2 * LENGTH**2


def measured(share: float, seed: int) -> sc.Field:
    """A sample without its tilt, whose error has this share of the field's own spread."""
    field = sc.simulate(sc.HeatEquation(FIGURE_1.sigma2, FIGURE_1.theta2), SHORT, seed=seed)
    values = field.values.copy()
    values[:, 1:-1] += share * values[:, 1:-1].std() * normals(field, seed)[:, 1:-1]
    return sc.Field(field.t, LENGTH * field.x, values)


def row(estimator: str, share: float, reps: int) -> list[str]:
    """How many runs gave intervals, and the share of those in which each kind held."""
    held = []
    for seed in range(reps):
        field = measured(share, seed)
        found: sc.Estimate | sc.DiffusivityEstimate
        if estimator == "fit":
            found = sc.fit(field).estimates["theta2"]
        else:
            found = sc.estimate_diffusivity(field, FIGURE_1.sigma2 * LENGTH)
        if found.interval is not None and found.interval_with_error is not None:
            held.append([low < TRUTH < high for low, high in (found.interval, found.interval_with_error)])
    shares = [f"{each:.1%}" for each in np.mean(held, axis=0)] if held else ["", ""]
    return [estimator, f"{share:.0%}", f"{len(held)} of {reps}", *shares]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reps", type=int, default=100, help="runs of a fit; the quartic method gets ten times more")
    reps = parser.parse_args().reps
    rows = [row(name, share, count) for name, count in (("quartic", 10 * reps), ("fit", reps)) for share in (0, 0.05)]
    print_table(["estimator", "error", "given", "interval", "interval_with_error"], rows)


if __name__ == "__main__":
    main()
