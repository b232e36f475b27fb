"""What a machine has installed, which every worker of a cluster must share."""

import numpy as np

import spdecore


def versions() -> str:
    """The releases that decide which numbers a seed gives. NumPy keeps its streams within a minor one."""
    return f"spdecore {spdecore.__version__} with NumPy {'.'.join(np.__version__.split('.')[:2])}"
