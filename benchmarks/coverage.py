"""Do the intervals cover, and does the test hold its level? At 1000 times and 19 sites, with the seeds 0, 1, …."""

import argparse
import dataclasses
from collections.abc import Callable, Iterator

import numpy as np

import spdecore as sc
from benchmarks.inference import HEAT, WAVE, record
from benchmarks.timing import print_table
from spdecore.inference.coverage import Replicates
from spdecore.inference.fitting import Fit
from spdecore.inference.uncertainty import PARAMETERS

#: 19 of the 199 inner points of a fine grid, from 1 to 25 steps apart.
UNEVEN = [3, 7, 8, 19, 31, 36, 52, 59, 73, 98, 101, 113, 127, 134, 151, 163, 170, 186, 194]


def uneven(seed: int) -> sc.Field:
    field = record(WAVE, seed, M=200)
    return sc.Field(field.t, field.x[UNEVEN], field.values[:, UNEVEN])


FITS: dict[str, tuple[sc.DampedWaveEquation, Callable[[int], Fit]]] = {
    "parabolic": (HEAT, lambda seed: sc.fit(record(HEAT, seed))),
    "hyperbolic": (WAVE, lambda seed: sc.fit(record(WAVE, seed), "hyperbolic")),
    "uneven": (WAVE, lambda seed: sc.fit(uneven(seed), "hyperbolic")),
}


def coverage(name: str, reps: int) -> Iterator[str]:
    """The share of intervals that hold the truth. One that is withheld counts as a miss."""
    truth, fitted = FITS[name]
    fits = [fitted(seed) for seed in range(reps)]
    yield name
    yield str(reps)
    for parameter in PARAMETERS:
        found = Replicates(
            *np.transpose([(getattr(fit.model, parameter), fit.stderr.get(parameter, 0)) for fit in fits])
        )
        yield f"{found.covers(getattr(truth, parameter)).mean():.1%}" if found.stderr.any() else ""
    yield str(sum(not fit.stderr for fit in fits))


def rejections(reps: int) -> Iterator[tuple[str, ...]]:
    for eta2 in (0.0, 0.02):
        model = dataclasses.replace(WAVE, eta2=eta2)
        p = np.array([sc.likelihood_ratio_test(record(model, seed)).p_value for seed in range(reps)])
        yield f"{eta2:g}", f"{np.mean(p < 0.05):.1%}", f"{np.mean(p == 1):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=300, help="samples for each coverage")
    parser.add_argument("--tests", type=int, default=500, help="samples for each rate of rejection")
    parser.add_argument("--data", nargs="+", choices=FITS, default=FITS, help="which coverages to measure")
    options = parser.parse_args()
    if options.tests:
        print_table(("η₂", "rejected at 5%", "statistic is 0"), rejections(options.tests))
        print()
    rows = (list(coverage(name, options.fits)) for name in options.data)
    print_table(("data", "samples", *PARAMETERS, "no intervals"), rows)


if __name__ == "__main__":
    main()
