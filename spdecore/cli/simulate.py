"""`spdecore simulate`: draw one field and write it."""

from pathlib import Path
from typing import BinaryIO, cast

import click

from spdecore import simulation
from spdecore.catalogue import FAMILIES, SCHEMES
from spdecore.cli.options import Given, SettingsCommand, check_free, grid_of, shared_options
from spdecore.cli.progress import percent_bar, progress_bar
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.start import STARTS
from spdecore.io.atomic import replacing
from spdecore.io.paths import read_path
from spdecore.io.writing import WRITERS

#: Only the progress bar relies on these.
_BYTES_PER_VALUE = {".npz": 8, ".csv": 20}


@click.command(cls=SettingsCommand, menu=FAMILIES)
@click.option("-o", "--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="A .npz or .csv.")
@click.option("--overwrite", is_flag=True, help="Replace that file if it exists.")
@click.option("--grid", required=True, metavar="MxN", help="M intervals in space and N steps in time.")
@click.option(
    "--scheme",
    type=click.Choice(list(SCHEMES)),
    metavar="NAME",
    help="See below.  [default: the one whose parameters are given, else the model's own]",
)
@click.option("--seed", type=int, help="One seed gives one field.  [default: a fresh one, which is printed]")
@click.option(
    "--path", type=click.Path(dir_okay=False, path_type=Path), help="Take the noise from a `spdecore path` .npz."
)
@shared_options(FAMILIES)
def simulate(
    out: Path,
    overwrite: bool,
    grid: str,
    scheme: str | None,
    seed: int | None,
    path: Path | None,
    T: float,
    observe: str,
    model: str,
    initial: str | None,
    workers: int | None,
    quiet: bool,
    **parameters: tuple[str, ...],
) -> None:
    """Draw one sample of an equation on a grid, and write it to a file.

    NPZ keeps the model, the scheme and the seed with the numbers. CSV is a plain table, times
    down and positions across.

    \b
    Examples:
      spdecore simulate --grid 100x1000 --seed 1 --out field.npz
      spdecore simulate --grid 100x1000 --theta2 0.5 -K 30 --out cut.csv
      spdecore simulate --model linear --operator 4:1 --length 256 \\
        --boundary periodic --grid 256x100 -T 1000 --out surface.npz
    """
    given = Given(parameters)
    equation = given.one("model", model)
    names = [scheme] if scheme else given.implied_schemes(model)
    method = given.one("scheme", names[0]) if names else None
    given.finish()
    points, start = grid_of(grid, T, observe), STARTS[initial].initial if initial else None
    if out.suffix.lower() not in WRITERS:
        raise ParameterError(f"--out must end in .npz or .csv, not {out.name!r}.")
    check_free(out, overwrite)
    noise = None if path is None else read_path(path)
    # Opened first, so that a folder that cannot be written is found before the work and not after it.
    with replacing(out) as file:
        with percent_bar("Simulating", quiet) as advance:
            field = simulation.simulate(
                equation, points, method, start, seed, workers=workers, progress=advance, path=noise
            )
        _write(field, file, out.suffix.lower(), quiet)
    if not quiet:
        shape = " x ".join(f"{size:,}" for size in field.values.shape)
        source = f"--seed {field.meta['seed']}" if path is None else f"--path {path}"
        click.echo(f"Wrote {out}: {shape} values, from {source}")


def _write(field: Field, file: BinaryIO, suffix: str, quiet: bool) -> None:
    from tqdm.utils import CallbackIOWrapper

    expected = _BYTES_PER_VALUE[suffix] * field.values.size
    with progress_bar("Writing", quiet, total=expected, unit="B", unit_scale=True) as bar:
        counted = CallbackIOWrapper(lambda size: bar.update(min(size, expected - bar.n)), file, "write")
        WRITERS[suffix](field, cast(BinaryIO, counted))
        bar.total = bar.n = file.tell()
