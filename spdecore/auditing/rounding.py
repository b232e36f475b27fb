"""How many digits some samples have, so that a mode with no noise can be told from one with a little."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

#: Arithmetic in double precision is trusted to this share of the largest value, after many steps.
_DOUBLE = 1e-14
_PROBES = 200


def relative_precision(values: NDArray[Any]) -> float:
    """The last digit of the largest value, as a share of it: from single precision, or from a file of text."""
    last_rows = values[:_PROBES, -1].ravel()
    probes = last_rows[np.abs(last_rows) > 1e-30].astype(float)
    probes = probes[:: max(1, probes.size // _PROBES)]
    if not probes.size:
        return _DOUBLE
    mantissas = probes / 10 ** np.floor(np.log10(np.abs(probes)))
    for decimals in range(2, 11):
        shifted = mantissas * 10**decimals
        if np.abs(shifted - np.round(shifted)).max() < 1e-4:
            return float(10.0**-decimals / abs(mantissas[np.abs(probes).argmax()]))
    with np.errstate(over="ignore"):
        is_single = bool((probes.astype(np.float32) == probes).all())
    return float(np.finfo(np.float32).eps) if is_single else _DOUBLE
