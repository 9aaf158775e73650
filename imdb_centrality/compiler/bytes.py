"""Finding a byte among 64 at once, as a portable LLVM vector."""

from collections.abc import Callable
from typing import Annotated, Any

import imdb_centrality.compiler.toolchain  # noqa: F401

# isort: split
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

STRIDE = 64

Bytes = Annotated[NDArray[np.uint8], "Array(uint8, 1, 'C', readonly=True)"]
Buffer = Annotated[NDArray[np.uint8], "uint8[::1]"]

_BYTE = ir.IntType(8)
_VECTOR = ir.VectorType(_BYTE, STRIDE)


def _vector_at(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), _VECTOR.as_pointer())


def _places_of(_: Any, text: Any, start: Any, byte: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        found = builder.load(_vector_at(context, builder, text, args[0], args[1]), align=1)
        one = builder.insert_element(_VECTOR(None), args[2], ir.IntType(32)(0))
        wanted = builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), STRIDE)(None))
        return builder.bitcast(builder.icmp_unsigned("==", found, wanted), ir.IntType(STRIDE))

    return types.int64(text, types.int64, types.uint8), emit


def _copy_stride(_: Any, text: Any, start: Any, out: Any, end: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        found = builder.load(_vector_at(context, builder, text, args[0], args[1]), align=1)
        builder.store(found, _vector_at(context, builder, out, args[2], args[3]), align=1)

    return types.void(text, types.int64, out, types.int64), emit


def _count_bits(_: Any, number: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


# Bit i is set if `text[start + i]` is the byte. All STRIDE bytes must exist.
places_of: Callable[[Bytes, int, int], int] = intrinsic(_places_of)
copy_stride: Callable[[Bytes, int, Buffer, int], None] = intrinsic(_copy_stride)
count_bits: Callable[[int], int] = intrinsic(_count_bits)
