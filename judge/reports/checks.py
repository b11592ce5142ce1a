"""This module reports what `check` and `verify` found, as a short summary and as JUnit XML."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, takewhile
from xml.etree import ElementTree

from judge.common.console import one_line, printable
from judge.reports.document import Heading
from judge.reports.markdown import render_blocks
from judge.results.checks import EMPTY_RUNS, Check, Outcome

WIDTH, INDENT = 100, "    "
MOST_NAMES, MOST_DETAIL_LINES = 5, 8  # JUnit and the results file have the rest

_ELEMENTS = {"failed": "failure", "error": "error", "skipped": "skipped", "unclear": "skipped"}


def _has_failed(check: Check) -> bool:
    return check.status in ("failed", "error")


def _wrapped(text: str, first: str = "") -> list[str]:
    """Wrap text to printable lines. Only a single word, such as a path, can exceed the width."""
    lines = textwrap.wrap(
        printable(text), WIDTH - 1, initial_indent=first, subsequent_indent=INDENT,
        break_long_words=False, break_on_hyphens=False,
    )  # fmt: skip
    return list(map(printable, lines))  # a new line may start with what a CI runner obeys


def _headline(title: str, checks: Sequence[Check]) -> list[str]:
    """Return the summary's opening: passed or failed, and how many solutions had each outcome."""
    of_tests = [check for check in checks if check.outcome is None]
    failing = {check.solution for check in of_tests if _has_failed(check)}
    judged = {check.solution for check in of_tests}
    counts = {"not as expected": len(failing), "judged": len(judged)}
    for outcome in (x for x in Outcome if x not in EMPTY_RUNS):
        counts[outcome] = len({check.solution for check in checks if check.outcome == outcome})
    counts["judged"] = counts.pop("judged")  # this moves it to the end
    tally = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    verdict = "failed" if any(map(_has_failed, checks)) else "passed"
    return _wrapped(f"{title}: {verdict}" + f" ({tally})" * bool(tally))


def _entry(names: Sequence[str], words: str, is_failure: bool) -> Iterator[str]:
    """Yield the lines of one finding, with the names of the solutions that it applies to."""
    first, *rest = words.split("\n")
    mark = "FAIL " * is_failure
    if len(names) > 1:
        yield from _wrapped(f"{mark}{len(names)} files: {first}")
    else:
        parts = one_line(names[0]).split("/")
        shorter = ("/".join(["..."] * bool(at) + parts[at:]) for at in range(len(parts)))
        name = next((x for x in shorter if len(f"{mark}{x}: {first}") < WIDTH), names[0])
        yield from _wrapped(f"{mark}{one_line(name)}: {first}")
    for line in rest[:MOST_DETAIL_LINES]:
        yield from [printable(INDENT + line)] if len(line) < WIDTH - 5 else _wrapped(line, INDENT)
    if len(names) > 1:
        shown = names if is_failure or len(names) <= MOST_NAMES + 1 else names[:MOST_NAMES]
        yield from (printable(f"  - {one_line(name)}") for name in shown)
        yield from [f"  and {len(names) - len(shown)} more"] * (len(shown) < len(names))


def _from_first_error(detail: str) -> str:
    """Return a compile error without the warnings and the chain of includes before it."""
    lines = detail.removeprefix("CE: ").split("\n")
    return "CE: " + "\n".join([*dropwhile(lambda x: "error:" not in x, lines)] or lines)


def _facts(checks: Sequence[Check]) -> Iterator[tuple[Check, str]]:
    """Yield each check that is worth reporting, with its text.

    Failed tests come first, and only the first of each solution is described.
    """
    failed: dict[str, list[Check]] = {}
    for check in checks:
        if check.outcome is None and _has_failed(check):
            failed.setdefault(check.solution, []).append(check)
    for first, *others in failed.values():
        tests = first.name + f" and {len(others)} more" * bool(others)
        is_of_the_build = first.detail.startswith("CE: ")
        yield (
            first,
            _from_first_error(first.detail) if is_of_the_build else f"{tests}: {first.detail}",
        )
    for outcome in Outcome:
        for check in checks:
            if check.outcome == outcome != Outcome.UNCHANGED:
                yield check, f"{outcome}: {check.detail}"


def summary(title: str, checks: Sequence[Check]) -> list[str]:
    """Return the summary's lines: the verdict, and then the findings, with failures first.

    A finding that several solutions share is given once.
    """
    alike: dict[tuple[bool, str], list[str]] = {}
    for check, words in sorted(_facts(checks), key=lambda fact: not _has_failed(fact[0])):
        alike.setdefault((_has_failed(check), words), []).append(check.solution)
    entries = [x for (fails, words), names in alike.items() for x in _entry(names, words, fails)]
    return _headline(title, checks) + [""] * bool(entries) + entries


def as_markdown(lines: Sequence[str], size: int) -> str:
    """Return a summary as a Markdown heading and a code block, cut to at most `size` bytes."""
    headline = " ".join(map(str.strip, takewhile(bool, lines)))
    body = "".join(f"{INDENT}{line}\n" for line in dropwhile(bool, lines))
    data, end = (
        f"{render_blocks([Heading(headline)])}{body}".encode(),
        "\n\nThe log has the rest.\n",
    )
    if len(data) <= size:
        return data.decode()
    return data[: max(size - len(end), 0)].decode(errors="ignore") + end * (size > len(end))


def _totals(checks: Sequence[Check]) -> dict[str, str]:
    counts = Counter(_ELEMENTS.get(check.status) for check in checks)
    return {
        "tests": str(len(checks)),
        "failures": str(counts["failure"]),
        "errors": str(counts["error"]),
        "skipped": str(counts["skipped"]),
        "time": f"{sum(check.seconds for check in checks):.3f}",
    }


def junit(suite: str, checks: Sequence[Check]) -> bytes:
    """Return a JUnit XML document with a test case for each check."""
    root = ElementTree.Element("testsuites", _totals(checks), name="polyjudge")
    parent = ElementTree.SubElement(root, "testsuite", _totals(checks), name=printable(suite))
    for check in checks:
        names = {"classname": printable(check.solution), "name": printable(check.name)}
        case = ElementTree.SubElement(parent, "testcase", names, time=f"{check.seconds:.3f}")
        detail = printable(check.detail)
        if check.status == "passed":
            ElementTree.SubElement(case, "system-out").text = detail
        else:
            first_line = detail.partition("\n")[0]
            ElementTree.SubElement(case, _ELEMENTS[check.status], message=first_line).text = detail
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"
