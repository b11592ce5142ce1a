"""This module asks a Python interpreter where it finds its libraries."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlparse

from judge.common.errors import UsageError
from judge.common.paths import is_within
from judge.execution import access

_QUESTION = """import json, sys
about = sys.executable, sys.implementation.cache_tag, sys.prefix, sys.base_prefix, sys.path
print(json.dumps(about))
"""


@dataclass(frozen=True)
class Interpreter:
    executable: str
    shares_our_libraries: bool  # it is the judge's kind and version of Python, so it can load them
    prefixes: list[Path]
    libraries: list[Path]  # the folders of installed modules, in the order of its module path
    source_folders: list[Path]  # folders that an editable install has put on its module path

    @property
    def readable(self) -> list[str]:
        installed = (path for prefix in self.prefixes for path in access.installation(prefix))
        return [*access.tool_paths(self.executable), *installed, *map(str, self.libraries)]

    def import_roots(self, files: Iterable[Path]) -> list[Path]:
        """Return the folders that, on a module path, replace editable installs of these files."""
        roots = (
            root for project in self.editable_projects() for root in (project / "src", project)
        )
        files = list(files)
        return [x for x in (*self.source_folders, *roots) if any(is_within(y, [x]) for y in files)]

    def editable_projects(self) -> list[Path]:
        return [x for x in self.installed_from(editable=True).values() if not is_polyjudge(x)]

    def installed_from(self, editable: bool) -> dict[Path, Path]:
        """Map each package's dist-info to the local folder it was installed from (PEP 610).

        `editable` chooses between the editable installs and the others.
        """
        origins = {}
        for record in (x for y in self.libraries for x in y.glob("*.dist-info/direct_url.json")):
            with suppress(OSError, ValueError, KeyError):
                origin = json.loads(record.read_bytes())
                if origin["dir_info"].get("editable", False) == editable:
                    origins[record.parent] = Path(unquote(urlparse(origin["url"]).path)).resolve()
        return origins


def is_installation(folder: Path) -> bool:
    return folder.name in ("site-packages", "dist-packages") or any(folder.glob("*.dist-info"))


def is_polyjudge(folder: Path) -> bool:
    """Tell whether the folder is this polyjudge or another clone of it.

    Callers leave such a folder out, so that an installed copy never replaces the one that runs.
    """
    return folder == access.PACKAGE_ROOT or os.path.isfile(folder / "judge" / "pins.py")


def _interpreter(executable: str, tag: str, prefixes: list[str], path: list[Path]) -> Interpreter:
    roots = [Path(prefix).resolve() for prefix in prefixes]
    standard = [Path(path) for root in roots for path in access.installation(root)]
    libraries = [x for x in path if is_within(x, standard) or is_installation(x)]
    others = [x for x in path if x not in libraries and not is_polyjudge(x)]
    return Interpreter(executable, tag == sys.implementation.cache_tag, roots, libraries, others)


def our_interpreter() -> Interpreter:
    given = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    users = {x for x in map(Path.resolve, map(Path, given)) if not is_installation(x)}
    path = [folder for folder in access.module_folders() if folder not in users]
    return _interpreter(
        sys.executable, sys.implementation.cache_tag, [sys.prefix, sys.base_prefix], path
    )


def active_python() -> str | None:
    """Return the interpreter of the shell's virtual or conda environment, unless it is ours."""
    prefix = os.environ.get("VIRTUAL_ENV") or os.environ.get("CONDA_PREFIX")
    if not prefix or Path(prefix).resolve() == Path(sys.prefix).resolve():
        return None
    return shutil.which("python", path=Path(prefix, "bin").absolute())


@cache
def _ask_interpreter(command: str) -> Interpreter | None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    try:
        # It runs in /, so that no file beside a solution is imported or chooses the version.
        asked = subprocess.run(
            [command, "-c", _QUESTION],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            cwd="/",
            env=environment,
            timeout=60,
        )
        executable, tag, *prefixes, path = json.loads(asked.stdout)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise UsageError(f"cannot start {command}: {error}") from None
    except ValueError:  # a wrapper, such as `env`
        return None
    return _interpreter(executable, tag, prefixes, [Path(x).resolve() for x in path if x])


def interpreter_of(command: str) -> Interpreter | None:
    """Return the Python that a command starts, or None if the command is a wrapper such as env."""
    return our_interpreter() if command == sys.executable else _ask_interpreter(command)
