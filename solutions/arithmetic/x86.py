"""The two operations that portable LLVM code cannot ask for."""

from llvmlite import ir
from numba.core import cgutils

from solutions.arithmetic.simd import Vector
from solutions.runtime.processor import IS_X86, LANES, REGISTER_LANES

_PMADDWD = {4: "sse2.pmadd.wd", 8: "avx2.pmadd.wd", 16: "avx512.pmaddw.d.512"}


def _lanes(builder: ir.IRBuilder, a: ir.Value, b: ir.Value, lanes: range) -> ir.Value:
    return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), len(lanes))(list(lanes)))


def _pmaddwd(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    count = a.type.count
    if count > REGISTER_LANES:
        low, high = (
            _pmaddwd(builder, _lanes(builder, a, a, part), _lanes(builder, b, b, part))
            for part in (range(count // 2), range(count // 2, count))
        )
        return _lanes(builder, low, high, range(count))
    halves = ir.VectorType(ir.IntType(16), 2 * count)
    kind, name = ir.FunctionType(a.type, [halves] * 2), f"llvm.x86.{_PMADDWD[count]}"
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, [builder.bitcast(x, halves) for x in (a, b)])


def dot_of_halves(a: Vector, b: Vector) -> Vector:
    """low(a) low(b) + high(a) high(b) in each lane, all four halves signed.

    With VNNI, LLVM makes one instruction of this and an addition to it.
    """
    return Vector(a.builder, _pmaddwd(a.builder, a.value, b.value))


def pinned(x: Vector) -> Vector:
    """The same, but LLVM cannot regroup a sum across it, which would repeat a shared term."""
    if not IS_X86 or LANES > REGISTER_LANES:
        return x
    kind = ir.FunctionType(x.value.type, [x.value.type])
    call = x.builder.asm(kind, "", "=v,0", [x.value], side_effect=False)
    call.attributes.add("readnone")
    call.attributes.add("nounwind")
    return Vector(x.builder, call)
