"""Running independent blocks of work. NumPy's generators and SciPy's FFTs release the GIL, so threads do."""

import functools
import itertools
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from spdecore.core import checks
from spdecore.core.run import Progress, no_progress

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")

_MOST_DEFAULT_WORKERS = 8
_MOST_WORKERS = 1024
#: On a helping thread, an event for each caller that it works for. One is set when that caller has given up.
_GIVEN_UP: ContextVar[tuple[threading.Event, ...]] = ContextVar("given_up", default=())


def checkpoint() -> None:
    """Stop a task whose caller has given up. Ctrl-C reaches only the main thread, so a long task calls this often."""
    if any(event.is_set() for event in _GIVEN_UP.get()):
        raise CancelledError


def _until(given_up: threading.Event, task: Callable[P, R]) -> Callable[P, R]:
    """The task, for another thread. It stops at its next `checkpoint` once the event is set."""
    events = (*_GIVEN_UP.get(), given_up)

    def stoppable(*args: P.args, **kwargs: P.kwargs) -> R:
        token = _GIVEN_UP.set(events)
        try:
            return task(*args, **kwargs)
        finally:
            _GIVEN_UP.reset(token)

    return stoppable


def worker_count(workers: int | None) -> int:
    """Check `workers`. The default is one for each core that this process may use, up to eight."""
    if workers is not None:
        return checks.integer("workers", workers, 1, _MOST_WORKERS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_WORKERS)


def run_all(task: Callable[[T], object], items: Sequence[T], workers: int, progress: Progress = no_progress) -> None:
    """Call `task` on every item. The caller works too, and does it all if no other thread wakes in time."""
    waiting, finished = deque(items), itertools.count(1)

    def drain() -> None:
        try:
            while True:
                try:
                    item = waiting.popleft()
                except IndexError:
                    return
                checkpoint()
                task(item)
                progress(next(finished) / len(items))
        finally:
            waiting.clear()  # an error on one thread stops the others

    given_up = threading.Event()
    pool = _helpers(os.getpid())
    helpers = [pool.submit(_until(given_up, drain)) for _ in range(min(workers, len(items)) - 1)]
    try:
        drain()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    finally:
        # After an error or Ctrl-C, no helper may go on writing into the caller's arrays.
        given_up.set()
        wait([helper for helper in helpers if not helper.cancel()])


@functools.lru_cache(maxsize=1)
def _helpers(process: int) -> ThreadPoolExecutor:
    """Threads that stay, since starting one costs a tenth of a small field. A forked process needs its own."""
    return ThreadPoolExecutor(_MOST_WORKERS, thread_name_prefix="spdecore")


def in_threads(task: Callable[[T], R], items: Iterable[T], workers: int) -> Generator[R, None, None]:
    """Yield `task(item)` in order, computed on `workers` threads."""
    if workers == 1:
        yield from map(task, items)
        return
    given_up = threading.Event()
    with ThreadPoolExecutor(workers) as pool:
        try:
            yield from in_order(_until(given_up, task), items, pool, ahead=4 * workers)
        finally:
            given_up.set()


def in_order(task: Callable[[T], R], items: Iterable[T], executor: Executor, ahead: int) -> Generator[R, None, None]:
    """Yield `task(item)` in order, with at most `ahead` submitted. Closing the generator cancels the rest."""
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            pending.append(executor.submit(task, item))
            if len(pending) >= ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
