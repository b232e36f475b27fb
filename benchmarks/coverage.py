"""Do the intervals cover, and does the test hold its level? At 1000 times and 19 sites, with the seeds 0, 1, …."""

import argparse
import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

import spdecore as sc
from benchmarks.inference import HEAT, WAVE, record
from benchmarks.timing import print_table
from spdecore.analysis.bands import Z95
from spdecore.inference.fitting import Fit
from spdecore.inference.uncertainty import PARAMETERS

#: 19 of the 199 inner points of a fine grid, from 1 to 25 steps apart.
UNEVEN = [3, 7, 8, 19, 31, 36, 52, 59, 73, 98, 101, 113, 127, 134, 151, 163, 170, 186, 194]


def uneven(seed: int) -> sc.Field:
    field = record(WAVE, seed, M=200)
    return sc.Field(field.t, field.x[UNEVEN], field.values[:, UNEVEN])


def coverage(name: str, truth: sc.DampedWaveEquation, fits: Sequence[Fit]) -> Iterator[tuple[str, ...]]:
    """A fit that withholds a standard error counts as a miss."""
    for parameter in PARAMETERS:
        if parameter == "eta2" and not truth.eta2:
            continue
        errors = np.array([getattr(fit.model, parameter) - getattr(truth, parameter) for fit in fits])
        stated = np.array([fit.stderr.get(parameter, 0.0) for fit in fits])
        covered, bias = np.mean(abs(errors) < Z95 * stated), errors.mean() / errors.std()
        yield name, parameter, f"{covered:.1%}", f"{(stated == 0).sum()}", f"{bias:+.2f}"


def intervals(reps: int) -> Iterator[tuple[str, ...]]:
    yield from coverage("parabolic", HEAT, [sc.fit(record(HEAT, seed)) for seed in range(reps)])
    yield from coverage("hyperbolic", WAVE, [sc.fit(record(WAVE, seed), "hyperbolic") for seed in range(reps)])
    yield from coverage("hyperbolic, uneven sites", WAVE, [sc.fit(uneven(seed), "hyperbolic") for seed in range(reps)])


def rejections(reps: int) -> Iterator[tuple[str, ...]]:
    for eta2 in (0.0, 0.02):
        model = dataclasses.replace(WAVE, eta2=eta2)
        p = np.array([sc.likelihood_ratio_test(record(model, seed)).p_value for seed in range(reps)])
        yield f"{eta2:g}", f"{np.mean(p < 0.05):.1%}", f"{np.mean(p == 1):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=300, help="samples for each coverage")
    parser.add_argument("--tests", type=int, default=500, help="samples for each rate of rejection")
    options = parser.parse_args()
    print_table(("η₂", "rejected at 5%", "statistic is 0"), rejections(options.tests))
    print()
    print_table(("data", "parameter", "covered", "no interval", "bias / spread"), intervals(options.fits))


if __name__ == "__main__":
    main()
