"""This module reports what `check` and `verify` found, as a short summary and as JUnit XML."""

import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import dropwhile
from xml.etree import ElementTree

from judge.common.console import one_line, printable
from judge.results.checks import EMPTY_RUNS, Check, Outcome

WIDTH, INDENT = 100, "    "
MOST_NAMES, MOST_DETAIL_LINES, LAST_LINES = 5, 6, 4  # JUnit and the results file have the rest

_USUAL_PART = re.compile(r"src|bin|(?i:main|lib|mod|__main__)\.\w+( \(.*\))?")
_ERROR = re.compile(r"error(\[\w+\])?:")
_ELEMENTS = {"failed": "failure", "error": "error", "skipped": "skipped", "unclear": "skipped"}


def _wrapped(text: str, first: str = "") -> list[str]:
    """Wrap text to printable lines. Only a single word, such as a path, can exceed the width."""
    lines = textwrap.wrap(
        printable(text), WIDTH - 1, initial_indent=first, subsequent_indent=INDENT,
        break_long_words=False, break_on_hyphens=False,
    )  # fmt: skip
    return list(map(printable, lines))  # a new line may start with what a CI runner obeys


def headline(title: str, checks: Sequence[Check], is_complete: bool = True) -> str:
    """Return the summary's opening: passed or failed, and how many solutions had each outcome."""
    of_tests = [check for check in checks if check.outcome is None]
    failing = {check.solution for check in of_tests if check.has_failed}
    judged = {check.solution for check in of_tests}
    counts = {"not as expected": len(failing), "judged": len(judged)}
    for outcome in (x for x in Outcome if x not in EMPTY_RUNS):
        counts[outcome] = len({check.solution for check in checks if check.outcome == outcome})
    counts["judged"] = counts.pop("judged")  # this moves it to the end
    tally = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    verdict = "failed" if any(check.has_failed for check in checks) else "passed"
    if not is_complete:
        verdict = "interrupted" if verdict == "passed" else "failed, and was interrupted"
    return f"{title}: {verdict} ({tally})" if tally else f"{title}: {verdict}"


def _shortened(name: str, width: int, all_names: Collection[str]) -> str:
    """Drop leading folders from a name until it fits, but not those that tell it from another."""
    parts = name.split("/")
    telling = max(
        (at for at, part in enumerate(parts) if not _USUAL_PART.fullmatch(part)), default=0
    )
    for at in range(1, telling + 1) if len(name) > width else ():
        end = "/" + "/".join(parts[at:])
        if len(f"...{end}") <= width and sum(x.endswith(end) for x in all_names) == 1:
            return f"...{end}"
    return name


def _entry(
    names: Sequence[str], words: str, is_failure: bool, all_names: Collection[str]
) -> Iterator[str]:
    """Yield the lines of one finding, with the names of the solutions that it applies to."""
    first, *rest = words.split("\n")
    mark = "FAIL " if is_failure else ""
    if len(names) > 1:
        yield from _wrapped(f"{mark}{len(names)} files: {first}")
    else:
        name = _shortened(names[0], WIDTH - 1 - len(f"{mark}: {first}"), all_names)
        yield from _wrapped(f"{mark}{one_line(name)}: {first}")
    if len(rest) > MOST_DETAIL_LINES + LAST_LINES + 1:  # Cargo and Python give the cause last
        rest[MOST_DETAIL_LINES:-LAST_LINES] = ["..."]
    for line in rest:
        yield from [printable(INDENT + line)] if len(line) < WIDTH - 5 else _wrapped(line, INDENT)
    if len(names) > 1:
        shown = names if is_failure or len(names) <= MOST_NAMES + 1 else names[:MOST_NAMES]
        yield from (printable(f"  - {one_line(name)}") for name in shown)
        if len(shown) < len(names):
            yield f"  and {len(names) - len(shown)} more"


def _from_first_error(detail: str) -> str:
    """Return a compile error without the warnings and the chain of includes before it."""
    lines = [line for line in detail.removeprefix("CE: ").split("\n") if line.strip(" |")]
    return "CE: " + "\n".join([*dropwhile(lambda x: not _ERROR.search(x), lines)] or lines)


def findings(checks: Sequence[Check]) -> Iterator[tuple[Check, str]]:
    """Yield each check that is worth reporting, with its text.

    Failed tests come first, and only the first of each solution is described.
    """
    failed: dict[str, list[Check]] = {}
    for check in checks:
        if check.outcome is None and check.has_failed:
            failed.setdefault(check.solution, []).append(check)
    for first, *others in failed.values():
        tests = f"{first.name} and {len(others)} more" if others else first.name
        is_of_the_build = first.detail.startswith("CE: ")
        yield (
            first,
            _from_first_error(first.detail) if is_of_the_build else f"{tests}: {first.detail}",
        )
    for outcome in Outcome:
        for check in checks:
            if check.outcome == outcome != Outcome.UNCHANGED:
                yield check, f"{outcome}: {check.detail}"


def summary(opening: Sequence[str], checks: Sequence[Check]) -> list[str]:
    """Return the summary's lines: the headline and any notes, and the findings, failures first.

    A finding that several solutions share is given once.
    """
    alike: dict[tuple[bool, str], list[str]] = {}
    for check, words in sorted(findings(checks), key=lambda fact: not fact[0].has_failed):
        alike.setdefault((check.has_failed, words), []).append(check.solution)
    all_names, lines = {check.solution for check in checks}, list[str]()
    for (is_failure, words), names in alike.items():
        lines += _entry(names, words, is_failure, all_names)
    return [
        *(line for text in opening for line in _wrapped(text)),
        *([""] if lines else []),
        *lines,
    ]


def dry_run_lines(
    title: str, notes: Sequence[str], reasons: Mapping[str, str], checks: Sequence[Check]
) -> list[str]:
    """Return a line for each solution that would run, and then what is known without a run."""
    skipped = sum(check.outcome == Outcome.UNCHANGED for check in checks)
    opening = [f"{title}, dry run: {len(reasons)} would run, and {skipped} are unchanged", *notes]
    return summary([*opening, *(f"{one_line(x)}: {why}" for x, why in reasons.items())], checks)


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
