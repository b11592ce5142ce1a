"""This module reads a Python file's kind and its imports from its syntax, without running it."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_DYNAMIC_IMPORTS = {"importlib", "__import__", "runpy", "exec"}


def parse(path: Path) -> ast.Module:
    """Parse a Python file, and raise SyntaxError for any fault in its text."""
    try:
        return ast.parse(path.read_bytes(), str(path))
    except (ValueError, RecursionError, MemoryError) as error:
        raise SyntaxError(str(error) or "too deeply nested") from None


def _reads_standard_input(node: ast.AST) -> bool:
    match node:
        case ast.Attribute(value=ast.Name(), attr="stdin" | "__stdin__") | ast.Name(id="stdin"):
            return True
        case ast.alias(name="stdin" | "fileinput") | ast.Constant(value="/dev/stdin"):
            return True
        case ast.Call(func=ast.Name(id="input")):
            return True
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=[first, *_]):
            is_zero = isinstance(first, ast.Constant) and first.value == 0
            return is_zero and name in ("open", "read", "fdopen", "FileIO")
    return False


def _may_define(node: ast.AST, function: str) -> bool:
    match node:
        case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
            return name == function
        case ast.alias():
            return (node.asname or node.name) in (function, "*")
    return False


def is_function_solution(tree: ast.Module, function: str) -> bool:
    """Tell whether the code may define `function`, and does not read standard input."""
    nodes = list(ast.walk(tree))
    defines = any(_may_define(node, function) for node in nodes)
    return defines and not any(map(_reads_standard_input, nodes))


def _imported_names(path: Path) -> Iterator[str]:
    with suppress(SyntaxError, OSError):
        for node in ast.walk(parse(path)):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.split(".")[0]


def _may_import_anything(path: Path) -> bool:
    with suppress(SyntaxError, OSError):
        names = {node.id for node in ast.walk(parse(path)) if isinstance(node, ast.Name)}
        return not _DYNAMIC_IMPORTS.isdisjoint({*names, *_imported_names(path)})
    return False


def imported_beside(main: Path) -> list[Path]:
    """Return `main`, and the modules and packages beside it that it imports, even indirectly."""
    folder, reached, names = main.parent, [main], set[str]()
    for source in reached:
        for name in sorted(set(_imported_names(source)) - names):
            names.add(name)
            reached += [*folder.glob(f"{name}.py"), *sorted(folder.glob(f"{name}/**/*.py"))]
        if _may_import_anything(source):
            reached += [path for path in sorted(folder.glob("*.py")) if path not in reached]
    # A link named like a module could lead to an answer.
    files = (path for path in reached if path == main or path.resolve().suffix == ".py")
    return [path for path in dict.fromkeys(files) if path == main or path.is_file()]
