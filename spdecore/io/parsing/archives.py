"""The size limit on a file, and on what a ZIP archive (NPZ or XLSX) would unpack to."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from spdecore.core.errors import DataError, LimitError, SpdeError
from spdecore.io.wording import printable


def check_size(size: int, max_bytes: int, verb: str = "is", enough: int = 0) -> None:
    """Refuse a file of `size` bytes if it is over the limit, and name a limit that is `enough` to read it."""
    if size > max_bytes:
        raise LimitError(
            f"It {verb} {size:,} bytes, above the limit of {max_bytes:,}. If you trust it, read it from Python or "
            f"the command line with max_bytes={max(size, enough)}."
        )


def check_count(count: int, max_bytes: int, enough: int = 0) -> None:
    """Refuse more values than a text file within the limit could hold. Each takes 8 bytes once it is read."""
    if 2 * count > max_bytes:
        raise LimitError(
            f"It holds {count:,} values, above the limit of {max_bytes // 2:,}. If you trust it, read it from Python "
            f"or the command line with max_bytes={max(2 * count, enough)}."
        )


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    """Report a failure of a library's parser, which may raise anything, as a damaged file."""
    try:
        yield
    except (SpdeError, MemoryError):
        raise
    except Exception as error:
        raise DataError(f"It is a damaged {kind} file ({printable(str(error) or repr(error), 100)}).") from error


def open_archive(data: bytes, max_bytes: int) -> zipfile.ZipFile:
    """The archive, if its members fit the limit. Reading a member stops at the size that it declares."""
    with decoding("NPZ or XLSX"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(sum(member.file_size for member in archive.infolist()), max_bytes, "would unpack to")
    # The other methods unpack a whole block before the declared size is applied.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
        raise DataError("It is a ZIP archive packed in a way that neither NPZ nor XLSX uses. Unpack it first.")
    with decoding("NPZ or XLSX"):
        for member in archive.infolist():
            # A member that understates its size fails its checksum here, a block at a time.
            with archive.open(member) as file:
                while file.read(2**20):
                    pass
    return archive
