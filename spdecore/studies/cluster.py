"""A Dask cluster as a `concurrent.futures` executor."""

import logging
import pickle
import re
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

from spdecore.core.errors import ParameterError, SpdeError
from spdecore.studies.versions import versions

KEPT = "The finished blocks are kept: run the command again to complete the study."
_GOODBYE_SECONDS, _WATCH_SECONDS = 3, 1.0


def _guarded_call() -> Callable[[bytes], tuple[str, Any]]:
    """A function that a worker can unpickle with nothing installed, because a local one travels whole.

    It returns what the worker has installed, and the result of a pickled call if that is what was expected.
    A worker that had to unpickle our own functions first would die of it, and say nothing.
    """
    expected = versions()

    def call(task: bytes) -> tuple[str, Any]:
        import pickle

        try:
            from spdecore.studies.versions import versions as installed
        except ImportError as error:
            return f"no usable spdecore ({error})", None
        if installed() != expected or not task:
            return installed(), None
        function, arguments = pickle.loads(task)
        return expected, function(*arguments)

    return call


def _check_worker(installed: str, which: str = "A worker") -> None:
    if installed != versions():
        raise ParameterError(
            f"{which} runs {installed}, and this command {versions()}. Install the same versions everywhere. {KEPT}"
        )


class _CheckedExecutor(Executor):
    """Each task checks the worker that it lands on, since workers may join at any time."""

    def __init__(self, executor: Executor) -> None:
        self._executor, self._call = executor, _guarded_call()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        remote = self._executor.submit(self._call, pickle.dumps((fn, args)))
        local: Future[Any] = Future()

        def unpack(done: Future[tuple[str, Any]]) -> None:
            if local.set_running_or_notify_cancel():
                try:
                    installed, result = done.result()
                    _check_worker(installed)
                except (Exception, CancelledError) as error:
                    local.set_exception(error)
                else:
                    local.set_result(result)

        local.add_done_callback(lambda _: remote.cancel())
        remote.add_done_callback(unpack)
        return local


@contextmanager
def dask_executor(address: str, tell: Callable[[str], object]) -> Iterator[Executor]:
    """Connect to a running scheduler, and `tell` whenever it has no worker.

    Dask itself gives the tasks of a lost worker to the others.
    """
    try:
        import distributed
    except ImportError as error:
        raise ParameterError('--scheduler needs Dask: pip install "distributed>=2025.1".') from error
    if not (port := re.fullmatch(r".+:([0-9]{1,5})/?", address)) or not 0 < int(port[1]) < 2**16:
        raise ParameterError(f"--scheduler must be a host and a port, such as tcp://127.0.0.1:8786, not {address!r}.")
    # These log a lost connection with a traceback, before we can say it in one line.
    for name in ("distributed.batched", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client: Any = distributed.Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ParameterError(f"Cannot reach a Dask scheduler at {address!r}: {error}") from error
    finished = threading.Event()
    try:
        workers = client.run(_guarded_call(), b"")
        for worker, (installed, _) in workers.items():
            _check_worker(installed, f"The worker at {worker}")
        if not workers:
            tell(f"The cluster at {address} has no worker yet. Waiting for one.")
        threading.Thread(target=_watch, args=(client, bool(workers), tell, finished), daemon=True).start()
        # Without pure=False, Dask would hash the arguments of every task to name it.
        yield _CheckedExecutor(client.get_executor(pure=False))
    except distributed.KilledWorker as error:
        raise SpdeError(f"One block killed several workers, which may lack memory. {KEPT}") from error
    except (CancelledError, OSError, RuntimeError, ImportError) as error:
        cause = " ".join(str(error).split()) or "its tasks were cancelled"
        raise SpdeError(f"The cluster at {address} failed: {cause}. {KEPT}") from error
    finally:
        finished.set()
        # A client that has lost its scheduler may wait in vain to say goodbye.
        with suppress(OSError):
            client.close(timeout=_GOODBYE_SECONDS)
        client.status = "closed"  # or it would try again when it is collected


def _watch(client: Any, had_workers: bool, tell: Callable[[str], object], finished: threading.Event) -> None:
    """Say so each time that the last worker goes."""
    with suppress(Exception):  # the study itself reports a lost scheduler
        while not finished.wait(_WATCH_SECONDS):
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                tell("No worker is left in the cluster. Waiting for a new one; Ctrl-C keeps the finished blocks.")
            had_workers = has_workers
