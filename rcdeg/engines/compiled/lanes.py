"""A Numba type for eight doubles in a vector register, so that fibre laws read as scalar code with no branches.

LLVM splits the type to suit the processor. Comparisons give a mask, which `where` and `some` take.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

WIDTH = 8

# Numba's type hints know neither its private options nor that an intrinsic loses its first argument.
njit: Any = numba.njit
intrinsic: Any = numba.extending.intrinsic

#: For the kernel's parts: inlined, with no reference counts, and dividing by zero as NumPy does.
inlined: Callable[[Any], Any] = njit(forceinline=True, error_model="numpy", _nrt=False)

_DOUBLES, _WORDS, _BITS = (ir.VectorType(item, WIDTH) for item in (ir.DoubleType(), ir.IntType(64), ir.IntType(1)))


class _Vector(types.Type):
    def __init__(self, name: str) -> None:
        super().__init__(name=name)


_lanes, _mask = _Vector("Lanes"), _Vector("LaneMask")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _lanes else _BITS)


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A vector as it is, or a scalar in every lane."""
    if isinstance(kind, _Vector):
        return value
    single = builder.insert_element(
        _DOUBLES(None), context.cast(builder, value, kind, types.float64), ir.IntType(32)(0)
    )
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), WIDTH)([0] * WIDTH))


def _lanewise(result: Any, count: int, emit: Callable[..., Any]) -> Any:
    """An intrinsic of `count` vectors or scalars, whose code is `emit(builder, *vectors)`."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_spread(context, builder, *pair) for pair in zip(values, signature.args, strict=True)))

    typers = {
        1: lambda _, a: (result(a), code),
        2: lambda _, a, b: (result(a, b), code),
        3: lambda _, a, b, c: (result(a, b, c), code),
    }
    return intrinsic(typers[count])


def _operator(symbol: Any, result: Any, emit: Callable[..., Any]) -> None:
    apply = _lanewise(result, 2, emit)

    @overload(symbol, jit_options={"forceinline": True})
    def choose(a, b):  # type: ignore[no-untyped-def]  # Numba compares this signature with the lambda's.
        return (lambda a, b: apply(a, b)) if isinstance(a, _Vector) or isinstance(b, _Vector) else None


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=["contract"])


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


_operator(operator.add, _lanes, _arithmetic("fadd"))
_operator(operator.sub, _lanes, _arithmetic("fsub"))
_operator(operator.mul, _lanes, _arithmetic("fmul"))
_operator(operator.truediv, _lanes, _arithmetic("fdiv"))
_operator(operator.lt, _mask, _comparison("<"))
_operator(operator.gt, _mask, _comparison(">"))
_operator(operator.ge, _mask, _comparison(">="))


def _magnitude(builder: Any, a: Any) -> Any:
    return builder.bitcast(builder.and_(builder.bitcast(a, _WORDS), _WORDS([2**63 - 1] * WIDTH)), _DOUBLES)


def _some(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


def _total(builder: Any, a: Any) -> Any:
    size = WIDTH
    while size > 1:
        size //= 2
        halves = (ir.VectorType(ir.IntType(32), size)(list(range(start, start + size))) for start in (0, size))
        a = builder.fadd(*(builder.shuffle_vector(a, a, half) for half in halves))
    return builder.extract_element(a, ir.IntType(32)(0))


def _words(builder: Any, a: Any) -> Any:
    return builder.bitcast(a, _WORDS)


def _exponent(builder: Any, a: Any) -> Any:
    """floor(log2(a)) of a positive `a`: its exponent bits become the low bits of 2^52, which is then taken off."""
    low = builder.lshr(_words(builder, a), _WORDS([52] * WIDTH))
    biased = builder.bitcast(builder.or_(low, _WORDS([0x433 << 52] * WIDTH)), _DOUBLES)
    return builder.fsub(biased, _DOUBLES([2.0**52 + 1023] * WIDTH))


def _two_to(builder: Any, shifted: Any) -> Any:
    """2^n for a whole n, given `_ROUNDER` + n, whose low bits are those of n."""
    biased = builder.add(_words(builder, shifted), _WORDS([1023] * WIDTH))
    return builder.bitcast(builder.shl(biased, _WORDS([52] * WIDTH)), _DOUBLES)


spread = _lanewise(_lanes, 1, lambda _, a: a)
magnitude = _lanewise(_lanes, 1, _magnitude)
larger = _lanewise(_lanes, 2, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smaller = _lanewise(_lanes, 2, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
where = _lanewise(_lanes, 3, lambda builder, mask, a, b: builder.select(mask, a, b))
some = _lanewise(types.boolean, 1, _some)
total = _lanewise(types.float64, 1, _total)
exponent = _lanewise(_lanes, 1, _exponent)
two_to = _lanewise(_lanes, 1, _two_to)


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = cgutils.create_struct_proxy(kind)(context, builder, value=array).data
    return builder.bitcast(builder.gep(data, [index]), _DOUBLES.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The eight values of a flat array from `index` on."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature.args[0], *values), align=8)

    return _lanes(array, types.intp), code


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write eight values into a flat array from `index` on."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature.args[0], *values[:2]), align=8)

    return types.void(array, types.intp, _lanes), code
