"""Random numbers from SplitMix64, whose whole state is one word."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mdfa._search.jit import kernel

State = NDArray[np.uint64]


@kernel
def uniform(state: State) -> float:
    """From 0 up to, but not including, 1."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@kernel
def below(state: State, count: int) -> int:
    return int(uniform(state) * count)


@kernel
def scaled(state: State, low: float, high: float) -> float:
    """From `low` to `high`, each order of magnitude as likely as the next."""
    return float(low * (high / low) ** uniform(state))
