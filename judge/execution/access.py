"""This module picks the environment variables and the system folders that a solution is given."""

import os
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from judge.common import platforms
from solutions.runtime.cache import TARGET_VARIABLES

PACKAGE_ROOT = Path(__file__).resolve().parents[2]

_PASSED_ON = ("PATH", "LD_LIBRARY_PATH", *TARGET_VARIABLES)
_SYSTEM = (
    *("/proc", "/sys/devices/system/cpu", "/sys/kernel/mm", "/usr/share", "/nix/store"),
    *("/etc/ld.so.cache", "/etc/localtime", "/etc/alternatives", "/etc/ssl/openssl.cnf"),
)


def installation(prefix: Path) -> list[str]:
    """Return the paths under a prefix that hold installed software, such as bin and lib.

    The whole prefix is not given, because it can be someone's home or project.
    """
    patterns = ("bin", "lib*", "include", "*-linux-*", "pyvenv.cfg", "conf", "release")
    return [str(path) for pattern in patterns for path in prefix.glob(pattern)]


def system_paths() -> list[str]:
    prefixes = map(Path, ("/", "/usr", "/usr/local"))
    return [
        *_SYSTEM,
        *platforms.further_software(),
        *(path for prefix in prefixes for path in installation(prefix)),
    ]


def tool_paths(tool: str) -> list[str]:
    """Return the path of a command, and the paths of the installation that it belongs to."""
    found = Path(shutil.which(tool) or tool).absolute()
    places = {found, found.resolve()}
    prefixes = (place.parents[1] for place in places if place.parent.name == "bin")
    return [*map(str, places), *(path for prefix in prefixes for path in installation(prefix))]


def module_folders() -> list[Path]:
    """Return this process's `sys.path`, except polyjudge's, the current and the script's folder.

    One of those three is kept if it is a site-packages folder.
    """
    own = {PACKAGE_ROOT, Path.cwd(), Path(sys.argv[0]).resolve().parent}
    folders = dict.fromkeys(Path(entry).resolve() for entry in sys.path)
    return [folder for folder in folders if folder not in own or folder.name == "site-packages"]


def joined(folders: Iterable[Path]) -> str:
    """Return the folders, without repeats, as the value of a variable such as PATH."""
    return os.pathsep.join(map(str, dict.fromkeys(folders)))


def _basic_environment() -> dict[str, str]:
    names = *_PASSED_ON, *platforms.toolchain_variables()
    return {"LANG": platforms.text_locale()} | {x: os.environ[x] for x in names if x in os.environ}


def supervisor_environment() -> dict[str, str]:
    """Return a supervisor's environment, with the user's PYTHONPATH after our own folders.

    In that order, none of the user's modules can take the place of one that we import.
    """
    theirs = {Path(entry).resolve() for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep)}
    folders = sorted(module_folders(), key=theirs.__contains__)
    ours = [] if PACKAGE_ROOT in set(folders) - theirs else [PACKAGE_ROOT]
    return _basic_environment() | {"PYTHONPATH": joined([*ours, *folders])}


def program_environment() -> dict[str, str]:
    return _basic_environment() | {"HOME": "{scratch}", "TMPDIR": "{scratch}"}
