"""Progress on standard error: live in a terminal, and sparse in a log."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tqdm import tqdm

_TERMINAL_SECONDS, _LOG_SECONDS = 0.2, 30.0


@contextmanager
def percent_bar(label: str, quiet: bool) -> Iterator[Callable[[float], object]]:
    """A bar that vanishes when it is done, and the function that tells it the finished share."""
    with progress_bar(label, quiet, total=100, unit="%", leave=False) as bar:
        yield lambda share: bar.update(round(100 * share) - bar.n)


@contextmanager
def progress_bar(label: str, quiet: bool, **options: Any) -> Iterator["tqdm[Any]"]:
    """A tqdm bar whose clock runs even while nothing is counted."""
    from tqdm import tqdm  # `--help` should not wait for it

    interval = _TERMINAL_SECONDS if sys.stderr.isatty() else _LOG_SECONDS
    done = threading.Event()
    with tqdm(desc=label, disable=quiet, mininterval=interval, maxinterval=2 * _LOG_SECONDS, **options) as bar:

        def tick() -> None:
            while not done.wait(5 * interval):
                bar.refresh()

        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield bar
        finally:
            done.set()
            clock.join()
