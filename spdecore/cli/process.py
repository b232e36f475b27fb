"""Ending a command cleanly, whatever becomes of its standard streams and whichever signal stops it."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from pathlib import Path

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def clean_exits() -> Iterator[None]:
    """Turn a signal or a stream that fails into an exit that removes scratch files and prints no traceback."""
    received: list[int] = []
    with ExitStack() as stack:
        if sys.stderr is None:
            stack.enter_context(redirect_stderr(stack.enter_context(Path(os.devnull).open("w"))))
        if isinstance(sys.stdout, io.TextIOWrapper):
            # A pipe on Windows has no Greek letters, and a file's name may be in no encoding at all.
            sys.stdout.reconfigure(errors="backslashreplace")
        if threading.current_thread() is threading.main_thread():
            _catch_signals(stack, received)
        try:
            yield
        except (Exception, KeyboardInterrupt) as error:
            # A library that is interrupted while it is imported may raise anything.
            if received or isinstance(error, KeyboardInterrupt):
                _fail("Aborted!")
            if isinstance(error, OSError):
                _drop_output()
                _fail(f"Error: Cannot go on: {error}.")
            raise


def _catch_signals(stack: ExitStack, received: list[int]) -> None:
    def stop(number: int, _: object) -> None:
        received.append(number)
        if number == signal.SIGINT:
            raise KeyboardInterrupt
        raise SystemExit(128 + number)

    for number in _STOP_SIGNALS:
        # One that is ignored, as under nohup, stays so.
        if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
            stack.callback(signal.signal, number, signal.signal(number, stop))


def _drop_output() -> None:
    """Python flushes the output once more as it exits, and would report the same failure again."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr)
    raise SystemExit(1)
