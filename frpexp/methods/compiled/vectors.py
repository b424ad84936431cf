"""Vectors of a fixed length that a kernel keeps in registers, as LLVM's portable vector types.

A step of a search touches one number a constraint. For loops that short, the checks around a compiler's own
vector code take longer than the work. A length is a constant, and an array must be contiguous.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

primitive: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic(prefer_literal=True)


class Vector(types.Type):  # type: ignore[misc]
    """Numba's type of `count` numbers of one kind."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(name=f"vector({dtype}, {count})")


@register_model(Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(manager[kind.dtype].get_value_type(), kind.count))


def _guard(context: Any, builder: Any, index: Any, array: Any) -> None:
    """Under NUMBA_BOUNDSCHECK=1, check an index as Numba checks its own."""
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, array.nitems)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: Vector) -> Any:
    array, start = context.make_array(signature.args[0])(context, builder, arguments[0]), arguments[1]
    _guard(context, builder, start, array)
    _guard(context, builder, builder.add(start, start.type(kind.count - 1)), array)
    return builder.bitcast(builder.gep(array.data, [start]), context.get_value_type(kind).as_pointer())


@primitive
def load(typing: Any, array: Any, start: Any, count: Any) -> Any:
    """array[start : start + count]."""
    kind = Vector(array.dtype, count.literal_value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, kind), align=1)

    return kind(array, types.intp, count), generate


@primitive
def store(typing: Any, array: Any, start: Any, vector: Any) -> Any:
    """Write the vector into the array from `start` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments, vector), align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, vector), generate


def _of_two(on_floats: Callable[..., Any], on_integers: Callable[..., Any], result: Any = None) -> Any:
    """An operation on a vector and another like it, or a number that stands for a vector full of it."""

    def operation(typing: Any, first: Any, second: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            a, b = arguments
            if b.type != a.type:
                one = builder.insert_element(a, b, ir.IntType(32)(0))
                b = builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), first.count)(None))
            return (on_floats if isinstance(first.dtype, types.Float) else on_integers)(builder, a, b)

        return (result or first)(first, first if isinstance(second, Vector) else first.dtype), generate

    return primitive(operation)


def _comparison(relation: str) -> Any:
    def word(builder: Any, flags: Any) -> Any:
        return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))

    return _of_two(
        lambda builder, a, b: word(builder, builder.fcmp_ordered(relation, a, b)),
        lambda builder, a, b: word(builder, builder.icmp_signed(relation, a, b)),
        types.int64,
    )


plus = _of_two(ir.IRBuilder.fadd, ir.IRBuilder.add)
minus = _of_two(ir.IRBuilder.fsub, ir.IRBuilder.sub)
times = _of_two(ir.IRBuilder.fmul, ir.IRBuilder.mul)
larger = _of_two(
    lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b),
    lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b),
)
# Each gives a word with a bit for every place where the relation holds.
above, under, unlike = map(_comparison, (">", "<", "!="))


@primitive
def total(typing: Any, vector: Any) -> Any:
    """The sum of a vector of float64."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), arguments[0].type])
        name = f"llvm.vector.reduce.fadd.v{vector.count}f64"
        function = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(function, [ir.DoubleType()(-0.0), arguments[0]], fastmath=("reassoc",))

    return types.float64(vector), generate


@primitive
def copy(typing: Any, target: Any, source: Any) -> Any:
    """target[:] = source, for contiguous arrays of any one type."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        to, of = (context.make_array(target)(context, builder, value) for value in arguments)
        _guard(context, builder, builder.sub(to.nitems, to.nitems.type(1)), of)
        size = context.get_abi_sizeof(context.get_data_type(target.dtype))
        cgutils.raw_memmove(builder, to.data, of.data, to.nitems, size)
        return context.get_dummy_value()

    return (types.none(target, source), generate) if target == source and target.layout == "C" else None
