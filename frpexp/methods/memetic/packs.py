"""A *pack* is 64 whole numbers of 16 bits that a kernel keeps in registers and works on at once."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from frpexp.methods.compiled.lanes import primitive

_PACK = ir.VectorType(ir.IntType(16), 64)
_WORD = ir.IntType(64)


class PackType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="pack")


register_model(PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _PACK))
pack = PackType()


def _address(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return builder.bitcast(context.make_array(kind)(context, builder, array).data, _PACK.as_pointer())


@primitive
def load(typing: Any, entries: Any) -> Any:
    """From 64 contiguous entries."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, entries, arguments[0]), align=2)

    return pack(entries), generate


@primitive
def store(typing: Any, entries: Any, numbers: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[1], _address(context, builder, entries, arguments[0]), align=2)
        return context.get_dummy_value()

    return types.none(entries, pack), generate


@primitive
def repeated(typing: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_PACK([0] * 64), arguments[0], _WORD(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), 64)([0] * 64))

    return pack(types.int16), generate


def _of_two(result: Any, build: Callable[[Any, Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def operation(typing: Any, first: Any, second: Any) -> Any:
        return result(pack, pack), lambda context, builder, signature, arguments: build(builder, *arguments)

    return primitive(operation)


plus = _of_two(pack, lambda builder, a, b: builder.add(a, b))
minus = _of_two(pack, lambda builder, a, b: builder.sub(a, b))
larger = _of_two(pack, lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))
above = _of_two(types.int64, lambda builder, a, b: builder.bitcast(builder.icmp_signed(">", a, b), _WORD))
"""A word with a bit for each place where the first pack has the larger number."""

unlike = _of_two(types.int64, lambda builder, a, b: builder.bitcast(builder.icmp_signed("!=", a, b), _WORD))
"""A word with a bit for each place where the packs differ."""
