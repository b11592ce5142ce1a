"""This module defines the problem `extension-fields` and lists its built-in solutions."""

from collections.abc import Iterator
from itertools import zip_longest

from judge.common.errors import excerpt
from judge.problems.extension_fields import answers, generator
from judge.problems.extension_fields.formats import header_of, lines_of, read_input, read_rows
from judge.problems.extension_fields.generator import Parameters
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.series import shrinker
from judge.problems.source import Source
from solutions import extension

_BUILT_INS = {
    "horner": BuiltIn("composition over F_p[t]/(h)", "Horner", 2.0),
    "bernstein": BuiltIn("composition over F_p[t]/(h)", "Bernstein", 1.0),
    "kinoshita_li": BuiltIn("composition over F_p[t]/(h)", "Kinoshita-Li", 1.0),
}


def _shown(word: bytes | None) -> str:
    if word is None:
        return "the end of the output"
    text = word[:30].decode(errors="backslashreplace")
    return text if word.removeprefix(b"-").isdigit() and len(word) < 30 else excerpt(text)


class ExtensionFields(BuiltInProblem):
    harness = "judge.problems.extension_fields.harness"
    built_ins = _BUILT_INS
    references = ("kinoshita_li", "bernstein")
    generator = generator

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        f, _, p, h = instance = read_input(data, source)
        return instance.written(), Parameters(len(f), p, " ".join(map(str, h.tolist())))

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        header = header_of(clean_input)
        rows = read_rows(Source(data, source), {"the answer": header.n}, header.k, header.p)
        return lines_of(rows)

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        instance = read_input(clean_input, "input")
        is_small = instance.f.size <= answers.MOST_NUMBERS_BY_DEFINITION
        return lines_of(answers.by_definition(*instance)) if is_small else None

    def peer_answer(self, clean_input: bytes) -> bytes:
        return lines_of(answers.by_flint(*read_input(clean_input, "input")))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        if output == answer:
            return None
        k = header_of(clean_input).k
        for index, (right, word) in enumerate(zip_longest(answer.split(), output.split())):
            if word != right:
                place = f"coefficient of x^{index // k} t^{index % k}"
                return f"{place}: expected {_shown(right)}, got {_shown(word)}"
        return None

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        instance = read_input(data, source)
        if built_in is None:
            return lines_of(extension.compose(*instance))
        from judge.problems.extension_fields import harness  # it imports numba

        return lines_of(harness.built_in(built_in)(*instance))

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        f, g, _, h = instance = read_input(clean_input, "input")
        for length in shrinker.shorter_lengths(len(f), 1):
            yield instance._replace(f=f[:length], g=g[:length]).written()
        for k in shrinker.shorter_lengths(len(h) - 1, 1):  # h keeps its leading 1
            yield instance._replace(f=f[:, :k], g=g[:, :k], h=h[-k - 1 :]).written()
        for length in shrinker.shorter_lengths(len(g), 1):
            yield instance._replace(g=g[:length]).written()
        for smaller in shrinker.smaller_arrays(f.ravel()):
            yield instance._replace(f=smaller.reshape(f.shape)).written()
        for smaller in shrinker.smaller_arrays(g.ravel()):
            yield instance._replace(g=smaller.reshape(g.shape)).written()
        yield from (instance._replace(h=x).written() for x in shrinker.smaller_arrays(h) if x[-1])
