"""What is left of the samples when all that a candidate predicts is taken off, over its standard deviation.

If the candidate is right, these residuals are independent standard normals. On the samples' own mesh they are
(U′ − αU)/s. Any other law puts several modes in a class, which is then whitened. They have the shape
(samples, N, classes).
"""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spdecore.auditing.candidates import Candidate, transitions_of
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.filtering import powers, whiten_by_filter
from spdecore.auditing.regression import blocks_of, quotient
from spdecore.auditing.whitening import NO_VARIANCE, whiten
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.grid import Grid
from spdecore.core.start import Start, evaluate, resolve_start
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.law import Domain, Law
from spdecore.simulation import gaussian_problem


@dataclass(frozen=True, eq=False)
class Residuals:
    """The residuals under one law. The masks and `log_variances` have one entry for each class.

    Attributes:
        steps: The residuals. They mean nothing where a class is not `tested`.
        log_variances: The mean logarithm of the variances that they were divided by.
        tested: The law describes the class, and gives it more noise than rounding error.
        astray: The law gives the class no noise, but the samples do not follow its prediction.
        start: What a stationary first row adds, in the shape (samples, classes), with NaN where it adds nothing.
        one_step: Whether each residual is (U′ − αU)/s, and so independent of U.
    """

    steps: Array
    log_variances: Array
    tested: NDArray[np.bool_]
    astray: NDArray[np.bool_]
    start: Array | None = None
    one_step: bool = False

    @property
    def squares(self) -> Array:
        return np.asarray(np.einsum("ric,ric->c", self.steps, self.steps))


def residuals_of(evidence: Evidence, candidate: Candidate, factor: float = 1.0) -> Residuals:
    """The residuals under a candidate. A `factor` on its noise only decides which classes count as silent."""
    floor = evidence.floor**2 / factor
    with np.errstate(all="ignore"):
        if (scheme := candidate.on_own_mesh) is None:
            return _of_aliased(evidence, candidate, floor)
        alpha, variance = transitions_of(evidence, candidate, scheme)
        tested = variance.min(axis=0) > floor
        if not tested.any():
            tested = variance.min(axis=0) > NO_VARIANCE
        misses = np.sqrt(evidence.regression.squares(alpha).sum(axis=0) / evidence.steps)
        astray = (variance.max(axis=0) <= floor) & ~tested & (misses > evidence.tolerance)
        return _of_one_step(evidence, alpha, variance, tested, astray)


def measured_residuals(evidence: Evidence) -> Residuals | None:
    """The residuals of each class under its own regression. None if some length of interval has too few pairs."""
    fit = evidence.regression
    if fit.counts.min() < 4 or not evidence.noisy.any():
        return None
    variance = quotient(fit.unexplained, fit.counts)
    return _of_one_step(evidence, fit.alpha, variance, evidence.noisy, np.full(evidence.k.size, False))


def _of_one_step(
    evidence: Evidence, alpha: Array, variance: Array, tested: NDArray[np.bool_], astray: NDArray[np.bool_]
) -> Residuals:
    before, after, intervals = evidence.classes[:, :-1], evidence.classes[:, 1:], evidence.intervals
    variance = np.maximum(variance, NO_VARIANCE)
    scales = variance**-0.5
    steps = np.empty(after.shape)
    for samples, times in blocks_of(steps.shape):
        errors = after[samples, times] - intervals.spread(alpha, times) * before[samples, times]
        np.multiply(errors, intervals.spread(scales, times), out=steps[samples, times])
    log_variances = np.bincount(intervals.which) @ np.log(variance) / evidence.N
    return Residuals(steps, log_variances, tested, astray, one_step=True)


def domain_of(evidence: Evidence, candidate: Candidate) -> Domain:
    """The classes of a candidate's equation, on a grid whose step is the shortest interval."""
    T = evidence.N * float(evidence.intervals.lengths[0])
    grid = Grid(evidence.sites.M, evidence.N, T, observe="averages" if candidate.averaged else "points")
    return gaussian_problem(evidence.model_with(candidate.diffusivity_factor), grid, None, "zero").domain


def law_of(evidence: Evidence, candidate: Candidate) -> tuple[Law, Integers]:
    """A candidate's law about its mean, and the place in it of each class of the samples, or −1."""
    domain = domain_of(evidence, candidate)
    start = domain.start("stationary" if candidate.settled else "zero")
    return candidate.scheme._law(domain, start), _places(evidence, domain)


def _places(evidence: Evidence, domain: Domain) -> Integers:
    """Point values at cell centres have the laws that they have at nodes, but for the class M, which is left out."""
    ours, theirs = evidence.lattice, domain.lattice
    if len(ours.axis) == len(theirs.axis):
        return np.arange(len(ours))
    by_axis = theirs.unravel(np.arange(len(theirs), dtype=float))
    return np.pad(by_axis, (0, 1), constant_values=-1)[ours.indices].astype(np.int64)


def centred_classes(evidence: Evidence, candidate: Candidate, places: Integers) -> Array:
    """The samples in the order of a candidate's law, less its mean."""
    classes, count = evidence.classes, len(domain_of(evidence, candidate).lattice)
    if count != places.size:
        classes = np.zeros((*classes.shape[:2], count))
        classes[..., places[places >= 0]] = evidence.classes[..., places >= 0]
    return classes if candidate.settled or evidence.start == "zero" else _less_mean(evidence, candidate, classes)


def _of_aliased(evidence: Evidence, candidate: Candidate, floor: float) -> Residuals:
    law, places = law_of(evidence, candidate)
    described, is_rearranged = places >= 0, law.white.size != places.size
    classes = centred_classes(evidence, candidate, places)
    unsettled = np.zeros(0, dtype=np.int64) if law.unsettled is None else law.unsettled.classes
    if evidence.intervals.even and np.unique(unsettled).size == unsettled.size:
        whitened = whiten(classes, law)
    elif isinstance(law, AutoregressiveLaw):
        whitened = whiten_by_filter(classes, law, evidence.intervals.steps / evidence.intervals.lengths[0])
    else:
        raise DataError("Under fractional noise the times must rise in even steps.")
    del classes

    start = whitened.start if evidence.start == "stationary" else None
    if start is not None:
        start[:, unsettled] = np.nan  # a mode that wanders may start anywhere
        start = start[:, places]
    steps = whitened.steps[..., places] if is_rearranged else whitened.steps
    log_variances = whitened.log_variances[places]
    tested = described & (log_variances > math.log(floor))
    if not tested.any():
        tested = described & (log_variances > math.log(2 * NO_VARIANCE))
    astray = described & ~tested & (evidence.scatter > evidence.tolerance)
    return Residuals(steps, np.where(described, log_variances, np.nan), tested, astray, start)


def _less_mean(evidence: Evidence, candidate: Candidate, classes: Array) -> Array:
    """Take off what is left of the start. Values at the sites stand for the slowest mode of each class."""
    domain = domain_of(evidence, candidate)
    lattice = domain.lattice
    if evidence.profile is None:
        ones = Start("profile", lattice.field_of(np.ones((1, len(lattice)))).tobytes())
        means = classes[:, :1] * _decay_in_time(evidence, candidate.scheme._law(domain, ones).mean)
        return np.asarray(np.subtract(classes, means, out=means))

    decay = candidate.scheme._law(domain, _start_as_function(evidence, candidate)).mean
    if decay is not None and evidence.lattice.axis.centred and not candidate.averaged:
        # Half a cell off the nodes, a mode near 2Mj looks like (−1)^j times what it does on them.
        columns = round(decay.weights.shape[1] ** (1 / lattice.dim))
        signs = np.tile((-1.0) ** ((np.arange(columns) + 1) // 2), (len(lattice.axis), 1))
        decay = dataclasses.replace(decay, weights=decay.weights * lattice.combine(signs, np.multiply))
    mean = _decay_in_time(evidence, decay)
    if lattice.axis.ends.joined and candidate.averaged:
        mean = evidence.lattice.analyze(lattice.field_of(mean))  # our waves have their phase at the first site
    return classes - mean


def _decay_in_time(evidence: Evidence, decay: Decay | None) -> Array:
    """The mean of each class (across) at each saved time (down)."""
    assert decay is not None
    if evidence.intervals.even:
        return decay.remaining(evidence.N + 1).T
    lags = np.append(0.0, np.cumsum(evidence.intervals.steps)) / evidence.intervals.lengths[0]
    return np.array([np.vecdot(decay.weights, powers(decay, lag)) for lag in lags])


def _start_as_function(evidence: Evidence, candidate: Candidate) -> Start:
    sites, profile, dim = evidence.sites, evidence.profile, evidence.lattice.dim
    assert profile is not None
    if not evidence.lattice.axis.ends.joined:
        return resolve_start(
            profile, "profile", sites.M, (sites.left, sites.left + sites.length), dim, candidate.averaged
        )
    # A ring is counted from its first site, so its far part may lie before that site in the user's own positions.
    origin = 0.0 if 0 < sites.left < 1.02 * sites.spacing else sites.left
    left = sites.left + sites.spacing / 2 * (sites.centred - candidate.averaged)

    def wrapped(*coordinates: Array) -> ArrayLike:
        return evaluate(profile, *(origin + (x - origin) % sites.length for x in coordinates))

    return resolve_start(wrapped, "profile", sites.M, (left, left + sites.length), dim, candidate.averaged)
