"""`spdecore audit`: say whether the simulator behind some samples is right."""

import dataclasses
import sys
from pathlib import Path

import click

from spdecore.auditing.audit import audit as run_audit
from spdecore.auditing.evidence import on_a_box
from spdecore.catalogue import FAMILIES, MODELS, SCHEMES
from spdecore.cli.options import Given, Menu, SettingsCommand, with_flags
from spdecore.cli.progress import progress_bar
from spdecore.core.errors import SpdeError
from spdecore.core.limits import MAX_FILE_BYTES
from spdecore.core.start import STARTS
from spdecore.gaussian.law import GaussianScheme
from spdecore.io.options import Options
from spdecore.io.sample_sets import SITES, sample_set
from spdecore.io.samples import read_samples

#: The status when the samples fail. Bad input gives 1, and a wrong option 2.
FAILED = 3
_MENU: Menu = {
    "model": {name: MODELS[name] for name in ("heat", "linear", "circle", "square")},
    "box": FAMILIES["box"],
    "noise": FAMILIES["noise"],
    "scheme": {name: entry for name, entry in SCHEMES.items() if issubclass(entry.kind, GaussianScheme)},
}


@click.command(cls=SettingsCommand, menu=_MENU)
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option("--model", type=click.Choice(list(_MENU["model"])), default="heat", help="The equation; see below.")
@click.option(
    "--scheme",
    type=click.Choice(["any", *_MENU["scheme"]]),
    metavar="NAME",
    help="What passes: any for every correct scheme, or one of those below.  [default: the equation's own law]",
)
@click.option("--initial", type=click.Choice(list(STARTS)), help="The start.  [default: what the first rows show]")
@click.option("--level", type=float, default=0.01, show_default=True, help="The share of right simulators that fail.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--dt", type=float, help="The time step, for files without times.")
@click.option("--sites", type=click.Choice(list(SITES)), help="Where the columns lie, for files without positions.")
@click.option("--interval", type=(float, float), metavar="A B", help="The two ends.  [default: as the positions show]")
@click.option("--transpose/--no-transpose", default=None, help="The times run across.  [default: as the shape shows]")
@click.option("--variable", metavar="NAME", help="The array to read, if a file holds several.")
@click.option("--max-bytes", type=int, default=MAX_FILE_BYTES, show_default=True, help="The limit on a file's size.")
def audit(
    files: tuple[Path, ...],
    model: str,
    scheme: str | None,
    initial: str | None,
    level: float,
    as_json: bool,
    dt: float | None,
    sites: str | None,
    interval: tuple[float, float] | None,
    transpose: bool | None,
    variable: str | None,
    max_bytes: int,
    **parameters: tuple[str, ...],
) -> None:
    """Say whether the simulator behind the samples in FILES is right, and which scales to trust.

    A file holds one sample as a table, or any number as an array in NPY, NPZ, MAT, HDF5 or NetCDF.
    Give the equation that they should solve. The status is 0 if they pass, and 3 if they fail.
    A code that takes steps never has the equation's own law, so in your CI use --scheme any.

    \b
    Examples:
      spdecore audit samples.npz --sigma2 0.3 --theta2 0.5 --scheme any
      spdecore audit run-*.txt --dt 0.001 --sites centres --no-transpose --json
      spdecore audit film.mat --model linear --operator 4:1 --noise conserved \\
        --length 16 --boundary periodic --dim 2 --stepping explicit --space differences
    """
    given = Given(parameters)
    equation = given.one("model", model)
    names = [scheme] if scheme else given.implied_schemes(model)
    held_to = None if not names else "any" if scheme == "any" else given.one("scheme", names[0])
    given.finish()
    try:
        options = Options(variable=variable, max_bytes=max_bytes)
        read = [read_samples(file, options=options) for file in files]
        _, length = on_a_box(equation)
        found = sample_set(read, dt, sites, interval or (0.0, length or 1.0), transpose, equation._dim)
        with progress_bar("Auditing", not sys.stderr.isatty(), total=100, leave=False, unit="%") as bar:
            report = run_audit(
                found.arrays,
                equation,
                found.t,
                found.x,
                STARTS[initial].initial if initial else found.initial,
                level,
                scheme=held_to,
                interval=interval,
                transpose=transpose,
                progress=lambda share: bar.update(round(100 * share) - bar.n),
            )
    except SpdeError as error:
        raise type(error)(with_flags(str(error))) from error
    notes, findings = (*found.notes, *report.notes), report.findings
    report = dataclasses.replace(report, notes=tuple(map(with_flags, notes)), findings=tuple(map(with_flags, findings)))
    click.echo(report.to_json() if as_json else str(report))
    if not report.passed:
        sys.exit(FAILED)
