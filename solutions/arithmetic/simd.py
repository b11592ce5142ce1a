"""Vectors of 32-bit words inside numba kernels, as portable LLVM vector instructions.

A function marked `@traced` is ordinary Python over `Vector` and `Memory`. When numba compiles a
kernel that calls it, it runs once and its operations are emitted in place. Its Python loops
therefore unroll, and it costs numba no type inference.
"""

import typing
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from solutions.field import CACHE_LINE, Words
from solutions.runtime.jit import Function, let_kernels_call
from solutions.runtime.processor import LANES

_WORD = ir.IntType(32)
_WORDS = ir.VectorType(_WORD, LANES)
_PAIRS = ir.VectorType(ir.IntType(64), LANES // 2)
_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)


@dataclass(frozen=True)
class Vector:
    """LANES words. `+`, `-` and `*` work lane by lane, mod 2^32."""

    builder: ir.IRBuilder
    value: ir.Value

    def constant(self, words: int | Sequence[int]) -> "Vector":
        if isinstance(words, _Integer):
            return splat(cast(int, words))
        return self._new(_WORDS([words] * LANES if isinstance(words, int) else list(words)))

    def __add__(self, other: "Vector | int") -> "Vector":
        return self._new(self.builder.add(self.value, self._operand(other)))

    def __sub__(self, other: "Vector | int") -> "Vector":
        return self._new(self.builder.sub(self.value, self._operand(other)))

    def __mul__(self, other: "Vector | int") -> "Vector":
        return self._new(self.builder.mul(self.value, self._operand(other)))

    def __and__(self, other: "Vector | int") -> "Vector":
        return self._new(self.builder.and_(self.value, self._operand(other)))

    def __xor__(self, other: "Vector | int") -> "Vector":
        return self._new(self.builder.xor(self.value, self._operand(other)))

    def __lshift__(self, bits: int) -> "Vector":
        return self._new(self.builder.shl(self.value, self._operand(bits)))

    def __rshift__(self, bits: int) -> "Vector":
        """It keeps the sign."""
        return self._new(self.builder.ashr(self.value, self._operand(bits)))

    def minimum(self, other: "Vector") -> "Vector":
        is_less = self.builder.icmp_unsigned("<", self.value, other.value)
        return self._new(self.builder.select(is_less, self.value, other.value))

    def shuffle(self, other: "Vector", lanes: Iterable[int]) -> "Vector":
        """Pick by index from this vector's lanes followed by the other's."""
        return self._new(self.builder.shuffle_vector(self.value, other.value, _WORDS(list(lanes))))

    def odd_lanes(self) -> "Vector":
        """Each odd lane moved into the even lane before it, where `wide_product` looks."""
        return self._new(self.builder.lshr(self._pairs(self.value), _PAIRS([32] * (LANES // 2))))

    def wide_product(self, other: "Vector | int") -> "Vector":
        """The 64-bit products of the even lanes, each in a pair of lanes, low word first."""
        low = _PAIRS([0xFFFFFFFF] * (LANES // 2))
        a, b = (self.builder.and_(self._pairs(x), low) for x in (self.value, self._operand(other)))
        return self._new(self.builder.mul(a, b))

    def signed_product(self, other: "Vector | int") -> "Vector":
        """`wide_product`, of signed words."""
        bits = _PAIRS([32] * (LANES // 2))
        raised = (
            self.builder.shl(self._pairs(x), bits) for x in (self.value, self._operand(other))
        )
        return self._new(self.builder.mul(*(self.builder.ashr(x, bits) for x in raised)))

    def nearest_quotient(self, other: "Vector | int", divisor: int) -> "Vector":
        """self * other / divisor, rounded, for numbers and a result in [0, 2^31)."""
        builder = self.builder
        a, b, c = (builder.sitofp(self._operand(x), _DOUBLES) for x in (self, other, divisor))
        ratio = builder.fmul(builder.fmul(a, b), builder.fdiv(_DOUBLES([1.0] * LANES), c))
        return self._new(builder.fptosi(builder.fadd(ratio, _DOUBLES([0.5] * LANES)), _WORDS))

    def wide_difference(self, other: "Vector") -> "Vector":
        return self._new(self.builder.sub(self._pairs(self.value), self._pairs(other.value)))

    def wide_sum(self, other: "Vector") -> "Vector":
        return self._new(self.builder.add(self._pairs(self.value), self._pairs(other.value)))

    def _operand(self, other: "Vector | int") -> ir.Value:
        return (other if isinstance(other, Vector) else self.constant(other)).value

    def _pairs(self, value: ir.Value) -> ir.Value:
        return self.builder.bitcast(value, _PAIRS)

    def _new(self, value: ir.Value) -> "Vector":
        return Vector(self.builder, self.builder.bitcast(value, _WORDS))


@dataclass(frozen=True)
class _Integer:
    """What a traced function gets for an int that is known only when the kernel runs."""

    builder: ir.IRBuilder
    value: ir.Value

    def __add__(self, other: "_Integer | int") -> "_Integer":
        return _Integer(self.builder, self.builder.add(self.value, _value_of(other)))

    def __sub__(self, other: "_Integer | int") -> "_Integer":
        return _Integer(self.builder, self.builder.sub(self.value, _value_of(other)))

    def __mul__(self, other: "_Integer | int") -> "_Integer":
        return _Integer(self.builder, self.builder.mul(self.value, _value_of(other)))

    def __and__(self, mask: int) -> "_Integer":
        return _Integer(self.builder, self.builder.and_(self.value, _value_of(mask)))

    def __rshift__(self, bits: int) -> "_Integer":
        return _Integer(self.builder, self.builder.ashr(self.value, _value_of(bits)))

    def __rsub__(self, other: int) -> "_Integer":
        return _Integer(self.builder, self.builder.sub(_value_of(other), self.value))

    __radd__, __rmul__ = __add__, __mul__


def _value_of(integer: _Integer | int) -> ir.Value:
    return integer.value if isinstance(integer, _Integer) else cgutils.intp_t(integer)


@dataclass(frozen=True)
class Memory:
    """What a traced function gets for a contiguous array of words. Nothing checks its bounds."""

    builder: ir.IRBuilder
    pointer: ir.Value
    pitch: ir.Value

    def __getitem__(self, index: int | slice) -> "Memory":
        """A row, or the words from some place on."""
        start = (
            index.start if isinstance(index, slice) else _Integer(self.builder, self.pitch) * index
        )
        return Memory(self.builder, self.builder.gep(self.pointer, [_value_of(start)]), self.pitch)

    def read(self, index: int, count: int) -> Vector:
        """LANES words from `index` on, or one in every lane."""
        kind = ir.VectorType(_WORD, count)
        words = self.builder.load(self._address(index, kind), align=4, typ=kind)
        lanes = _WORDS([lane * count // LANES for lane in range(LANES)])
        return Vector(self.builder, self.builder.shuffle_vector(words, words, lanes))

    def write(self, index: int, vector: Vector) -> None:
        self.builder.store(vector.value, self._address(index, _WORDS), align=4)

    def prefetch(self, index: int, is_for_writing: bool) -> None:
        address = self._address(index, ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [address.type, _WORD, _WORD, _WORD])
        function = cgutils.get_or_insert_function(self.builder.module, kind, "llvm.prefetch.p0")
        self.builder.call(
            function, [address, _WORD(int(is_for_writing)), _WORD(2), _WORD(1)]
        )  # L2, data

    def _address(self, index: int, kind: ir.Type) -> ir.Value:
        word = self.builder.gep(self.pointer, [_value_of(index)])
        return self.builder.bitcast(word, kind.as_pointer())


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(f"uint32x{LANES}")


register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _WORDS))


def _numba_type(annotation: Any) -> Any:
    if annotation is Vector:
        return _VectorType()
    if annotation is type(None):
        return types.none
    return types.BaseTuple.from_types([_numba_type(x) for x in typing.get_args(annotation)])


def _wrap(context: Any, builder: ir.IRBuilder, kind: Any, value: ir.Value) -> Any:
    if isinstance(kind, _VectorType):
        return Vector(builder, value)
    if isinstance(kind, types.Integer):
        return _Integer(builder, context.cast(builder, value, kind, types.intp))
    if isinstance(kind, types.BaseTuple):
        items = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
        wrapped = [_wrap(context, builder, *item) for item in items]
        return kind.instance_class(*wrapped) if hasattr(kind, "fields") else tuple(wrapped)
    if kind.layout != "C" or kind.dtype != types.uint32:
        raise TypeError(f"vectors need a contiguous uint32 array, not {kind}")
    array = context.make_array(kind)(context, builder, value)
    return Memory(builder, array.data, builder.extract_value(array.shape, kind.ndim - 1))


def _unwrap(context: Any, builder: ir.IRBuilder, kind: Any, result: Any) -> ir.Value:
    if result is None:
        return context.get_dummy_value()
    if isinstance(result, Vector):
        return result.value
    items = [_unwrap(context, builder, *item) for item in zip(kind, result, strict=True)]
    return context.make_tuple(builder, kind, items)


def traced(function: Function) -> Function:
    """Let kernels call `function`. It returns None, a Vector, or a tuple of these."""
    returned = _numba_type(typing.get_type_hints(function)["return"])

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        arguments = [_wrap(context, builder, *x) for x in zip(signature.args, values, strict=True)]
        return _unwrap(context, builder, returned, function(*arguments))

    let_kernels_call(function, lambda *_: returned, emit)
    return function


def loop(start: int, stop: int, step: int) -> Iterator[tuple[int, int]]:
    """In a traced function, `enumerate(range(...))` as a loop of the kernel. It must not be empty.

    Its body is traced once, and carries no variable from one round to the next.
    """
    builder = cast(_Integer, stop).builder
    before, body = builder.block, builder.append_basic_block()
    builder.branch(body)
    builder.position_at_end(body)
    count, at = (_Integer(builder, builder.phi(cgutils.intp_t)) for _ in range(2))
    yield cast(int, count), cast(int, at)
    following = at + step
    for phi, first, then in (count, 0, count + 1), (at, start, following):
        phi.value.add_incoming(_value_of(first), before)
        phi.value.add_incoming(then.value, builder.block)
    after = builder.append_basic_block()
    builder.cbranch(builder.icmp_signed("<", following.value, _value_of(stop)), body, after)
    builder.position_at_end(after)


def _memory(a: Words) -> Memory:
    return cast(Memory, a)


@traced
def load(a: Words, index: int) -> Vector:
    return _memory(a).read(index, LANES)


@traced
def store(a: Words, index: int, vector: Vector) -> None:
    _memory(a).write(index, vector)


def prefetch(a: Words, index: int, count: int, is_for_writing: bool = False) -> None:
    """A hint, so the words need not exist."""
    for line in range(0, count, CACHE_LINE):
        _memory(a).prefetch(index + line, is_for_writing)


def word_at(a: Words, index: int) -> int:
    """Return one word, as a number that a traced function can index with."""
    builder = _memory(a).builder
    word = builder.extract_element(_memory(a).read(index, 1).value, _WORD(0))
    return cast(int, _Integer(builder, builder.zext(word, cgutils.intp_t)))


def load_repeated(a: Words, index: int) -> Vector:
    return _memory(a).read(index, 1)


@traced
def splat(word: int) -> Vector:
    integer = cast(_Integer, word)
    builder = integer.builder
    first = builder.insert_element(_WORDS(None), builder.trunc(integer.value, _WORD), _WORD(0))
    return Vector(builder, builder.shuffle_vector(first, first, _WORDS([0] * LANES)))


def high_words(even: Vector, odd: Vector) -> Vector:
    """Of the wide results for the even lanes and for the odd ones."""
    return even.shuffle(odd, (lane + LANES if lane % 2 else lane + 1 for lane in range(LANES)))


def low_words(even: Vector, odd: Vector) -> Vector:
    return even.shuffle(odd, (lane + LANES - 1 if lane % 2 else lane for lane in range(LANES)))


def exchange(a: Vector, b: Vector, run: int) -> tuple[Vector, Vector]:
    """Swap the odd runs of `run` lanes in `a` with the even ones in `b`. It is its own inverse."""
    lanes = [lane + LANES - run if lane & run else lane for lane in range(LANES)]
    return a.shuffle(b, lanes), a.shuffle(b, [lane + run for lane in lanes])


def transposed(v: list[Vector], run: int) -> list[Vector]:
    """Of a square matrix whose entries are runs of `run` lanes, with a row in each vector."""
    for step in (step for step in (1, 2, 4, 8) if step < len(v)):
        for k in (k for k in range(len(v)) if not k & step):
            v[k], v[k + step] = exchange(v[k], v[k + step], run * step)
    return v
