"""Freeing what finished runs leave behind.

A script's functions and its variables refer to each other, so its fields stay until a full collection. Streamlit
makes one after every run, which takes longer than a frame of a drag. That is switched off, in favour of this.
"""

import gc
import threading

_DELAY_SECONDS = 3.0
_scheduled = threading.Lock()


def collect_soon() -> None:
    """Make one collection in a few seconds, however many runs ask for it meanwhile."""
    if _scheduled.acquire(blocking=False):
        timer = threading.Timer(_DELAY_SECONDS, _collect)
        timer.daemon = True
        timer.start()


def _collect() -> None:
    _scheduled.release()
    gc.collect()
