"""An audit for a user's own test suite."""

from numpy.typing import ArrayLike

from spdecore.auditing.audit import audit
from spdecore.auditing.layout import Samples
from spdecore.auditing.report import AuditReport
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial

__all__ = ["assert_unbiased"]


def assert_unbiased(
    samples: Samples,
    model: Model,
    t: ArrayLike | None = None,
    x: ArrayLike | None = None,
    initial: Initial = None,
    level: float = 0.001,
    *,
    scheme: Scheme | str | None = None,
    interval: tuple[float, float] | None = None,
    transpose: bool | None = None,
    reps: int = 10,
) -> AuditReport:
    """Fail a test, with the whole report as its message, unless the samples pass `audit`.

    Args:
        samples: An array, fields, or a function of a seed, as in `audit`. Seed them, so that the test is repeatable.
        model: The equation that they should solve.
        t: The times.
        x: The positions.
        initial: The start.
        level: The share of right simulators that may fail. It is lower than that of `audit`, to spare a suite.
        scheme: What passes, as in `audit`. For a code that takes steps, give its scheme or "any".
        interval: The two ends, if the left one is not 0.
        transpose: Whether the times run across, where the shape allows both.
        reps: How often to call a function.

    Returns:
        The report. Its `detectable` says how small an error the test guards against.

    Raises:
        AssertionError: If the samples fail.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=12, N=100)
        >>> assert_unbiased(lambda seed: sc.simulate(model, grid, seed=seed), model).detectable < 0.1
        True
    """
    __tracebackhide__ = True  # pytest then points at the caller
    report = audit(
        samples, model, t, x, initial, level, scheme=scheme, interval=interval, transpose=transpose, reps=reps
    )
    if not report.passed:
        raise AssertionError(str(report))
    return report
