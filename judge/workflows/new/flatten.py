"""This module gathers what some code needs of our modules into the text of one file.

It reads the modules without importing them, and copies each definition with its comments.
"""

import ast
import re
from functools import cache
from pathlib import Path

from judge.execution.access import PACKAGE_ROOT

Import = ast.Import | ast.ImportFrom

# Files and folders, from the simplest up. It is the order of the text, and one in which it loads.
_ORDER = ("field", "words", "roots", "scalar", "arithmetic", "starters", "ring", "steps", "survey")


class Module:
    """This is a source file, with the statement that gives each of its names a meaning."""

    def __init__(self, path: Path) -> None:
        text, names = path.read_text(), (path.stem, path.parent.name)
        self.place = next((_ORDER.index(x) for x in names if x in _ORDER), 0), path.name
        self.lines, self.tree = text.splitlines(), ast.parse(text)
        self.statements = {name: x for x in self.tree.body for name in _names_bound_by(x)}

    def text_of(self, node: ast.stmt) -> str:
        """Return a statement's lines, with the decorators and comments above it."""
        first = min(x.lineno for x in [node, *getattr(node, "decorator_list", ())]) - 1
        while self.lines[first - 1].lstrip().startswith("#"):
            first -= 1
        return "\n".join(self.lines[first : node.end_lineno])


@cache
def our_module(name: str) -> Module | None:
    path = Path(PACKAGE_ROOT, *name.split("."))
    files = (x for x in (path.with_suffix(".py"), path / "__init__.py") if x.is_file())
    return next((Module(x) for x in files if name.startswith("solutions.")), None)


def _names_bound_by(node: ast.stmt) -> list[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, Import):
        return [alias.asname or alias.name for alias in node.names]
    names = (x for x in ast.walk(node) if isinstance(x, ast.Name))
    return [x.id for x in names if isinstance(x.ctx, ast.Store)]


class Flattening:
    """This collects definitions. Those of `replacements` are taken in place of ours."""

    def __init__(self, replacements: Module) -> None:
        self._replacements = replacements
        self._imports: dict[str, set[str]] = {}  # the names from each outside module
        self._plain_imports: set[str] = set()
        self._taken: dict[ast.stmt, Module] = {}
        self._seen: set[ast.stmt] = set()
        self._methods: dict[ast.FunctionDef, Module] = {}  # of the classes taken, if not yet used
        self._prefixes: set[str] = set()  # such as `scalar` in `scalar.scale`
        self.attributes: set[str] = set()  # every name that follows a dot

    def take(self, module: Module, name: str) -> None:
        """Add the definition of a name, and all that it needs."""
        replacement = self._replacements.statements.get(name)
        if replacement and not isinstance(replacement, Import):
            module = self._replacements
        node = module.statements.get(name)
        if isinstance(node, ast.Import):
            self._plain_imports.add(ast.unparse(node))
        elif isinstance(node, ast.ImportFrom) and node.module:
            if source := our_module(node.module):
                self.take(source, name)
            else:
                self._imports.setdefault(node.module, set()).add(name)
        elif node and (source := self._origin_of_alias(module, node, name)):
            self.take(source, name)
        elif node and node not in self._seen:
            self._seen.add(node)
            self._take_needs(module, node)
            self._taken[node] = module

    def take_used_methods(self) -> None:
        """Add the methods that the code calls, and all that they need, until no more are called."""
        while used := [x for x in self._methods if x.name in self.attributes]:
            for method in used:
                self._take_needs(self._methods.pop(method), method)

    def _submodule(self, module: Module, node: ast.AST) -> Module | None:
        """Return the module of ours that an attribute is taken from, if it is from one."""
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            statement = module.statements.get(node.value.id)
            if isinstance(statement, ast.ImportFrom):
                return our_module(f"{statement.module}.{node.value.id}")
        return None

    def _origin_of_alias(self, module: Module, node: ast.stmt, name: str) -> Module | None:
        """Return the other module if the statement is like `scale = scalar.scale`."""
        parts = ast.walk(node) if isinstance(node, ast.Assign) else ()
        same = (x for x in parts if isinstance(x, ast.Attribute) and x.attr == name)
        return next((self._submodule(module, x) for x in same), None)

    def _take_needs(self, module: Module, node: ast.AST) -> None:
        if source := self._submodule(module, node):
            assert isinstance(node, ast.Attribute)
            self._prefixes.add(ast.unparse(node.value))
            return self.take(source, node.attr)
        if isinstance(node, ast.Name) and node.id in module.statements:
            self.take(module, node.id)
        if isinstance(node, ast.Attribute):
            self.attributes.add(node.attr)
        for child in ast.iter_child_nodes(node):
            is_in_class = isinstance(node, ast.ClassDef)
            if is_in_class and isinstance(child, ast.FunctionDef) and child.name[:2] != "__":
                self._methods[child] = module
            else:
                self._take_needs(module, child)
        return None

    def _text_of(self, node: ast.stmt) -> str:
        text = self._taken[node].text_of(node)
        for method in getattr(node, "body", ()):
            if method in self._methods:
                text = text.replace("\n\n" + self._methods[method].text_of(method), "")
        return re.sub(rf"\b(?:{'|'.join(self._prefixes) or '(?!)'})\.(?=\w)", "", text)

    def text(self) -> str:
        """Return the imports, then the constants, and then the other definitions by module."""
        names = [name for node in self._taken for name in _names_bound_by(node)]
        assert len(names) == len(set(names)), f"two modules define one name: {sorted(names)}"
        imports = [f"from {x} import {', '.join(sorted(y))}" for x, y in self._imports.items()]
        nodes = sorted(self._taken, key=lambda node: (self._taken[node].place, node.lineno))
        defined = {getattr(node, "name", "") for node in nodes}
        constants = [
            node
            for node in nodes
            if not defined & {x.id for x in ast.walk(node) if isinstance(x, ast.Name)}
            and isinstance(node, ast.Assign)
        ]
        others = [node for node in nodes if node not in constants]
        head = ["from __future__ import annotations"]
        head += ["\n".join([*sorted(self._plain_imports), *sorted(imports)])]
        head += ["\n".join(map(self._text_of, constants))]
        return "\n\n\n".join(["\n\n".join(head), *map(self._text_of, others)])
