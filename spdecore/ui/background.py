"""Slow work. The page finishes without it, and is drawn again when it is done.

It runs on a pool of threads, behind one progress bar. It does not start while a slider is held, and is abandoned
as soon as a run no longer asks for it.
"""

import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import streamlit as st

from spdecore.core import cache
from spdecore.core.run import Progress, no_progress
from spdecore.ui.session import Session

T = TypeVar("T")
R = TypeVar("R")

#: Shared by all sessions, so that a whole class cannot run more than this many jobs at once.
_POOL = ThreadPoolExecutor(3, thread_name_prefix="spdecore-job")
#: How long work that is mostly quick may hold up a run, and from when its result is worth keeping.
_QUICK_SECONDS, _CACHED_SECONDS = 0.4, 0.05
#: How often the bar moves, which is also how soon the run that follows it notices a new request.
_BAR_SECONDS = 0.08
#: A growing result is first drawn if it has a part after this long, and then again at these intervals.
_FIRST_PART_SECONDS, _NEXT_PART_SECONDS = 0.15, 0.8
#: A job that no browser has followed for this long is abandoned.
_PATIENCE_SECONDS = 60


class Job:
    """One piece of work for one session."""

    def __init__(self, label: str, work: Callable[[Progress], Any]) -> None:
        self.label, self.share = label, 0.0
        #: Of work that grows: its newest part, if it has one yet.
        self.parts: list[Any] | None = None
        self.prolong()
        self.future: Future[Any] = _POOL.submit(work, self._report)

    def prolong(self) -> None:
        """Note that someone still waits for it."""
        self._deadline = time.monotonic() + _PATIENCE_SECONDS

    def abandon(self) -> None:
        """Stop it, at its next report of progress."""
        self._deadline = 0.0
        self.future.cancel()

    @property
    def abandoned(self) -> bool:
        """Whether it has stopped without a result."""
        future = self.future
        return future.done() and (future.cancelled() or isinstance(future.exception(), CancelledError))

    def _report(self, share: float) -> None:
        if time.monotonic() > self._deadline:
            raise CancelledError
        self.share = min(max(share, 0.0), 1.0)


@dataclass(frozen=True)
class _Drawing:
    """How a result was last drawn. A large result is left to the shared cache, so that sessions stay small."""

    key: Hashable
    show: Callable[[Any], object]
    small_result: object | None


@dataclass
class Work:
    """The slow work of one session."""

    jobs: dict[Hashable, Job] = field(default_factory=dict)
    drawings: dict[str, _Drawing] = field(default_factory=dict)
    #: Labels of work that turned out too slow for the current drag.
    too_slow: set[str] = field(default_factory=set)
    # The rest is about the current run: the keys and slots asked for, with any results, and what is still to come.
    asked: dict[Hashable, object | None] = field(default_factory=dict)
    awaited: list[Job] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)

    @classmethod
    def current(cls) -> "Work":
        """That of the running script."""
        work: Work = st.session_state.setdefault("work", cls())
        return work


def compute(key: Hashable, label: str, work: Callable[[Progress], T], *, quick: bool = False) -> T | None:
    """The result of `work`, or None until it is there.

    Args:
        key: Everything that the result depends on. Results are shared between sessions by it.
        label: What the progress bar says.
        work: Takes a `Progress`, and calls it often, which is how it is abandoned. It cannot draw.
        quick: The work is mostly quick and its result small. It is then tried at once, during a drag too.
    """
    state, session = Work.current(), Session.current()
    result = state.asked.get(key)
    if result is None:
        result = cache.recall((compute, key))
    if result is None and session.recording is not None and not session.dragging:
        result = cache.remember((compute, key), work(no_progress))
    if result is None and quick and key not in state.jobs and label not in state.too_slow:
        result = _at_once(key, work)
        if result is None:
            state.too_slow.add(label)
    state.asked[key] = result
    if result is None and not session.dragging:
        result = state.asked[key] = _in_background(state, key, label, work)
    session.pending |= result is None
    return cast(T | None, result)


def draw(
    slot: str,
    key: Hashable,
    label: str,
    work: Callable[[Progress], T],
    show: Callable[[T], R],
    *,
    quick: bool = False,
) -> R | None:
    """Return `show` of the result of `work`. Until that is there, draw the last one again, dimmed, and return None.

    `slot` names this place in this view of the page. The other arguments are those of `compute`.
    """
    state = Work.current()
    place = _place(slot)
    state.asked[place] = None
    result = compute(key, label, work, quick=quick)
    with st.container(key=place):
        if result is not None:
            state.drawings[place] = _Drawing(key, show, result if quick else None)
            return show(result)
        state.outdated.append(place)
        if (last := state.drawings.get(place)) is not None:
            earlier = cache.recall((compute, last.key)) if last.small_result is None else last.small_result
            if earlier is not None:
                last.show(earlier)
    return None


def draw_growing(
    slot: str, key: Hashable, label: str, parts: Callable[[], Iterator[tuple[float, T]]], show: Callable[[T], object]
) -> None:
    """`draw` for a result that is worth seeing before it is complete.

    `parts` yields the share that is done and the result so far, of which the last is the whole.
    """
    newest: list[T] = []

    def work(progress: Progress) -> T:
        for share, part in parts():
            newest[:] = [part]
            progress(share)
        return newest[0]

    state = Work.current()
    if compute(key, label, work) is None and (job := state.jobs.get(key)) in state.awaited:
        assert job is not None
        if job.parts is None:
            job.parts = newest
            wait([job.future], _FIRST_PART_SECONDS)
        if job.parts:
            place = _place(slot)
            state.asked[place] = None
            state.drawings[place] = _Drawing(key, show, job.parts[0])
            with st.container(key=place):
                show(job.parts[0])
            return
    draw(slot, key, label, work, show)


def _place(slot: str) -> str:
    return f"slow-{Session.current().page}-{slot}"


@contextmanager
def watching() -> Iterator[Work]:
    """Abandon the jobs that the enclosed run does not ask for."""
    state = Work.current()
    state.asked, state.awaited, state.outdated = {}, [], []
    if not Session.current().dragging:
        state.too_slow.clear()
    yield state
    for key in list(state.jobs):
        # A finished job stays while others run, since the cache may drop its result before they end.
        if key not in state.asked or (not state.awaited and state.asked[key] is not None):
            state.jobs.pop(key).abandon()
    state.drawings = {place: drawing for place, drawing in state.drawings.items() if place in state.asked}
    state.asked = {}


def progress_bar(jobs: list[Job], *, follow: bool) -> None:
    """Show how far some jobs are. With `follow`, move the bar until one ends or has grown, and run the page again."""
    bar, start = st.empty(), time.monotonic()
    # A page that has no part to show yet is drawn as soon as there is one.
    patience = _NEXT_PART_SECONDS if not Work.current().outdated else 0.0
    while True:
        for job in jobs:
            job.prolong()
        waiting = "" if any(job.future.running() or job.future.done() for job in jobs) else " (waiting for a free core)"
        bar.progress(sum(job.share for job in jobs) / len(jobs), jobs[0].label + waiting)
        if not follow:
            return
        ended = wait([job.future for job in jobs], _BAR_SECONDS, FIRST_COMPLETED).done
        if ended or (any(job.parts for job in jobs) and time.monotonic() > start + patience):
            st.rerun()


def _at_once(key: Hashable, work: Callable[[Progress], T]) -> T | None:
    start = time.monotonic()

    def in_time(share: float) -> None:
        if share < 0.5 and time.monotonic() > start + _QUICK_SECONDS:
            raise CancelledError

    try:
        result = work(in_time)
    except CancelledError:
        return None
    return cache.remember((compute, key), result) if time.monotonic() > start + _CACHED_SECONDS else result


def _in_background(state: Work, key: Hashable, label: str, work: Callable[[Progress], T]) -> T | None:
    if key not in state.jobs or state.jobs[key].abandoned:
        state.jobs[key] = Job(label, work)
    job = state.jobs[key]
    if job.future.done():
        return cast(T, cache.remember((compute, key), job.future.result()))
    if job not in state.awaited:
        state.awaited.append(job)
    return None
