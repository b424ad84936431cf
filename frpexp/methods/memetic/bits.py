"""Sets of steps, 64 to a word."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

from frpexp.core.arrays import Mask
from frpexp.methods.compiled.vectors import primitive

Bits = NDArray[np.int64]
_WORD = ir.IntType(64)


def packed(members: Mask, words: int) -> Bits:
    return np.packbits(np.pad(members, (0, 64 * words - len(members))), bitorder="little").view(np.int64)


def unpacked(bits: Bits, count: int) -> Mask:
    return np.unpackbits(bits.view(np.uint8), count=count, bitorder="little").astype(bool)


@primitive
def lowest(typing: Any, word: Any) -> Any:
    """The position of the lowest bit of a word that is not 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@primitive
def highest(typing: Any, word: Any) -> Any:
    """The position of the highest bit of a word that is not 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(_WORD(63), builder.ctlz(arguments[0], ir.IntType(1)(1)))

    return types.int64(types.int64), generate
