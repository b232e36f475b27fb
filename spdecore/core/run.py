"""What a sampler is told besides the model, the grid, the scheme and the start."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from spdecore.core.settings import Model, Scheme, as_json

#: Is told the finished share of some work, from 0 to 1, and on any thread. It may raise, to abandon the work.
Progress: TypeAlias = Callable[[float], object]


def no_progress(share: float) -> None:
    """The `Progress` of work that nobody watches."""


@dataclass(frozen=True)
class Run:
    """The seed of one sample, the threads that it may use, and who follows its progress."""

    seed: int
    workers: int = 1
    progress: Progress = no_progress

    def meta(self, model: Model, scheme: Scheme, initial: str) -> dict[str, Any]:
        """The `meta` of the field that this run draws."""
        settings = {"model": as_json(model), "scheme": as_json(scheme), "initial": initial, "seed": self.seed}
        return settings | model._facts()


def stage(progress: Progress, begin: float, end: float) -> Progress:
    """The `Progress` of a stage that takes the whole work from the share `begin` to `end`."""
    return lambda share: progress(begin + (end - begin) * share)
