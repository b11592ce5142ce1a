"""This package is the command line: a module for each command."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path


class _OurSolutions:
    """This import hook makes `solutions` mean polyjudge's own package.

    The user's PYTHONPATH is meant for their code, and may have another package of that name.
    """

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        root = str(Path(__file__).parents[2])
        return PathFinder.find_spec(name, [root]) if name == "solutions" else None


def main() -> None:
    sys.meta_path.insert(0, _OurSolutions)
    from judge.cli.app import run

    run()
