"""Arithmetic on short vectors, eight numbers at a time.

A step of a search touches one number a constraint. For loops that short, the checks around a compiler's own
vector code take longer than the work, so these are written in LLVM's portable vector types. Every array is
contiguous and of float64, and every `width` is a multiple of LANES.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from frpexp.arrays import Array
from frpexp.methods.compiled.jit import inline

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ZERO = ir.Constant(_VECTOR, [0.0] * LANES)
_INDEX = ir.IntType(32)

primitive: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


def padded(width: int) -> int:
    """The next multiple of LANES; never 0."""
    return max(1, -(-width // LANES)) * LANES


def aligned(*shape: int) -> Array:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape))
    spare = np.zeros(size + LANES)
    skip = -spare.ctypes.data // spare.itemsize % LANES
    return spare[skip : skip + size].reshape(shape)


def _left_over(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """For the arguments (room, column, step, start): the block's address, and room − step·column there."""
    room, column = (
        builder.bitcast(
            builder.gep(context.make_array(kind)(context, builder, value).data, [arguments[3]]),
            _VECTOR.as_pointer(),
        )
        for kind, value in zip(signature.args[:2], arguments, strict=False)
    )
    first = builder.insert_element(_ZERO, arguments[2], _INDEX(0))
    step = builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INDEX, LANES), [0] * LANES))
    return room, builder.fsub(builder.load(room, align=8), builder.fmul(step, builder.load(column, align=8)))


@primitive
def _spend_block(typing: Any, room: Any, column: Any, step: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, left = _left_over(context, builder, signature, arguments)
        builder.store(left, address, align=8)
        return context.get_dummy_value()

    return types.none(room, column, types.float64, types.intp), generate


@primitive
def _broken_in_block(typing: Any, room: Any, column: Any, step: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, left = _left_over(context, builder, signature, arguments)
        mask = builder.bitcast(builder.fcmp_ordered("<", left, _ZERO), ir.IntType(LANES))
        return builder.zext(mask, ir.IntType(64))

    return types.int64(room, column, types.float64, types.intp), generate


@primitive
def _overdraft_in_block(typing: Any, room: Any, column: Any, step: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, left = _left_over(context, builder, signature, arguments)
        short = builder.select(builder.fcmp_ordered("<", left, _ZERO), left, _ZERO)
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), _VECTOR])
        total = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{LANES}f64")
        return builder.fneg(builder.call(total, [ir.DoubleType()(-0.0), short], fastmath=("reassoc",)))

    return types.float64(room, column, types.float64, types.intp), generate


@inline
def spend(room: Array, column: Array, step: float, width: int) -> None:
    """room −= step·column."""
    _spend_block(room, column, step, 0)
    start = LANES
    while start < width:
        _spend_block(room, column, step, start)
        start += LANES


@inline
def fits(room: Array, column: Array, step: float, width: int) -> bool:
    """Whether no entry of room − step·column is negative."""
    broken: int = _broken_in_block(room, column, step, 0)
    start = LANES
    while start < width:
        broken |= _broken_in_block(room, column, step, start)
        start += LANES
    return broken == 0


@inline
def overdraft(room: Array, column: Array, step: float, width: int) -> float:
    """The size of the negative entries of room − step·column, summed."""
    total: float = _overdraft_in_block(room, column, step, 0)
    start = LANES
    while start < width:
        total += _overdraft_in_block(room, column, step, start)
        start += LANES
    return total


@primitive
def copy(typing: Any, target: Any, source: Any) -> Any:
    """target[:] = source, for contiguous arrays of any one type."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        to, of = (context.make_array(target)(context, builder, value) for value in arguments)
        size = context.get_abi_sizeof(context.get_data_type(target.dtype))
        cgutils.raw_memmove(builder, to.data, of.data, to.nitems, size)
        return context.get_dummy_value()

    return (types.none(target, source), generate) if target == source and target.layout == "C" else None
