"""Random numbers inside a kernel: the SplitMix64 generator of Steele, Lea and Flood.

Its whole state is one word in an array, so a search gives the same result however it is cut into calls.
"""

import numpy as np
from numpy.typing import NDArray

from frpexp.methods.compiled.jit import inline

Stream = NDArray[np.uint64]


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(0, 2**64, 1, dtype=np.uint64)


@inline
def word(stream: Stream) -> np.uint64:
    """64 random bits."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    z: np.uint64 = stream[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    return float(np.int64(word(stream) >> np.uint64(11))) * 2.0**-53


@inline
def below(stream: Stream, count: int) -> int:
    """A whole number in [0, count), for a count up to 2³²."""
    return int(np.int64((word(stream) >> np.uint64(32)) * np.uint64(count) >> np.uint64(32)))
