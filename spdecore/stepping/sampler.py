"""`simulate` for the nonlinear equations: one sample, many at once, or one as it grows.

A step that we chose ourselves is checked against the slopes that the reaction really met. If it was too long, the
sample is drawn again with a shorter one.
"""

import dataclasses
from collections.abc import Iterator, Sequence

from spdecore.core.arrays import slices
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.run import Run, no_progress
from spdecore.core.settings import Scheme
from spdecore.core.start import Initial
from spdecore.stepping.job import Job, Nonlinear
from spdecore.stepping.mesh import BlowUp

#: A chosen step that turns out too long is cut by this factor, at most so many times.
_CUT, _MOST_CUTS = 4, 2


def sample(model: Nonlinear, grid: Grid, scheme: Scheme | None, initial: Initial, run: Run) -> Field:
    """One sample. Its `meta` records the mesh and the step that were used."""
    job = Job.checked(model, grid, scheme, initial)
    if job.is_linear:
        return job.linear_sample(run)
    for cuts in range(_MOST_CUTS + 1):
        may_cut = job.may_cut and cuts < _MOST_CUTS
        try:
            (outcome,) = job.run([run.seed], run.progress)
        except BlowUp as blow_up:
            if not may_cut:
                raise job.refusal(blow_up.time) from None
        else:
            if not may_cut or outcome.strain <= 1:
                break
        job = dataclasses.replace(job, mesh=dataclasses.replace(job.mesh, substeps=_CUT * job.mesh.substeps))
    return outcome.field


def sample_many(
    model: Nonlinear, grid: Grid, scheme: Scheme | None, initial: Initial, seeds: Sequence[int]
) -> Iterator[Field]:
    """What `sample` draws from each seed, to the last digit. On a small mesh, many are stepped together."""
    job = Job.checked(model, grid, scheme, initial)
    for batch in slices(len(seeds), job.batch_size):
        try:
            outcomes = [] if job.is_linear else job.run(seeds[batch])
        except BlowUp:
            outcomes = []
        for index, seed in enumerate(seeds[batch]):
            if outcomes and not (job.may_cut and outcomes[index].strain > 1):
                yield outcomes[index].field
            else:
                yield sample(model, grid, scheme, initial, Run(seed))


def sample_in_parts(
    model: Nonlinear, grid: Grid, scheme: Scheme | None, initial: Initial, seed: int
) -> Iterator[Field]:
    """One sample as it grows: the field so far, each time that it reaches a further time of the grid.

    The last is what `sample` draws, unless that would have started again with a shorter step.
    """
    job = Job.checked(model, grid, scheme, initial)
    if job.is_linear:
        yield job.linear_sample(Run(seed))
        return
    try:
        for outcomes in job.growing([seed], job.stretches([seed]), no_progress):
            yield outcomes()[0].field
    except BlowUp as blow_up:
        raise job.refusal(blow_up.time) from None
