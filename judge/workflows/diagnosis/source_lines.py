"""This module turns addresses in machine code into source lines, with the tools of binutils."""

import ast
import linecache
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from judge.common.errors import JudgeError
from judge.results.profiles import Line


class Frame(NamedTuple):
    function: str
    file: str
    line: int


def has_binutils() -> bool:
    return all(map(shutil.which, ("addr2line", "nm")))


def line_at(file: str, number: int) -> Line:
    return Line(file, number, linecache.getline(file, number).strip())


def _printed_by(*command: str | Path, given: str = "") -> str:
    done = subprocess.run(command, input=given, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise JudgeError(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout


def frames_at(binary: Path, addresses: Iterable[int], section: str = "") -> Iterator[list[Frame]]:
    """Yield for each address its function, and then those into which that was inlined."""
    within = ["--section", section] if section else []
    given = "".join(f"{address:x}\n" for address in addresses)
    text = _printed_by("addr2line", "-afiC", *within, "--exe", binary, given=given)
    for part in re.split(r"(?m)^0x[0-9a-f]+\n", text)[1:]:
        found = re.findall(r"(?m)^(.*)\n(.*):(\d+|\?).*$", part)
        yield [Frame(x, file, int(line) if line.isdigit() else 0) for x, file, line in found]


def code_around(object_file: Path, symbol: str) -> tuple[str, int, int]:
    """Return the section that holds a symbol, the symbol's offset in it, and the section's size."""
    rows = (x.split("|") for x in _printed_by("nm", "--format=sysv", object_file).splitlines())
    symbols = {
        row[0].strip(): (row[6], int(row[1], 16), int(row[4], 16))
        for row in rows
        if len(row) == 7 and row[1].strip() and row[4].strip()
    }
    section, offset, _ = symbols[symbol]
    return section, offset, max(x + size for own, x, size in symbols.values() if own == section)


def plain_name(function: str) -> str:
    """Return a C++ function's name without its result, template arguments and parameters."""
    before = ""
    while before != function:
        before, function = function, re.sub(r"(?<!operator)(<[^<>]*>|\([^()]*\))", "", function)
    return re.sub(r"^(?:\S+ )*?(?=\S*operator|\S+$)", "", function.removesuffix(" const"))


@cache
def _python_functions(file: str) -> list[ast.FunctionDef | ast.ClassDef]:
    """Return the file's functions and classes, the outer first."""
    with suppress(OSError, SyntaxError, ValueError):
        nodes = ast.walk(ast.parse(Path(file).read_bytes()))
        return [x for x in nodes if isinstance(x, ast.FunctionDef | ast.ClassDef)]
    return []


def _around(file: str, line: int) -> Iterator[ast.FunctionDef | ast.ClassDef]:
    for node in _python_functions(file):
        if min(x.lineno for x in (node, *node.decorator_list)) <= line <= (node.end_lineno or 0):
            yield node


def python_function_at(file: str, line: int) -> str:
    return ".".join(x.name for x in _around(file, line)) or f"the top level of {Path(file).name}"


def has_python_loop(frame: Frame) -> bool:
    nodes = (x for function in _around(frame.file, frame.line) for x in ast.walk(function))
    return any(isinstance(node, ast.For | ast.While) for node in nodes)
