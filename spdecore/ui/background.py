"""Slow work behind a progress bar. The page finishes at once, and is drawn again when the work is done."""

import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Generic, TypeAlias, TypeVar, cast

import streamlit as st

from spdecore.core import cache

T = TypeVar("T")
#: Takes the finished share of the work, from 0 to 1. It raises once the work has been abandoned.
Progress: TypeAlias = Callable[[float], None]

#: Shared by all sessions, so that a whole class cannot run more than this many jobs at once.
_POOL = ThreadPoolExecutor(3, thread_name_prefix="spdecore-job")
_POLL_SECONDS = 0.3
#: How long work that is mostly quick may hold up a page, in seconds, before it gets a bar.
GRACE = 0.4
#: A job that no browser has asked after for this long is abandoned. Hidden tabs ask once a minute.
_PATIENCE_SECONDS = 90


class Job(Generic[T]):
    """One piece of work for one session."""

    def __init__(self, work: Callable[[Progress], T]) -> None:
        self.share = 0.0
        self.wanted = True
        self.deadline = time.monotonic() + _PATIENCE_SECONDS
        self.future: Future[T] = _POOL.submit(work, self._report)

    def abandon(self) -> None:
        self.deadline = 0.0
        self.future.cancel()

    @property
    def abandoned(self) -> bool:
        future = self.future
        return future.done() and (future.cancelled() or isinstance(future.exception(), CancelledError))

    def _report(self, share: float) -> None:
        if time.monotonic() > self.deadline:
            raise CancelledError
        self.share = min(max(share, 0.0), 1.0)


def compute(key: Hashable, label: str, work: Callable[[Progress], T], *, grace: float = 0.0) -> T | None:
    """The result of `work`, or None and a progress bar while it runs.

    `key` must hold everything that the result depends on: results are shared between sessions by it.
    `work` runs on another thread, so it cannot draw. It is abandoned when a run no longer asks for it.
    Work that is mostly quick gets a `grace` of so many seconds to finish before the bar appears.
    """
    slot = st.empty()
    if (known := cache.recall((compute, key))) is not None:
        return cast(T, known)
    jobs = _jobs()
    if key not in jobs or jobs[key].abandoned:
        jobs[key] = Job(work)
        wait([jobs[key].future], grace)
    job = cast(Job[T], jobs[key])
    job.wanted = True
    if job.future.done():
        return cache.remember((compute, key), job.future.result())

    @st.fragment(run_every=_POLL_SECONDS)
    def bar() -> None:
        if job.future.done():
            st.rerun()
        job.deadline = time.monotonic() + _PATIENCE_SECONDS
        st.progress(job.share, label if job.future.running() else f"{label} (waiting for a free core)")

    with slot.container():
        bar()
    return None


@contextmanager
def watching() -> Iterator[None]:
    """Abandon the jobs that the enclosed run does not ask for."""
    jobs = _jobs()
    for job in jobs.values():
        job.wanted = False
    yield
    for key in [key for key, job in jobs.items() if not job.wanted]:
        jobs.pop(key).abandon()


def _jobs() -> dict[Hashable, Job[object]]:
    return cast(dict[Hashable, Job[object]], st.session_state.setdefault("jobs", {}))
