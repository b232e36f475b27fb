"""Ending a command cleanly, whatever becomes of its standard streams and whichever signal stops it."""

import codecs
import io
import os
import re
import signal
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from pathlib import Path

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_SPELT_OUT = "spdecore.spell_out"
_SPELLINGS = {"−": "-", "–": "-", "⁻": "-", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "√": "sqrt"}
_SPELLINGS |= {"“": '"', "”": '"', "‘": "'", "’": "'", "½": "1/2"}
#: Under a cap on memory, a thread or a library that cannot be loaded fails with an error of its own.
_NO_MEMORY = re.compile(r"can't start new thread|failed to map segment|[Cc]annot allocate memory|std::bad_alloc")


@contextmanager
def clean_exits() -> Iterator[None]:
    """Turn a signal, a lack of memory or a failed stream into an exit with no scratch files and no traceback."""
    received: list[int] = []
    with ExitStack() as stack:
        if sys.stderr is None:
            stack.enter_context(redirect_stderr(stack.enter_context(Path(os.devnull).open("w"))))
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors=_SPELT_OUT)
        if threading.current_thread() is threading.main_thread():
            _catch_signals(stack, received)
        try:
            yield
        except (Exception, KeyboardInterrupt) as error:
            # A library that is interrupted while it is imported may raise anything.
            if received or isinstance(error, KeyboardInterrupt):
                _fail("Aborted!")
            if isinstance(error, MemoryError) or _NO_MEMORY.search(str(error)):
                _fail("Error: This needs more memory than the process may use. Use a smaller grid, or fewer workers.")
            if isinstance(error, OSError):
                _drop_output()
                _fail(f"Error: Cannot go on: {error}.")
            raise


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """ASCII for what a console cannot encode: "theta2" for θ₂, and an escape for what has no such spelling."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        spelling = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    else:
        spelling = _SPELLINGS.get(letter) or unicodedata.normalize("NFKC", letter)
    if name.startswith("SUPERSCRIPT") and "SUPERSCRIPT" not in unicodedata.name(error.object[error.start - 1], ""):
        spelling = f"^{spelling}"
    return spelling.encode("ascii", "backslashreplace").decode(), error.start + 1


codecs.register_error(_SPELT_OUT, _spell_out)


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
