"""Each mode's regression in the equation's own terms: a rate and a noise, beside the claim and the named scheme.

A mode with the rate λ and the noise q has α = e^(−λΔ) and s² = qΔφ(2λΔ) over an interval Δ, with
φ(z) = (1 − e^(−z))/z. Solving those for λ and q gives what a mode *behaves* like. Arrays have one entry a mode.
"""

from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from scipy.special import exprel

from spdecore.auditing.candidates import Candidate, transitions_of
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.regression import Regression, quotient
from spdecore.auditing.residuals import law_of
from spdecore.core.arrays import Array, blocks
from spdecore.gaussian.autoregressive import AutoregressiveLaw

Masked: TypeAlias = np.ma.MaskedArray[Any, np.dtype[np.float64]]

#: At uneven times the rate is fitted, in so many rounds, on at most so many lengths of interval.
_ROUNDS, _MOST_LENGTHS = 12, 400


@dataclass(frozen=True, eq=False)
class Measured:
    """What each mode of some audited samples does from one saved time to the next: U′ = αU + s·N(0, 1).

    No scheme is assumed. The modes are in the order of `mode_coefficients`, so a ring has a cosine and a sine for each
    wave number. All but `k` and the claims are masked arrays, since correct code can have α ≤ 0, which is no rate,
    and one step from zero shows no α at all.

    Attributes:
        k: The wave number |k| of each mode.
        rate: Its rate of decay, −log(α)/Δ.
        rate_error: The standard error of that.
        noise: The noise intensity that gives its s² at that rate.
        noise_error: The standard error of that.
        alpha: α. At uneven times, that of the shortest interval.
        alpha_error: The standard error of that.
        variance: s², likewise.
        variance_error: The standard error of that.
        claimed_rate: The equation's λ(|k|).
        claimed_noise: The equation's q(|k|).
        claimed_variance: The s² of a mode with those.
        scheme_rate: What `rate` should be under the scheme of the diagnosis, if nothing is wrong with it. Even under
            `Exact()` it differs from the claim near the grid's limit, where the grid takes short waves for long ones.
        scheme_noise: The same for `noise`.
        scheme_variance: The same for `variance`.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=10, N=2000)
        >>> measured = sc.audit(sc.simulate(model, grid, sc.Truncation(K=9), seed=1), model).measured
        >>> bool(abs(measured.rate[4] - measured.claimed_rate[4]) < 3 * measured.rate_error[4])
        True
    """

    k: Array
    rate: Masked
    rate_error: Masked
    noise: Masked
    noise_error: Masked
    alpha: Masked
    alpha_error: Masked
    variance: Masked
    variance_error: Masked
    claimed_rate: Array
    claimed_noise: Array
    claimed_variance: Array
    scheme_rate: Masked
    scheme_noise: Masked
    scheme_variance: Masked


NOTHING_MEASURED = Measured(*[np.ma.zeros(0)] * len(fields(Measured)))


def measure(evidence: Evidence, candidate: Candidate | None) -> Measured:
    """Measure the modes, and say what a candidate would have given."""
    fit, lengths = evidence.regression, evidence.intervals.lengths
    dt, claimed_rate, claimed_noise = (
        float(lengths[0]),
        evidence.model._rate(evidence.k),
        evidence.model._noise(evidence.k),
    )
    with np.errstate(all="ignore"):
        if evidence.intervals.even:
            alpha, variance = fit.alpha[0], evidence.scatter**2
            alpha_error = np.sqrt(np.maximum(variance, evidence.rounding**2 / 12) / fit.leverage[0])
        else:
            alpha, variance, alpha_error = _at_uneven_times(fit, lengths, claimed_rate)
        shows_alpha = fit.leverage.sum(axis=0) > evidence.steps * evidence.floor**2
        alpha = np.where(shows_alpha, alpha, np.nan)
        rate, noise = _in_own_terms(alpha, variance, dt)
        rate_error = alpha_error / (alpha * dt)
        relative = np.sqrt(2 / evidence.steps)
        # The noise is inferred through the rate, and so shares its error.
        through_rate = np.log(exprel(-2 * (rate - rate_error) * dt) / exprel(-2 * (rate + rate_error) * dt)) / 2
        noise_error = noise * np.hypot(relative, np.minimum(through_rate, rate_error * dt * 2))
        expected_alpha, expected_variance = _expected(evidence, candidate)
        scheme_rate, scheme_noise = _in_own_terms(expected_alpha, expected_variance, dt)
        claimed_variance = np.fmin(claimed_noise * dt * exprel(-2 * claimed_rate * dt), 1e300)
    mask = np.ma.masked_invalid
    return Measured(
        k=evidence.k,
        rate=mask(rate),
        rate_error=mask(rate_error + 0 * rate),
        noise=mask(noise),
        noise_error=mask(noise_error),
        alpha=mask(alpha),
        alpha_error=mask(alpha_error + 0 * alpha),
        variance=mask(variance),
        variance_error=mask(relative * variance),
        claimed_rate=claimed_rate,
        claimed_noise=claimed_noise,
        claimed_variance=claimed_variance,
        scheme_rate=mask(scheme_rate),
        scheme_noise=mask(scheme_noise),
        scheme_variance=mask(expected_variance),
    )


def _in_own_terms(alpha: Array, variance: Array, dt: float) -> tuple[Array, Array]:
    """The rate and the noise of a mode with this α and s². They are NaN where α ≤ 0."""
    rate = -np.log(np.where(alpha > 0, alpha, np.nan)) / dt
    return rate, variance / (dt * exprel(-2 * rate * dt))


def _at_uneven_times(fit: Regression, lengths: Array, guess: Array) -> tuple[Array, Array, Array]:
    """Fit one rate to all intervals by Gauss and Newton's method. Give α, s² and α's error for the shortest."""
    rows = np.arange(0, lengths.size, -(-lengths.size // _MOST_LENGTHS))
    fit, dt = fit[rows, :], lengths[rows, None]
    rate = np.minimum(guess, 1 / dt[0])
    for _ in range(_ROUNDS):
        alpha, spread = np.exp(-rate * dt), dt * exprel(-2 * rate * dt)
        slope = -dt * alpha
        information = (fit.leverage * slope**2 / spread).sum(axis=0)
        change = quotient((fit.leverage * (fit.alpha - alpha) * slope / spread).sum(axis=0), information)
        reach = np.abs(rate) / 2 + 1 / dt[-1]
        rate = np.minimum(rate + np.clip(change, -reach, reach), 20 / dt[0])
    noise = (fit.squares(alpha) / spread).sum(axis=0) / fit.counts.sum(axis=0)
    return alpha[0], noise * spread[0], np.abs(slope[0]) * np.sqrt(noise / information)


def _expected(evidence: Evidence, candidate: Candidate | None) -> tuple[Array, Array]:
    """The α and the s² that the regression tends to under a candidate with nothing wrong, or NaN."""
    unknown = np.full(evidence.k.size, np.nan)
    if candidate is None:
        return unknown, unknown
    if (scheme := candidate.on_own_mesh) is not None:
        alpha, variance = transitions_of(evidence, Candidate(scheme, same_step=candidate.same_step), scheme)
        return alpha[0], variance[0]
    if candidate.diffusivity_factor != 1 or not evidence.intervals.even:
        return unknown, unknown
    law, places = law_of(evidence, candidate)
    if not isinstance(law, AutoregressiveLaw):
        return unknown, unknown
    # With D = U′ − U, the law gives E ΣD² and E ΣU². The sum of U′² − U² is what the variance gains in all.
    of_steps, of_values = law.mean_squares()
    gained = np.concatenate([np.diff(law.variances(part)[:, [0, -1]])[:, 0] for part in blocks(law.white.size, law.N)])
    crossed = (gained - of_steps) / 2  # E ΣU·D
    change = quotient(crossed, of_values)
    alpha = np.where(of_values > 0, 1 + change, np.nan)
    variance = (of_steps - change * crossed) / law.N
    return np.where(places >= 0, alpha[places], np.nan), np.where(places >= 0, variance[places], np.nan)
