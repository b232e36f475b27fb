"""How often the 95% intervals of `estimate_hurst` and `estimate_square` hold the truth."""

import argparse
from collections.abc import Iterator, Sequence

import numpy as np

import spdecore as sc
from benchmarks.timing import print_table

HURST: dict[str, tuple[sc.HeatEquation | sc.LineHeatEquation, sc.Grid]] = {
    "H = 0.3": (sc.HeatEquation(theta2=0.5, hurst=0.3), sc.Grid(20, 1000)),
    "H = 0.7, with transport": (sc.HeatEquation(0.1, 0.5, -0.4, 0.3, hurst=0.7), sc.Grid(100, 200)),
    "H = 0.9": (sc.HeatEquation(theta2=0.5, hurst=0.9), sc.Grid(20, 1000)),
    "H = 0.7, on the line with riesz = 0.4": (sc.LineHeatEquation(riesz=0.4, hurst=0.7), sc.Grid(50, 200)),
}


def row(name: str, errors: Sequence[float], stderr: Sequence[float], warned: Sequence[bool]) -> tuple[str, ...]:
    holds = np.abs(errors) < 1.96 * np.array(stderr)
    return name, f"{np.mean(errors):+.2g}", f"{np.std(errors):.2g}", f"{holds.mean():.1%}", f"{np.mean(warned):.1%}"


def measure(runs: int) -> Iterator[tuple[str, ...]]:
    for name, (model, grid) in HURST.items():
        found = [sc.estimate_hurst(sc.simulate(model, grid, seed=seed)) for seed in range(runs)]
        errors = [each.value - model.hurst for each in found]
        yield row(name, errors, [each.stderr for each in found], [bool(each.warnings) for each in found])
    for alpha in (0.2, 0.8):
        square = sc.SquareHeatEquation(2.0, 0.5, (0.5, -1.0), 1.0, alpha)
        fits = [sc.estimate_square(sc.simulate(square, sc.Grid(10, 2000), seed=seed)) for seed in range(runs)]
        truth = (alpha, square.sigma2 / square.theta2, *square.kappa)
        missed = np.array([(fit.smoothing, fit.volatility, *fit.kappa) for fit in fits]) - truth
        for name, column in zip(fits[0].stderr, missed.T, strict=True):
            stated, warned = [fit.stderr[name] for fit in fits], [bool(fit.warnings) for fit in fits]
            yield row(f"the square at α = {alpha}: {name}", column.tolist(), stated, warned)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500)
    print_table(("case", "bias", "spread", "intervals that hold", "warned"), list(measure(parser.parse_args().runs)))


if __name__ == "__main__":
    main()
