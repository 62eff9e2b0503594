"""Eight int64 or float64 values that a kernel handles as one.

Each function's Python body is its definition, on NumPy arrays, and is what runs with the JIT off.
Below it stands the same operation on LLVM's portable vectors, which become whatever the CPU has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_jitable, register_model, type_callable

LANES = 8
BLOCK = 64 * LANES  # the bits of one vector, and so the templates that a step tests
_AHEAD = 256  # samples; half a page, at whose end the CPU stops fetching ahead by itself

Lanes = Any  # an array of LANES values in Python, a vector in a kernel


class _LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"SkentropyLanes({dtype})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, LANES))


_INTS, _FLOATS = _LanesType(types.int64), _LanesType(types.float64)
_INT, _FLOAT = ir.IntType(64), ir.DoubleType()
_INT_VECTOR, _FLOAT_VECTOR = ir.VectorType(_INT, LANES), ir.VectorType(_FLOAT, LANES)
_INT_ARRAY, _FLOAT_ARRAY = types.int64[::1], types.float64[::1]


def _native(function: Any, result: Any, arguments: tuple, emit: Callable[..., Any]) -> None:
    """In kernels, compile `function` on `arguments` as `emit(context, builder, *values)`."""

    def typer(*given: Any) -> Any:
        return result(*arguments) if tuple(map(types.unliteral, given)) == arguments else None

    # Numba needs to see the number of arguments in the signature.
    forms: Any = [lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c)]
    type_callable(function)(lambda context: forms[len(arguments) - 1])
    lower_builtin(function, *arguments)(
        lambda context, builder, signature, values: emit(context, builder, *values)
    )


def _instruction(name: str) -> Callable[..., Any]:
    return lambda context, builder, *values: getattr(builder, name)(*values)


def _intrinsic(name: str, result: Any) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(result, [value.type for value in values])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

    return emit


for _operation, _kind, _name in [
    (operator.add, _INTS, "add"),
    (operator.and_, _INTS, "and_"),
    (operator.xor, _INTS, "xor"),
    (operator.lshift, _INTS, "shl"),
    (operator.add, _FLOATS, "fadd"),
    (operator.sub, _FLOATS, "fsub"),
    (operator.mul, _FLOATS, "fmul"),
]:
    _native(_operation, _kind, (_kind, _kind), _instruction(_name))
_native(abs, _FLOATS, (_FLOATS,), _intrinsic("llvm.fabs.v8f64", _FLOAT_VECTOR))
_native(operator.pow, _FLOATS, (_FLOATS, _FLOATS), _intrinsic("llvm.pow.v8f64", _FLOAT_VECTOR))


def load(array: np.ndarray, first: int | np.int64) -> Lanes:
    """The values of a contiguous 1-D array from `first` on."""
    return array[first + np.arange(LANES)]


def store(array: np.ndarray, first: int, values: Lanes) -> None:
    """The reverse of `load`."""
    array[first + np.arange(LANES)] = values


def _address(context: Any, builder: Any, array_type: Any, array: Any, first: Any) -> Any:
    view = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for index in (first, builder.add(first, first.type(LANES - 1))):
            cgutils.do_boundscheck(context, builder, index, view.nitems)
    vector = ir.VectorType(context.get_value_type(array_type.dtype), LANES)
    return builder.bitcast(builder.gep(view.data, [first]), vector.as_pointer())


def _register_memory(array_type: Any, kind: _LanesType) -> None:
    def emit_load(context: Any, builder: Any, array: Any, first: Any) -> Any:
        return builder.load(_address(context, builder, array_type, array, first), align=8)

    def emit_store(context: Any, builder: Any, array: Any, first: Any, values: Any) -> Any:
        builder.store(values, _address(context, builder, array_type, array, first), align=8)
        return context.get_dummy_value()

    _native(load, kind, (array_type, types.int64), emit_load)
    _native(store, types.none, (array_type, types.int64, kind), emit_store)


_register_memory(_INT_ARRAY, _INTS)
_register_memory(_FLOAT_ARRAY, _FLOATS)


def fetch_ahead(array: np.ndarray, first: int) -> None:
    """Ask the cache for the floats that a scan at `first` needs soon, even past the array's end."""


def _emit_fetch_ahead(context: Any, builder: Any, array: Any, first: Any) -> Any:
    data = context.make_array(_FLOAT_ARRAY)(context, builder, array).data
    ahead = builder.gep(data, [builder.add(first, _INT(_AHEAD))])
    to_read, to_keep, is_data = map(ir.IntType(32), (0, 3, 1))
    fetch = _intrinsic("llvm.prefetch", ir.VoidType())
    fetch(context, builder, builder.bitcast(ahead, cgutils.voidptr_t), to_read, to_keep, is_data)
    return context.get_dummy_value()


_native(fetch_ahead, types.none, (_FLOAT_ARRAY, types.int64), _emit_fetch_ahead)


def store_whole(array: np.ndarray, first: int, values: Lanes) -> None:
    """Store the whole parts of floats in an array of int32, which must be able to hold them."""
    array[first + np.arange(LANES)] = values


def _emit_store_whole(context: Any, builder: Any, array: Any, first: Any, values: Any) -> Any:
    whole = builder.fptosi(values, ir.VectorType(ir.IntType(32), LANES))
    builder.store(whole, _address(context, builder, types.int32[::1], array, first), align=4)
    return context.get_dummy_value()


_native(store_whole, types.none, (types.int32[::1], types.int64, _FLOATS), _emit_store_whole)


def every(value: Any) -> Lanes:
    """`value` in every lane."""
    return np.full(LANES, value, np.float64 if isinstance(value, float) else np.int64)


def _emit_every(context: Any, builder: Any, value: Any) -> Any:
    empty = ir.VectorType(value.type, LANES)(ir.Undefined)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), LANES)(None))


_native(every, _INTS, (types.int64,), _emit_every)
_native(every, _FLOATS, (types.float64,), _emit_every)


def total(values: Lanes) -> Any:
    """The sum of the lanes."""
    return values.sum()


def _emit_float_total(context: Any, builder: Any, values: Any) -> Any:
    add = _intrinsic("llvm.vector.reduce.fadd.v8f64", _FLOAT)
    return add(context, builder, _FLOAT(0), values)


_native(total, types.int64, (_INTS,), _intrinsic("llvm.vector.reduce.add.v8i64", _INT))
_native(total, types.float64, (_FLOATS,), _emit_float_total)


def highest(values: Lanes) -> float:
    """The largest of the lanes, none of which is NaN."""
    return values.max()


_native(highest, types.float64, (_FLOATS,), _intrinsic("llvm.vector.reduce.fmax.v8f64", _FLOAT))


def popcount(words: Any) -> Any:
    """The number of set bits in each lane, or in one int64."""
    counts = [(int(word) % 2**64).bit_count() for word in np.ravel(words)]
    return np.array(counts) if np.ndim(words) else counts[0]


_native(popcount, _INTS, (_INTS,), _intrinsic("llvm.ctpop.v8i64", _INT_VECTOR))
_native(popcount, types.int64, (types.int64,), _instruction("ctpop"))


def shift_down(words: Lanes, places: Lanes) -> Lanes:
    """Each lane shifted to the right, filled with zeros."""
    return (words.view(np.uint64) >> places.view(np.uint64)).view(np.int64)


_native(shift_down, _INTS, (_INTS, _INTS), _instruction("lshr"))


def at_most(values: Lanes, limits: Lanes) -> Lanes:
    """1 where `values <= limits`; 0 elsewhere, and for NaN."""
    return (values <= limits).astype(np.int64)


def _emit_at_most(context: Any, builder: Any, values: Any, limits: Any) -> Any:
    return builder.zext(builder.fcmp_ordered("<=", values, limits), _INT_VECTOR)


_native(at_most, _INTS, (_FLOATS, _FLOATS), _emit_at_most)


def bits_below(values: Lanes, limits: Lanes) -> int:
    """Eight bits, of which bit i is set if `values[i] < limits[i]`."""
    return np.packbits(values < limits, bitorder="little").astype(np.int64)[0]


def _emit_bits_below(context: Any, builder: Any, values: Any, limits: Any) -> Any:
    is_below = builder.fcmp_ordered("<", values, limits)
    return builder.zext(builder.bitcast(is_below, ir.IntType(LANES)), _INT)


_native(bits_below, types.int64, (_FLOATS, _FLOATS), _emit_bits_below)


def larger(a: Lanes, b: Lanes) -> Lanes:
    """The larger of each two values; `b` where one is NaN."""
    return np.where(a > b, a, b)


def _emit_larger(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


_native(larger, _FLOATS, (_FLOATS, _FLOATS), _emit_larger)


def smaller(a: Lanes, b: Lanes) -> Lanes:
    """The smaller of each two values; `b` where one is NaN."""
    return np.where(a < b, a, b)


def _emit_smaller(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


_native(smaller, _FLOATS, (_FLOATS, _FLOATS), _emit_smaller)


def multiply_add(a: Lanes, b: Lanes, c: Lanes) -> Lanes:
    """`a * b + c`, in one step where the CPU can."""
    with np.errstate(invalid="ignore"):  # as in a kernel, infinity times 0 is quietly NaN
        return a * b + c


_native(multiply_add, _FLOATS, (_FLOATS,) * 3, _intrinsic("llvm.fmuladd.v8f64", _FLOAT_VECTOR))


def reinterpret(values: Lanes) -> Lanes:
    """The same bits, as floats for integers and as integers for floats."""
    return values.view(np.int64 if values.dtype == np.float64 else np.float64)


_native(reinterpret, _INTS, (_FLOATS,), lambda _, builder, v: builder.bitcast(v, _INT_VECTOR))
_native(reinterpret, _FLOATS, (_INTS,), lambda _, builder, v: builder.bitcast(v, _FLOAT_VECTOR))


@register_jitable
def aligned_words(size: int) -> np.ndarray:
    """Scratch int64 words, placed so that a load of a table's row touches one cache line."""
    words = np.empty(size + LANES, np.int64)
    skip = -np.int64(words.ctypes.data) % (8 * LANES) // 8
    return words[skip : skip + size]
