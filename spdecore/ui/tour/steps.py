"""The words of the guided tour. Each step has one idea, one prediction, one control and one picture."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from spdecore.ui.tour import pictures
from spdecore.ui.widgets import whole_steps


@dataclass(frozen=True)
class Step:
    """`control` is the (name, label, default, steps, help) of a slider, and `picture` takes its value."""

    title: str
    idea: str
    formula: str
    question: str
    answers: tuple[str, str, str]
    right: str
    explanation: str
    control: tuple[str, str, int, Sequence[int], str]
    picture: Callable[[int], pictures.Picture]
    #: The full page, the words of the link to it, and its settings for the control's value.
    page: str
    invitation: str
    settings: Callable[[int], Mapping[str, object]]


STEPS = {
    "modes": Step(
        title="Modes",
        idea="Heat a rod at random, with both ends held at zero. Its temperature X is a sum of sine waves, the "
        "**modes**. The height of each is a Brownian motion that is pulled back to zero, and harder for shorter waves.",
        formula=r"X(t,x) = \sum_{l \ge 1} u_l(t)\,\sqrt2 \sin(\pi l x), \qquad du_l = -\pi^2 l^2\,u_l\,dt + dB_l",
        question="The orange curve adds up a few modes. What do hundreds more do?",
        answers=("They change its overall shape", "They keep its shape and make it rough", "They make it blow up"),
        right="b",
        explanation="Mode l has a size of about 1/l, so the shape settles early and the rest is roughness. "
        "The full sum is a Brownian bridge. Raise K and watch.",
        control=("modes", "Modes kept, K", 3, whole_steps(1, 500), "How many sine waves are added up."),
        picture=pictures.modes,
        page="explore",
        invitation="See this sum move, on Explore",
        settings=lambda K: {"scheme": "truncation", "K": K},
    ),
    "aliasing": Step(
        title="Aliasing",
        idea="A computer keeps X only at grid points, here M + 1 = 11 of them. A wave that is too short for the grid "
        "still has a value at each point.",
        formula=r"\sin\frac{\pi (2M \pm m) k}{M} = \pm \sin\frac{\pi m k}{M}",
        question="What does mode 17 look like at these 11 points?",
        answers=("Like nothing: it averages out", "Like no slower mode", "Exactly like mode 3, upside down"),
        right="c",
        explanation="On the grid, every mode copies one of the first M − 1, or vanishes. Those that look alike form an "
        "**alias class**. Short waves do not go away: they add to what you see. Try 17, 20 and 23.",
        control=("wave", "Mode l", 3, range(1, 41), "The number of half-waves along the rod."),
        picture=pictures.aliasing,
        page="explore",
        invitation="See a field on this grid, on Explore",
        settings=lambda _: {"M": 10, "view": "sections"},
    ),
    "white": Step(
        title="Fast modes",
        idea="Time has a grid too, with a step Δ = 0.001. Mode 1 wanders like a Brownian motion from step to step. "
        "Mode l is pulled back to zero l² times as hard.",
        formula=r"\operatorname{Corr}\big(u_l(t),\,u_l(t+\Delta)\big) = e^{-\pi^2 l^2 \Delta}",
        question="Scaled to the same size, how does mode 30 look on this grid?",
        answers=("Like independent draws", "Like mode 1, but smoother", "Like a regular oscillation"),
        right="a",
        explanation="It forgets its value within one step, so on the grid it is **white noise**: "
        "only its variance matters. Raise l to 30.",
        control=("fast", "Mode l", 1, range(1, 41), "The mode whose height is drawn through time."),
        picture=pictures.fast_modes,
        page="explore",
        invitation="See all the modes together, on Explore",
        settings=lambda _: {"T": 0.2, "N": 200, "view": "sections"},
    ),
    "truncation": Step(
        title="Truncation",
        idea="The usual simulation keeps K modes and drops the rest. As for Brownian motion, roughness is measured by "
        "the **quadratic variation**, the sum of squared increments. Statisticians estimate the parameters from it.",
        formula=r"V = \sum_k \big(X(t, x_{k+1}) - X(t, x_k)\big)^2 \;\longrightarrow\; \tfrac12",
        question="On 100 intervals, 100 modes keep over 99% of the variance. How much of the variation?",
        answers=("Over 99% too", "About three quarters", "Under a tenth"),
        right="b",
        explanation="Each mode up to about M adds much the same to the variation, however small it is, and the "
        "aliased ones add more. So the picture looks right while its statistics are wrong.",
        control=("kept", "Modes kept, K", 100, whole_steps(1, 10_000), "Where the series is cut off."),
        picture=pictures.truncation,
        page="truncation_bias",
        invitation="See the histograms, on Truncation bias",
        settings=lambda K: {"variation": "spatial", "M": 100, "N": 10, "K": K, "L": 1},
    ),
    "replacement": Step(
        title="Replacement",
        idea="Fast modes are white, and on the grid they pile up in M − 1 classes. So **replace** them: keep L modes "
        "of each class, and add one white noise with the variance of all its others. The curves are the law of the "
        "variation in time; the grey one is right.",
        formula=r"U_m(t_i) = \sum_{l < LM,\ l \text{ in class } m} \pm u_l(t_i) \;+\; s_m\,\xi_{m,i}",
        question="Here truncation needs tens of thousands of modes. How many does replacement need?",
        answers=("About 100", "About 5,000", "Just as many"),
        right="a",
        explanation="Once the replaced modes really are white, nothing is lost. Before that, white noise is too rough "
        "and the variation too large. Raise L to 10.",
        control=("L", "Modes a class, L", 2, range(1, 31), "Both schemes simulate the modes below 10 L."),
        picture=pictures.replacement,
        page="truncation_bias",
        invitation="See the bias against K and L, on Truncation bias",
        settings=lambda L: {"L": L, "K": 10 * L, "view": "bias"},
    ),
    "exact": Step(
        title="Exact",
        idea="Each class is one Gaussian series, and we know its covariance with all its modes counted. "
        "**Exact** draws that series directly, with one Fourier transform. There is no K or L to choose.",
        formula=r"\operatorname{Cov}\big(U_m(t),\,U_m(t+h)\big) = \sum_{l \text{ in class } m} "
        r"\frac{e^{-\pi^2 l^2 h}}{2\pi^2 l^2}",
        question="All three look fine on this grid. Which stay right with a hundred times the time steps?",
        answers=("All: a finer grid is more accurate", "Replacement and Exact", "Only Exact"),
        right="c",
        explanation="A finer grid sees faster modes and measures more sharply, so any fixed K or L fails in the end. "
        "Raise N to 20,000.",
        control=("N", "Time steps N", 200, whole_steps(100, 20_000), "More steps in the same total time."),
        picture=pictures.exact,
        page="truncation_bias",
        invitation="Check your own grid, on Truncation bias",
        settings=lambda N: {"N": N, "K": 2000, "L": 7, "exact": 1},
    ),
}
