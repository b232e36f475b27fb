"""What a page simulates, with the ways to draw it and to repeat it."""

import dataclasses
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.run import Progress, no_progress, stage
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import StartChoice
from spdecore.models.square import SquareHeatEquation
from spdecore.simulation import simulate
from spdecore.ui import background
from spdecore.ui.commands import simulate_command
from spdecore.ui.export import export, python_code
from spdecore.ui.page import Page

M = TypeVar("M", bound=Model, covariant=True)
R = TypeVar("R")

#: So many values take a few hundredths of a second, so they can follow a slider.
QUICK_VALUES = 300_000


@dataclass(frozen=True)
class Case(Generic[M]):
    """The arguments of `simulate`."""

    model: M
    grid: Grid
    scheme: Scheme
    start: StartChoice
    seed: int

    @property
    def key(self) -> Hashable:
        """All that its sample depends on."""
        return self.model, self.grid, self.scheme, self.start.code, self.seed

    @property
    def size(self) -> int:
        """The number of values in its field."""
        return self.grid.size * (self.grid.M + 1 if isinstance(self.model, SquareHeatEquation) else 1)

    @property
    def quick(self) -> bool:
        """Whether it is small enough to be drawn during a drag."""
        return self.size <= QUICK_VALUES

    def sample(self, progress: Progress = no_progress) -> Field:
        """Its field."""
        return simulate(self.model, self.grid, self.scheme, self.start.initial, self.seed, progress=progress)

    def draw(self, slot: str, show: Callable[[Field], R]) -> R | None:
        """`background.draw` of its field: at once if it is small, and behind the progress bar if not."""
        return self.draw_each(slot, (self.scheme,), lambda fields: show(fields[0]))

    def draw_each(self, slot: str, schemes: tuple[Scheme, ...], show: Callable[[list[Field]], R]) -> R | None:
        """The same for one field under each of some schemes, all from the same seed."""

        def work(progress: Progress) -> list[Field]:
            return [
                dataclasses.replace(self, scheme=scheme).sample(
                    stage(progress, i / len(schemes), (i + 1) / len(schemes))
                )
                for i, scheme in enumerate(schemes)
            ]

        return background.draw(slot, ("fields", self.key, schemes), "Simulating", work, show, quick=self.quick)

    def export(self, page: Page, lines: str = "", numbers: Mapping[str, float] | None = None) -> None:
        """Offer its field, its command, and Python that draws `field`, runs `lines` and prints `numbers`."""
        settings = {"model": self.model, "grid": self.grid, "scheme": self.scheme}
        drawn = f"field = sc.simulate(model, grid, scheme, initial={self.start.code}, seed={self.seed})"
        command = simulate_command(self.model, self.grid, self.scheme, self.start.initial, self.seed)
        is_table = self.size == self.grid.size
        export(page, python_code(settings, f"{drawn}\n{lines}", numbers or {}), self.sample, command, csv=is_table)
