"""`spdecore study`: replications over lists of schemes and grids, in a folder that remembers them."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

import click

from spdecore.catalogue import FAMILIES, MODELS, SCHEMES
from spdecore.cli.options import Given, Menu, SettingsCommand, choose, grid_of, parts, shared_options, value_of
from spdecore.cli.progress import progress_bar
from spdecore.core import checks
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.limits import MAX_REPS
from spdecore.core.parallel import worker_count
from spdecore.core.seeds import resolve_seed
from spdecore.core.settings import signature_of
from spdecore.core.start import STARTS, Initial
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.problem import Problem
from spdecore.io.atomic import replacing
from spdecore.simulation import gaussian_problem
from spdecore.studies.checkpoint import Checkpoint, case_name, open_checkpoint, remaining_plan
from spdecore.studies.cluster import KEPT, dask_executor
from spdecore.studies.replication import Plan, run_plans
from spdecore.studies.summary import summarise
from spdecore.studies.tables import write_replications, write_summaries
from spdecore.studies.variations import Variations
from spdecore.ui.commands import study_command

_BLOCKS, _REPLICATIONS, _SUMMARY, _FIGURE = "blocks.sqlite", "replications.csv", "summary.csv", "figure.html"
_OTHER_DRAWS = (
    "This version draws other random numbers than the one that began the study. The finished blocks are kept, and "
    "the rest are independent of them with the same law. So the study is sound, but its seed alone will not repeat it."
)
#: The models and schemes whose variations have an exact theory.
_MENU: Menu = {
    "model": {name: entry for name, entry in MODELS.items() if entry.domain},
    "box": FAMILIES["box"],
    "noise": FAMILIES["noise"],
    "scheme": {name: entry for name, entry in SCHEMES.items() if issubclass(entry.kind, GaussianScheme)},
}


@click.command(cls=SettingsCommand, menu=_MENU, short_help="Study the quadratic variations over schemes and grids.")
@click.option("-o", "--out", type=click.Path(file_okay=False, path_type=Path), required=True, help="The folder.")
@click.option("--grid", required=True, multiple=True, metavar="MxN,...", help="M intervals in space, N steps in time.")
@click.option(
    "--scheme",
    multiple=True,
    metavar="NAME,...",
    help="See below.  [default: those whose parameters are given, else exact]",
)
@click.option("--reps", default="500", show_default=True, metavar="INTEGER", help="Replications of each case.")
@click.option("--seed", type=int, help="Shared by all cases.  [default: the folder's own, else a fresh one]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster there, such as tcp://127.0.0.1:8786.")
@shared_options(_MENU)
def study(
    out: Path,
    grid: tuple[str, ...],
    scheme: tuple[str, ...],
    reps: str,
    seed: int | None,
    scheduler: str | None,
    T: float,
    observe: str,
    model: str,
    initial: str | None,
    workers: int | None,
    quiet: bool,
    **parameters: tuple[str, ...],
) -> None:
    """Simulate many samples under each scheme on each grid, and keep both quadratic variations of each.

    --grid, --scheme and the parameters of a scheme take lists, with commas or by repeating the
    option. The folder gets replications.csv, summary.csv and figure.html.

    Finished blocks are saved as they come. After an interruption or a kill, the same command
    completes the study with the same numbers. A larger --reps extends it; other settings are refused.

    \b
    Examples:
      spdecore study --grid 10x5000 -L 10 -K 1000,6000 --seed 1 --out bias
      spdecore study --grid 10x5000,1000x100 --scheme exact,truncation \\
        -K 6000 --reps 1e5 --scheduler tcp://127.0.0.1:8786 --out large
    """
    given = Given(parameters)
    equation = given.one("model", model)
    names = [choose("scheme", name, _MENU) for name in parts(scheme)] or given.implied_schemes(model) or ["exact"]
    schemes = list(dict.fromkeys(each for name in names for each in given.every("scheme", name)))
    given.finish()
    grids = list(dict.fromkeys(grid_of(text, T, observe) for text in parts(grid)))
    start = STARTS[initial].initial if initial else None
    problems = [gaussian_problem(equation, points, each, start) for points in grids for each in schemes]
    for problem in problems:
        _ = problem.law  # an unstable scheme is refused now, not hours into the study
    count = checks.integer("--reps", value_of(reps), 1, MAX_REPS)
    if scheduler is None:
        workers = worker_count(workers)
    elif workers is not None:
        raise ParameterError(f"Give --workers or --scheduler, not both: the cluster would ignore --workers {workers}.")
    seed = None if seed is None else resolve_seed(seed)

    _prepare(out)
    with open_checkpoint(out / _BLOCKS) as checkpoint:
        seed = resolve_seed(checkpoint.settings.get("the seed") if seed is None else seed)
        checkpoint.claim(
            {
                "the model": signature_of(equation),
                "the list of grids": ", ".join(sorted(map(signature_of, grids))),
                "the list of schemes": ", ".join(sorted(map(signature_of, schemes))),
                "the start": initial or problems[0].start.kind,
                "the seed": seed,
            }
        )
        plans, changed = zip(*(remaining_plan(checkpoint, each, seed, count) for each in problems), strict=True)
        if any(changed):
            _warn(_OTHER_DRAWS)
        _complete(plans, checkpoint, workers, scheduler, quiet)
        command = study_command(equation, grids, schemes, count, start, seed, str(out))
        _publish(problems, start, count, checkpoint, out, command or "")
    if not quiet:
        click.echo(f"Wrote {_REPLICATIONS}, {_SUMMARY} and {_FIGURE} in {out}, from --seed {seed}")


def _warn(message: str) -> None:
    click.echo(message, err=True)


def _prepare(folder: Path) -> None:
    """Make the folder, unless that puts files at risk that no study wrote."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        present = {path.name for path in folder.iterdir()}
    except OSError as error:
        raise DataError(f"Cannot use {folder} as a folder: {error.strerror}.") from error
    if _BLOCKS not in present and (taken := sorted(present & {_REPLICATIONS, _SUMMARY, _FIGURE})):
        raise DataError(f"{folder} holds {taken[0]} but no {_BLOCKS} to say what made it. Choose another --out.")


def _complete(
    plans: Sequence[Plan[Variations]], checkpoint: Checkpoint, workers: int | None, scheduler: str | None, quiet: bool
) -> None:
    done, total = sum(plan.start for plan in plans), sum(plan.stop for plan in plans)
    if done and not quiet:
        click.echo(f"Resuming with {done:,} of {total:,} replications already done.", err=True)
    if done == total:
        return
    with ExitStack() as stack:
        executor = None if scheduler is None else stack.enter_context(dask_executor(scheduler, _warn))
        bar = stack.enter_context(progress_bar("Replications", quiet, initial=done, total=total, unit=" reps"))
        try:
            for task, values in stack.enter_context(closing(run_plans(plans, workers, executor))):
                checkpoint.add(case_name(task.statistic.problem), task.start, values)
                bar.update(task.stop - task.start)
        except KeyboardInterrupt:
            raise click.ClickException(f"Interrupted. {KEPT}") from None


def _publish(
    problems: Sequence[Problem], initial: Initial, reps: int, checkpoint: Checkpoint, folder: Path, command: str
) -> None:
    from spdecore.plots.report import study_report  # Plotly, which `--help` should not wait for

    with replacing(folder / _REPLICATIONS) as file:
        write_replications({problem: checkpoint.blocks(case_name(problem), reps) for problem in problems}, file)
    summaries = [
        each for problem in problems for each in summarise(problem, checkpoint.blocks(case_name(problem), reps))
    ]
    with replacing(folder / _SUMMARY) as file:
        write_summaries(summaries, file)
    with replacing(folder / _FIGURE) as file:
        file.write(study_report(summaries, initial, command).encode(errors="replace"))
