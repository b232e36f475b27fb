"""Do the intervals hold on data with a mean and an error, and do the checks warn of those but spare clean data?"""

import argparse
from collections.abc import Callable, Iterator

import numpy as np

import spdecore as sc
from benchmarks.inference import HEAT, STEP
from benchmarks.timing import print_table
from spdecore.analysis.bands import Z95
from spdecore.core.arrays import Array
from spdecore.inference.uncertainty import PARAMETERS

FIGURE_1 = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
SHORT, LINE_GRID = sc.Grid(10, 2000), sc.Grid(50, 1000)
RECORDS = {"short": (sc.DampedWaveEquation.from_heat(FIGURE_1), SHORT), "long": (HEAT, sc.Grid(20, 999, 999 * STEP))}
LINE = sc.LineHeatEquation(diffusivity=0.7)
ERROR_SHARE = 0.25


def changed(field: sc.Field, values: Array) -> sc.Field:
    return sc.Field(field.t, field.x, values)


def normals(field: sc.Field, seed: int) -> Array:
    """Independent of the field that the same seed gives."""
    return np.random.default_rng([seed, 1]).standard_normal(field.values.shape)


def coverage(name: str, reps: int) -> list[str]:
    """The share of the intervals given that hold the truth, and how many were given."""
    model, grid = RECORDS[name]
    inside = np.arange(1, grid.M) / grid.M
    variance = ERROR_SHARE**2 * float(model.covariance(0, inside, 0, inside).mean())
    truth = {parameter: getattr(model, parameter) for parameter in PARAMETERS if parameter != "eta2"}
    truth["measurement_variance"] = variance
    hits: dict[str, list[bool]] = {parameter: [] for parameter in truth}
    for seed in range(reps):
        field = sc.simulate(model, grid, seed=seed, workers=1)
        observed = changed(field, field.values + 0.3 + field.x + np.sqrt(variance) * normals(field, seed))
        fit = sc.fit(observed, mean="sites", measurement_error=True)
        for parameter, error in fit.stderr.items():
            value = getattr(fit if parameter == "measurement_variance" else fit.model, parameter)
            hits[parameter].append(abs(value - truth[parameter]) < Z95 * error)
    return [name, *(f"{np.mean(each):.1%} of {len(each)}" if each else "" for each in hits.values())]


def heat(seed: int) -> sc.Field:
    return sc.simulate(FIGURE_1, SHORT, seed=seed, workers=1)


def line(seed: int, model: sc.LineHeatEquation = LINE) -> sc.Field:
    return sc.simulate(model, LINE_GRID, seed=seed, workers=1)


def noisy(field: sc.Field, share: float, seed: int) -> sc.Field:
    return changed(field, field.values + share * field.values.std() * normals(field, seed))


ON_THE_INTERVAL: dict[str, Callable[[sc.Field, int], sc.Field]] = {
    "clean": lambda field, _: field,
    "plus 0.3": lambda field, _: changed(field, field.values + 0.3),
    "plus 0.3t": lambda field, _: changed(field, field.values + 0.3 * field.t[:, None]),
    "10% error": lambda field, seed: noisy(field, 0.1, seed),
}
ON_THE_LINE: dict[str, Callable[[sc.Field, int], sc.Field]] = {
    "clean": lambda field, _: field,
    "5% error": lambda field, seed: noisy(field, 0.05, seed),
    "rounded to 0.1": lambda field, _: changed(field, field.values.round(1)),
    "riesz = 0.5": lambda _, seed: line(seed, sc.LineHeatEquation(diffusivity=0.7, riesz=0.5)),
    "independent normals": lambda field, seed: changed(field, normals(field, seed)),
}


def warning_rates(clean: int, spoilt: int) -> Iterator[list[str]]:
    """How often a fit withholds every standard error, and how often the other estimators warn."""
    for name, change in ON_THE_INTERVAL.items():
        fields = (change(heat(seed), seed) for seed in range(clean if name == "clean" else spoilt))
        warned = [(not sc.fit(field).stderr, bool(sc.estimate_volatility(field).warnings)) for field in fields]
        yield [f"interval, {name}", str(len(warned)), *(f"{rate:.1%}" for rate in np.mean(warned, axis=0)), "", ""]
    for name, change in ON_THE_LINE.items():
        fields = (change(line(seed), seed) for seed in range(clean if name == "clean" else spoilt))
        estimates = (
            [sc.estimate_diffusivity(field, 1, method) for method in ("quartic", "spatial")] for field in fields
        )
        warned = [(bool(quartic.warnings), bool(spatial.warnings)) for quartic, spatial in estimates]
        yield [f"line, {name}", str(len(warned)), "", "", *(f"{rate:.1%}" for rate in np.mean(warned, axis=0))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=1000, help="samples for each coverage")
    parser.add_argument("--records", nargs="*", choices=RECORDS, default=RECORDS, help="which coverages to measure")
    parser.add_argument("--clean", type=int, default=500, help="clean samples for the rates of warning")
    parser.add_argument("--spoilt", type=int, default=50, help="samples of each other kind")
    options = parser.parse_args()
    if options.records:
        columns = ("record", "η₁", "ξ₀", "ξ₁", "ξ₂", "κ", "error's variance")
        print_table(columns, (coverage(name, options.fits) for name in options.records))
    if options.clean:
        print()
        columns_of_rates = ("data", "samples", "fit", "volatility", "quartic", "spatial")
        print_table(columns_of_rates, warning_rates(options.clean, options.spoilt))


if __name__ == "__main__":
    main()
