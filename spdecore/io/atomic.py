"""Writing a file so that a failure leaves the old one whole."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from spdecore.core.errors import DataError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a scratch file, which takes the place of `path` only once it is complete.

    A symbolic link stays one, and the file that it leads to is replaced. A replaced file keeps its permissions.
    """
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        if target.exists() and not (target.is_file() or target.is_dir()):
            raise DataError(f"Cannot write {path}: it is a device or a pipe. Give the name of a file.")
        with scratch.open("xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, scratch)
            yield file
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(target)
    except OSError as error:
        raise DataError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()
