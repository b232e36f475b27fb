"""What a page simulates, with the ways to draw it and to repeat it."""

import dataclasses
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.run import Progress, no_progress, stage
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import STARTS, StartChoice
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
        return self.grid._values(self.model._dim)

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
        """Offer its field, its command and its Python.

        That draws `field` and runs `lines`. It prints the numbers of the page's finding and then these `numbers`,
        which must be on the view too.
        """
        settings = {"model": self.model, "grid": self.grid, "scheme": self.scheme}
        is_table = self.size == self.grid.size
        start = f"initial = {self.start.code}"
        if callable(self.start.initial) and not is_table and self.start in STARTS.values():
            start = f"profile = {self.start.code}\ninitial = lambda x1, x2: profile(x1) * profile(x2)"
        drawn = f"field = sc.simulate(model, grid, scheme, initial, seed={self.seed})"
        body = "\n".join(filter(None, [start, drawn, page.found.lines, lines]))
        code = python_code(settings, body, {**page.found.numbers, **(numbers or {})})
        command = simulate_command(self.model, self.grid, self.scheme, self.start.initial, self.seed)
        export(page, code, self.sample, command, csv=is_table)
