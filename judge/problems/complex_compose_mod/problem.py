"""This module defines the problem `modular-composition` and lists its built-in solutions."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from judge.common.errors import UsageError
from judge.problems.complex_compose_mod import decimals, generator, harness
from judge.problems.complex_compose_mod.formats import Instance, read_input
from judge.problems.complex_compose_mod.generator import Parameters
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.shrinking import halvings, simpler_lists, smaller_integers
from judge.problems.source import Source
from solutions.modular.gaussian import ZERO, Gaussian

_BUILT_INS = {
    "horner": BuiltIn("composition mod h", "Horner", 2.0),
    "baby_giant": BuiltIn("composition mod h", "Baby and giant steps", 2.0),
    "roots": BuiltIn("composition mod h", "Roots", 1.0),
}


def _smaller(value: Gaussian) -> Iterator[Gaussian]:
    real, imaginary = value
    if imaginary:
        yield real, Fraction(0)
    if real.denominator > 1 or imaginary.denominator > 1:
        yield Fraction((real > 0) - (real < 0)), Fraction((imaginary > 0) - (imaginary < 0))
    else:
        yield from ((Fraction(x), imaginary) for x in smaller_integers(int(real)))
        yield from ((real, Fraction(x)) for x in smaller_integers(int(imaginary)))


class ModularComposition(BuiltInProblem):
    harness = harness.__name__
    needs_flint = True
    built_ins = _BUILT_INS
    references = ("roots",)
    generator = generator

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        instance = read_input(data, source)
        return instance.written(), Parameters(instance.degree, instance.bits)

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        """Check the user's answer, but return the exact one, lest two errors add up."""
        answer = self.answer_by_definition(clean_input)
        if mistake := self.check(clean_input, answer, Source(data, source).text.encode()):
            raise UsageError(f"{source}: this is not the answer: {mistake}")
        return answer

    def answer_by_definition(self, clean_input: bytes) -> bytes:
        from judge.problems.complex_compose_mod.answers import exact_digits

        instance = read_input(clean_input, "input")
        places = decimals.places_for(instance.bits)
        return decimals.written(exact_digits(instance, places), places)

    def peer_answer(self, clean_input: bytes) -> bytes:
        return self.answer_by_definition(clean_input)

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        return output == self.answer_by_definition(clean_input)

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        clean = read_input(data, source).written()
        try:
            return harness.run(harness.built_in(built_in or "baby_giant"), clean)
        except ValueError as error:
            raise UsageError(f"{source}: {error}") from None

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        from solutions.modular.roots import is_separable

        f, g, h, bits = instance = read_input(clean_input, "input")
        for lower in simpler_lists(h[:-1], ZERO, _smaller):
            if is_separable(smaller := [*lower, h[-1]]):
                yield instance._replace(h=smaller).written()
        yield from (instance._replace(f=a).written() for a in simpler_lists(f, ZERO, _smaller))
        yield from (instance._replace(g=a).written() for a in simpler_lists(g, ZERO, _smaller))
        yield from (Instance(f, g, h, bits - cut).written() for cut in halvings(bits - 1))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return decimals.check(clean_input, answer, output)
