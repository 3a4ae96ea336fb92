"""Sixteen float32 values at a time, for numba kernels.

numba's own vectoriser cannot keep a block of sums in registers, which a matrix product needs. LLVM maps
these vectors to whatever the processor has: AVX-512, AVX2, SSE or NEON. Arrays are addressed by flat
element number and nothing is bounds-checked, so buffers are padded to whole vectors.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16

Vector = Any


class _Piece(CPUDispatcher):
    """A function that only kernels call. It allocates nothing, so it needs no reference counts."""

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        options = {"nopython": True, "error_model": "numpy", "_nrt": False, "forceinline": inline}
        super().__init__(
            function, targetoptions=options | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        )

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # numba would otherwise compile it again for every constant argument.
        return super().get_call_template([types.unliteral(kind) for kind in args], kws)


def piece(function: Callable[..., Any]) -> Any:
    return _Piece(function, inline=False)


def inlined(function: Callable[..., Any]) -> Any:
    return _Piece(function, inline=True)


_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTS = ir.VectorType(ir.IntType(32), LANES)
_PAIR = ir.VectorType(ir.FloatType(), 2)
_FUSE = ("contract",)
_BITS_OF_ROOT_HALF = 0x3F3504F3


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


_vector = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


def _order(lanes: Any) -> ir.Constant:
    lanes = list(lanes)
    return ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)


def _each(number: int) -> ir.Constant:
    return ir.Constant(_INTS, [number] * LANES)


def _as_llvm(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Arrays become pointers to float32, and other numbers than integers become vectors."""
    if isinstance(kind, types.Array):
        data = context.make_array(kind)(context, builder, value).data
        return builder.bitcast(data, ir.FloatType().as_pointer())
    if isinstance(kind, types.Integer):
        return context.cast(builder, value, kind, types.intp)
    return _as_vector(context, builder, value, kind)


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    return value if kind == _vector else _repeat(builder, context.cast(builder, value, kind, types.float32))


def _repeat(builder: Any, number: Any) -> Any:
    one = builder.insert_element(ir.Constant(_FLOATS, None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, _order([0] * LANES))


def _at(builder: Any, data: Any, index: Any, kind: Any = _FLOATS) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _instruction(result: Any, convert: Any = _as_llvm) -> Callable[[Any], Any]:
    """Make `emit(builder, *arguments)` callable from kernels."""

    def decorate(emit: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(cgutils.unpack_tuple(builder, values[0]), signature.args[0], strict=True)
            value = emit(builder, *(convert(context, builder, *pair) for pair in pairs))
            if isinstance(result, types.UniTuple):
                return context.make_tuple(builder, result, value)
            return context.get_dummy_value() if result == types.none else value

        def declare(context: Any, *arguments: Any) -> Any:
            return result(types.StarArgTuple.from_types(arguments)), generate

        declare.__name__ = emit.__name__
        return intrinsic(declare)

    return decorate


_lanewise = _instruction(_vector, _as_vector)
_two_vectors = types.UniTuple(_vector, 2)


def _arithmetic(name: str, *operators: Any) -> None:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = (_as_vector(context, builder, *pair) for pair in zip(values, signature.args, strict=True))
        return getattr(builder, name)(a, b, flags=_FUSE)

    for function in operators:
        type_callable(function)(lambda context: lambda a, b: _vector if _vector in (a, b) else None)
        for kinds in ((_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType)):
            lower_builtin(function, *kinds)(generate)


_arithmetic("fadd", operator.add, operator.iadd)
_arithmetic("fsub", operator.sub, operator.isub)
_arithmetic("fmul", operator.mul, operator.imul)
_arithmetic("fdiv", operator.truediv)


def _llvm_function(builder: Any, name: str, vector: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32")
    return builder.call(function, [vector])


@_lanewise
def splat(builder: Any, number: Any) -> Any:
    """`number` in every lane."""
    return number


@_lanewise
def lane_numbers(builder: Any) -> Any:
    return ir.Constant(_FLOATS, [float(lane) for lane in range(LANES)])


@_lanewise
def absolute(builder: Any, a: Any) -> Any:
    return _llvm_function(builder, "fabs", a)


@_lanewise
def root(builder: Any, a: Any) -> Any:
    return _llvm_function(builder, "sqrt", a)


@_lanewise
def whole(builder: Any, a: Any) -> Any:
    """`a` rounded towards zero."""
    return builder.sitofp(builder.fptosi(a, _INTS), _FLOATS)


@_lanewise
def larger(builder: Any, a: Any, b: Any) -> Any:
    """The larger of the two; `b` where `a` is NaN."""
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_lanewise
def smaller(builder: Any, a: Any, b: Any) -> Any:
    """The smaller of the two; `b` where `a` is NaN."""
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@_lanewise
def where_positive(builder: Any, test: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", test, ir.Constant(_FLOATS, None)), a, b)


@_lanewise
def joined(builder: Any, a: Any, b: Any) -> Any:
    """The first half of `a` and the second half of `b`. Work on their other halves is optimised away."""
    return builder.shuffle_vector(a, b, _order(n + LANES * (2 * n >= LANES) for n in range(LANES)))


@_lanewise
def backwards(builder: Any, a: Any) -> Any:
    return builder.shuffle_vector(a, a, _order(reversed(range(LANES))))


@_instruction(types.UniTuple(types.intp, 2), _as_vector)
def whole_range(builder: Any, a: Any) -> Any:
    """The least and the greatest lane, rounded towards zero."""
    lanes, kind = builder.fptosi(a, _INTS), ir.FunctionType(ir.IntType(32), [_INTS])
    names = (f"llvm.vector.reduce.{name}.v{LANES}i32" for name in ("smin", "smax"))
    ends = (
        builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [lanes]) for name in names
    )
    return [builder.sext(end, cgutils.intp_t) for end in ends]


# Shuffles are cheap within four lanes, so interleaving takes two steps, of which the first can be shared.
_SWAPPED = [eight + lane for eight in range(0, LANES, 8) for lane in (0, 1, 4, 5, 2, 3, 6, 7)]


@_lanewise
def arranged(builder: Any, a: Any) -> Any:
    """`a` with its lanes in the order that `interleave` takes."""
    return builder.shuffle_vector(a, a, _order(_SWAPPED))


@_instruction(_two_vectors, _as_vector)
def interleave(builder: Any, a: Any, b: Any) -> Any:
    """a₀ b₀ a₁ b₁ and so on, from vectors that are `arranged`."""
    order = [_SWAPPED[n // 2] + LANES * (n % 2) for n in range(2 * LANES)]
    return [builder.shuffle_vector(a, b, _order(order[start : start + LANES])) for start in (0, LANES)]


@_instruction(_two_vectors, _as_vector)
def _exponent_and_mantissa(builder: Any, a: Any) -> Any:
    """n and m such that a positive `a` is m·2ⁿ, with m from √½ to √2."""
    bits = builder.bitcast(a, _INTS)
    exponent = builder.ashr(builder.sub(bits, _each(_BITS_OF_ROOT_HALF)), _each(23))
    mantissa = builder.sub(bits, builder.shl(exponent, _each(23)))
    return [builder.sitofp(exponent, _FLOATS), builder.bitcast(mantissa, _FLOATS)]


@_lanewise
def _power_of_two(builder: Any, biased: Any) -> Any:
    """2 to the power of a whole number less 127."""
    return builder.bitcast(builder.shl(builder.fptosi(biased, _INTS), _each(23)), _FLOATS)


def _masked(builder: Any, a: Any, mask: int) -> Any:
    return builder.and_(builder.bitcast(a, _INTS), _each(mask))


@_lanewise
def with_byte(builder: Any, a: Any, byte: Any) -> Any:
    """`a` with its last eight bits replaced by `byte`, 0 to 255."""
    return builder.bitcast(builder.or_(_masked(builder, a, ~255), builder.fptosi(byte, _INTS)), _FLOATS)


@_lanewise
def byte_of(builder: Any, a: Any) -> Any:
    return builder.sitofp(_masked(builder, a, 255), _FLOATS)


@_lanewise
def swapped(builder: Any, a: Any) -> Any:
    """Each lane with its bytes in the other order."""
    octets = builder.bitcast(a, ir.VectorType(ir.IntType(8), 4 * LANES))
    return builder.bitcast(
        builder.shuffle_vector(octets, octets, _order(n ^ 3 for n in range(4 * LANES))), _FLOATS
    )


@_instruction(_two_vectors, _as_vector)
def ibm_parts(builder: Any, a: Any) -> Any:
    """Of IBM floats: the mantissa as a whole number, and the top byte alone read as an IEEE float."""
    mantissa = builder.sitofp(_masked(builder, a, 0xFFFFFF), _FLOATS)
    return [mantissa, builder.bitcast(_masked(builder, a, ~0xFFFFFF), _FLOATS)]


@_instruction(_vector)
def load(builder: Any, data: Any, index: Any) -> Any:
    return builder.load(_at(builder, data, index), align=4)


@_instruction(_vector)
def spread(builder: Any, data: Any, index: Any) -> Any:
    """One element in every lane."""
    return _repeat(builder, builder.load(builder.gep(data, [index])))


@_instruction(types.none)
def store(builder: Any, data: Any, index: Any, a: Any) -> None:
    builder.store(a, _at(builder, data, index), align=4)


@_instruction(types.none)
def store_whole(builder: Any, data: Any, index: Any, a: Any) -> None:
    """Store as int32."""
    builder.store(builder.fptosi(a, _INTS), _at(builder, data, index, _INTS), align=4)


@_instruction(types.intp)
def whole_at(builder: Any, data: Any, index: Any) -> Any:
    """One element that `store_whole` wrote."""
    return builder.sext(builder.load(_at(builder, data, index, ir.IntType(32))), index.type)


@_instruction(_two_vectors)
def load_pairs(builder: Any, data: Any, index: Any) -> Any:
    """The real and the imaginary parts of sixteen complex numbers."""
    both = builder.load(_at(builder, data, index, ir.VectorType(ir.FloatType(), 2 * LANES)), align=4)
    return [builder.shuffle_vector(both, both, _order(range(part, 2 * LANES, 2))) for part in (0, 1)]


@_instruction(types.none)
def add_pair(builder: Any, data: Any, index: Any, source: Any, source_index: Any) -> None:
    """Add one complex number to another, in place."""
    target = _at(builder, data, index, _PAIR)
    term = builder.load(_at(builder, source, source_index, _PAIR), align=4)
    builder.store(builder.fadd(builder.load(target, align=4), term), target, align=4)


@_instruction(types.none)
def copy(builder: Any, data: Any, index: Any, source: Any, source_index: Any, count: Any) -> None:
    cgutils.raw_memcpy(builder, builder.gep(data, [index]), builder.gep(source, [source_index]), count, 4)


@_instruction(types.none)
def transpose(builder: Any, data: Any, index: Any, source: Any, offset: Any, places: Any, first: Any) -> None:
    """The vectors at `offset` from sixteen int64 `places` in `source`, as the columns of a square."""
    places, number = builder.bitcast(places, index.type.as_pointer()), index.type
    starts = [builder.load(builder.gep(places, [builder.add(first, number(n))])) for n in range(LANES)]
    rows = [builder.load(_at(builder, source, builder.add(start, offset)), align=4) for start in starts]
    for bit in (1, 2, 4, 8):  # each round exchanges one bit of the row with that of the lane
        low = _order(n - bit + LANES if n & bit else n for n in range(LANES))
        high = _order(n + LANES if n & bit else n + bit for n in range(LANES))
        rows = [
            builder.shuffle_vector(rows[n & ~bit], rows[n | bit], high if n & bit else low)
            for n in range(LANES)
        ]
    for n, row in enumerate(rows):
        builder.store(row, _at(builder, data, builder.add(index, number(n * LANES))), align=4)


@_instruction(types.none)
def prefetch(builder: Any, data: Any, index: Any) -> None:
    """Ask for a cache line. It may lie anywhere, even outside the array."""
    pointer, flag = _at(builder, data, index, ir.IntType(8)), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [pointer.type, flag, flag, flag])
    function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
    builder.call(function, [pointer, flag(0), flag(2), flag(1)])


@_instruction(types.none)
def clear(builder: Any, data: Any, index: Any, count: Any) -> None:
    cgutils.memset(builder, builder.gep(data, [index]), builder.mul(count, count.type(4)), 0)


@inlined
def store_pairs(data: Any, index: int, re: Vector, im: Vector) -> None:
    """Store as sixteen complex numbers."""
    first, second = interleave(arranged(re), arranged(im))
    store(data, index, first)
    store(data, index + LANES, second)


@inlined
def logarithm(a: Vector) -> Vector:
    """Of a positive `a`, good to 3e-6. The series is a fit to ln(1 + z) / z."""
    exponent, mantissa = _exponent_and_mantissa(a)
    z = mantissa - 1.0
    square = z * z
    tail = (z * -0.2548489 + 0.3322914) + (z * -0.1419811 + 0.2228830) * square
    return ((z * -0.4998481 + 1.0000128) + tail * square) * z + exponent * math.log(2.0)


@inlined
def exponential(a: Vector) -> Vector:
    """Of `a` from −87 to 87, good to 4 parts in a million."""
    biased = whole(a * (1 / math.log(2.0)) + 127.5)
    z = a - (biased - 127.0) * math.log(2.0)
    square = z * z
    tail = (z * (1 / 6) + 0.5) + (z * (1 / 120) + 1 / 24) * square
    return (z + 1.0 + tail * square) * _power_of_two(biased)
