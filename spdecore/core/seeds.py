"""Seeds. Every block of work has its own stream, so no result depends on who computes it, or when."""

from typing import TypeAlias

import numpy as np

from spdecore.core import checks

Seed: TypeAlias = int | np.random.Generator | None


def resolve_seed(seed: Seed) -> int:
    """The integer that reproduces a run: the one given, one drawn from a `Generator`, or a fresh one."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int.from_bytes(np.random.default_rng(seed).bytes(16), "little")
    return checks.integer("seed", seed, 0)


def stream(seed: int, *key: int) -> np.random.Generator:
    """The independent stream that `key` names within a seed. SFC64 is NumPy's fastest bit generator."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))
