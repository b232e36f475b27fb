"""`spdecore path`: draw one Wiener path with its true solution, and write them for a solver in any language."""

from pathlib import Path

import click

from spdecore import simulation
from spdecore.catalogue import FAMILIES, MODELS
from spdecore.cli.options import Given, Menu, SettingsCommand, check_free, grid_of, shared_options
from spdecore.cli.progress import percent_bar
from spdecore.core.start import STARTS
from spdecore.io.paths import files_of, write_path

_MENU: Menu = {
    "model": {name: MODELS[name] for name in ("heat", "linear", "circle")},
    "box": FAMILIES["box"],
    "noise": FAMILIES["noise"],
}


@click.command(cls=SettingsCommand, menu=_MENU)
@click.option(
    "-o",
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    multiple=True,
    help="A .npz, .mat or .csv. Repeat it for several.",
)
@click.option("--overwrite", is_flag=True, help="Replace files that exist.")
@click.option("--grid", required=True, metavar="MxN", help="M intervals in space and N steps in time.")
@click.option("--seed", type=int, help="One seed gives one path.  [default: a fresh one, which is printed]")
@shared_options(_MENU)
def path(
    out: tuple[Path, ...],
    overwrite: bool,
    grid: str,
    seed: int | None,
    T: float,
    observe: str,
    model: str,
    initial: str | None,
    workers: int | None,
    quiet: bool,
    **parameters: tuple[str, ...],
) -> None:
    """Draw the noise on each cell in each step, and the true solution that it drives, from zero or a profile.

    Feed the increments to your own solver. Its difference from the solution is its real error.
    MAT holds t, x, increments and values. NAME.csv writes NAME-increments.csv and NAME-solution.csv.
    NPZ also serves `spdecore simulate --path`.

    \b
    Examples:
      spdecore path --grid 256x4096 --seed 1 --out path.mat
      spdecore path --grid 64x256 --boundary periodic --out path.csv --out path.npz
    """
    given = Given(parameters)
    equation = given.one("model", model)
    given.finish()
    points, start = grid_of(grid, T, observe), STARTS[initial].initial if initial else None
    files = [each for name in out for each in files_of(name)]
    for file in files:
        check_free(file, overwrite)
    with percent_bar("Drawing", quiet) as advance:
        drawn = simulation.wiener_path(equation, points, seed, start, workers=workers, progress=advance)
    for name in out:
        write_path(drawn, name)
    if not quiet:
        click.echo(f"Wrote {', '.join(map(str, files))}, from --seed {drawn.solution.meta['seed']}")
