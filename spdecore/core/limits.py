"""The size limits that several packages share. Each is checked before anything is allocated."""

from spdecore.core.errors import LimitError

MAX_VALUES = 200_000_000
MAX_APP_VALUES = 10_000_000
MAX_CUTOFF = 10**12
MAX_SUBSTEPS = 10**18
MAX_KAPPA = 200.0
#: A profile is weighted by e^(κx/2) and back, which multiplies its rounding error by e^(|κ|/2).
MAX_PROFILE_KAPPA = 40.0
#: Fourier modes that are still correlated from one time step to the next.
MAX_SLOW_MODES = 10_000_000
MAX_REPS = 100_000_000
MAX_FILE_BYTES = 50_000_000
#: Bytes of laws, spectra and results kept between calls, in the whole process.
CACHE_BYTES = 256_000_000


def check_values(count: int, what: str, limit: int = MAX_VALUES) -> None:
    """Refuse `what`, a field of `count` values, if it is larger than `limit`."""
    if count > limit:
        raise LimitError(f"{what} has {count:,} values, above the limit of {limit:,}. Lower M or N.")
