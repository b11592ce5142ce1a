"""This module compares an output with the answer, as Luogu and Library Checker do."""

from judge.common.errors import excerpt
from judge.problems.series.formats import format_of


def first_difference(answer: bytes, output: bytes) -> str | None:
    """Describe the first coefficient that is wrong, missing or extra, or return None."""
    if output == answer:
        return None
    expected, got = answer.split(), output.split()
    for degree, (right, word) in enumerate(zip(expected, got, strict=False)):
        if word != right:
            text = word[:30].decode(errors="backslashreplace")
            shown = text if word.removeprefix(b"-").isdigit() and len(word) < 30 else excerpt(text)
            return f"coefficient of x^{degree}: expected {right.decode()}, got {shown}"
    if len(got) < len(expected):
        return (
            f"coefficient of x^{len(got)}: expected {expected[len(got)].decode()}, got nothing: "
            f"the output has {len(got)} of the {len(expected)} numbers"
        )
    if len(got) > len(expected):
        return f"the first {len(expected)} numbers are right, but the output has {len(got)}"
    return None


def check(clean_input: bytes, answer: bytes, output: bytes) -> str | None:
    """Return what is wrong with the output, or None. In Luogu's format the layout counts too."""
    # The answer is one line, so this is Luogu's rule: only blanks at the very end are ignored.
    if output.rstrip(b" \t\r\n") == answer.rstrip():
        return None
    difference = first_difference(answer, output)
    if difference or format_of(clean_input) == "library-checker":
        return difference
    return "right numbers in the wrong layout: Luogu wants one line, with single spaces between"
