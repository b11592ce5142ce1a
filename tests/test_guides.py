"""The README and the guides are followed as a reader would, from their own text.

A `console` block is run, and a block marked `file=NAME` is saved, or applied if it is a `diff`.
What is measured may differ from what is shown. Every other word must be as shown, but `...` stands
for any lines, or for any part of a line. A command must succeed, unless `echo $?` comes next.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.manual import GUIDES, blocks
from tests.support import ROOT, linux_only, needs

NOTICE = "polyjudge: "  # a shown line that starts so is looked for on standard error
STATUS = "echo $?"
FIGURE = r"(?<![\w.])(?:\d+(?:\.\d+)?(?:[µm]?s|[KMG]iB)\b(?:\*| \+\d+%)?|\d+\.\d+x?|^\d+%)"
CLOSE_CALL = r"(?:holds|fails|too close to call|not enough runs|faster|slower|same|unclear)\.?$"
PAIRING = r"# (?:at once|alone|layouts)(?:, # layouts)?"


def shape(line):
    """Return the line without its alignment, and with `#` for all that depends on timing."""
    line = re.sub("─+", "─", " ".join(line.split()))
    line = re.sub(r"\.py:\d+", ".py:#", line)
    line = re.sub(r"^(Rank )\d+|^\d+(?=\. )", r"\1#", line)
    start, *rest = re.split(FIGURE, line)
    line = "#".join([start, *(re.sub(r"\b\d+\b", "#", part) for part in rest)])
    line = re.sub(PAIRING, "#", line)
    return re.sub(CLOSE_CALL, "#", line) if rest or line.startswith("Finding") else line


def fits(shown, printed):
    """Tell whether the printed text has the shape of the shown lines."""
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else re.escape(shape(line)).replace(r"\.\.\.", ".*") + "\n"
        for line in shown
        if line.strip()
    )
    lines = [shape(line) + "\n" for line in printed.splitlines() if line.strip()]
    return re.fullmatch(pattern, "".join(lines)) is not None


def steps(text):
    """Yield the name of each file with its block, and each command with its shown lines."""
    for block in blocks(text):
        if block.file:
            yield block.file, block
        elif block.language == "console":
            for step in re.split(r"^\$ ", block.text, flags=re.MULTILINE)[1:]:
                command, *shown = step.splitlines()
                yield command, shown


def save(block, path):
    text = block.text
    if block.language == "diff":
        lines = text.splitlines()
        old, new = ("\n".join(x[1:] for x in lines if x[0] != other) for other in "+-")
        assert path.read_text().count(old) == 1, f"{block.file} must have `{old}` once"
        text = path.read_text().replace(old, new)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def follow(text, folder):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "LC_COLLATE": "C",
        "CXX": "g++",  # or clang++, where it is installed, would double the counts
        "GIT_CONFIG_GLOBAL": os.devnull,
        **dict.fromkeys(["GIT_AUTHOR_NAME", "GIT_COMMITTER_NAME"], "test"),
        **dict.fromkeys(["GIT_AUTHOR_EMAIL", "GIT_COMMITTER_EMAIL"], "test@example.invalid"),
    }
    status, transcript = 0, ""
    for step, shown in steps(text):
        assert status == 0 or step == STATUS, f"exit status {status} is not shown:\n{transcript}"
        if not isinstance(shown, list):
            save(shown, folder / step)
            continue
        done = subprocess.run(
            ["bash", "-c", f"(exit {status}); {step}"],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        status, transcript = done.returncode, f"$ {step}\n{done.stdout}{done.stderr[-2000:]}"
        assert fits([line for line in shown if not line.startswith(NOTICE)], done.stdout), (
            transcript
        )
        for notice in (line for line in shown if line.startswith(NOTICE)):
            assert fits(["...", notice, "..."], done.stderr), transcript
    assert transcript, "there was no command to run"
    assert status == 0, f"exit status {status} is not shown:\n{transcript}"


@pytest.mark.slow
@linux_only
@needs("g++")
@needs("git")
@needs("pdflatex")
@pytest.mark.parametrize("page", [ROOT / "README.md", *GUIDES], ids=lambda page: page.name)
def test_a_reader_sees_what_the_page_shows(page, tmp_path):
    follow(page.read_text(), tmp_path)


@pytest.mark.parametrize(
    ("shown", "printed", "expected"),
    [
        ("a  AC  1.1ms  2.9MiB", "a AC 922µs 3MiB", True),
        ("a  AC  1.1ms  2.9MiB", "a WA 1.1ms 2.9MiB", False),
        ("n = 500   14ms*", "n = 500 1.20s +12%", True),
        ("n = 500   14ms*", "n = 600 14ms*", False),
        ("n = 500   14ms*", "n = 500 >10s", False),
        ("AC: 28 of 28; at most 1s", "AC: 27 of 27; at most 1s", False),
        ("b 0.942 11 faster", "b 1.010 40 unclear", True),
        ("FAIL a: slower: 4.15x on large", "FAIL a: faster: 0.25x on large", False),
        ("a\n...\nd", "a\nb\n\nc\nd", True),
        ("a\nd", "a\nb\nd", False),
        ("a\n...\nd", "d\na", False),
        ("in .../a", "in /b/a", True),
    ],
)
def test_only_what_is_measured_may_differ(shown, printed, expected):
    assert fits(shown.splitlines(), printed) == expected


@linux_only
@pytest.mark.parametrize(
    "text",
    [
        "```console\n$ echo a\nb\n```",
        "```console\n$ echo a\n```",
        "```console\n$ false\n```",
        "```console\n$ false\n$ true\n```",
        "```console\n$ false\n$ echo $?\n2\n```",
        "```console\n$ true\npolyjudge: saved\n```",
        "```text file=a\nx\n```\n```diff file=a\n-y\n+z\n```\n```console\n$ true\n```",
        "Words alone.",
    ],
)
def test_a_wrong_guide_fails(text, tmp_path):
    with pytest.raises(AssertionError):
        follow(text, tmp_path)
