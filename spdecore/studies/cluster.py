"""A Dask cluster as a `concurrent.futures` executor."""

import logging
import re
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

import click
import numpy as np

import spdecore
from spdecore.core.errors import ParameterError

_GOODBYE_SECONDS = 3
KEPT = "The finished blocks are kept: run the command again to complete the study."


def versions() -> str:
    """The releases that decide which numbers a seed gives. NumPy keeps its streams within a minor one."""
    return f"spdecore {spdecore.__version__} with NumPy {'.'.join(np.__version__.split('.')[:2])}"


class _SameVersions(Executor):
    """Each task checks the worker that it lands on, since workers may join at any time."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._executor.submit(_run_checked, versions(), fn, *args, **kwargs)


def _run_checked(expected: str, task: Callable[..., Any], *arguments: Any) -> Any:
    if versions() != expected:
        raise ParameterError(
            f"A worker runs {versions()}, and this command {expected}, so their draws may differ. "
            f"Install the same versions everywhere. {KEPT}"
        )
    return task(*arguments)


@contextmanager
def dask_executor(address: str, quiet: bool) -> Iterator[Executor]:
    """Connect to a running scheduler. Dask itself gives the tasks of a lost worker to the others."""
    try:
        import distributed
    except ImportError as error:
        raise click.ClickException('--scheduler needs Dask: pip install "distributed>=2025.1".') from error
    if not (port := re.fullmatch(r".+:([0-9]{1,5})/?", address)) or not 0 < int(port[1]) < 2**16:
        raise ParameterError(f"--scheduler must be a host and a port, such as tcp://127.0.0.1:8786, not {address!r}.")
    # These log a lost connection with a traceback, before we can say it in one line.
    for name in ("distributed.batched", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client: Any = distributed.Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ParameterError(f"Cannot reach a Dask scheduler at {address!r}: {error}") from error
    try:
        if not quiet and not client.nthreads():
            click.echo(f"The cluster at {address} has no worker yet. Waiting for one.", err=True)
        # Without pure=False, Dask would hash the arguments of every task to name it.
        yield _SameVersions(client.get_executor(pure=False))
    except distributed.KilledWorker as error:
        raise click.ClickException(f"One block killed several workers, which may lack memory. {KEPT}") from error
    except (CancelledError, OSError, RuntimeError, ImportError) as error:
        cause = " ".join(str(error).split()) or "its tasks were cancelled"
        raise click.ClickException(f"The cluster at {address} failed: {cause}. {KEPT}") from error
    finally:
        # A client that has lost its scheduler may wait in vain to say goodbye.
        with suppress(OSError):
            client.close(timeout=_GOODBYE_SECONDS)
        client.status = "closed"  # or it would try again when it is collected
