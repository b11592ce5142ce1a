"""in_a_copy.py SOURCE PROGRAM [OTHER_FILE...]

Runs the shell command in POLYJUDGE_COMPILE in a copy of the library, and zips the files that it has
made as PROGRAM. POLYJUDGE_FILE is the path of SOURCE from the library's root.
"""

import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

TEMPORARY = ".tempdir"
LARGEST_COPIED = 2**23  # bytes; where the sandbox is missing, it would not keep tests out


def files_under(top: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(top):
        folders[:] = [x for x in folders if not x.startswith(".") or x == TEMPORARY]
        yield from (Path(parent, name).relative_to(top) for name in names)


def main() -> None:
    source, program, *named = map(Path, sys.argv[1:])
    root, here = source.parents[len(Path(os.environ["POLYJUDGE_FILE"]).parts) - 1], Path()
    copied = {}
    for name in *files_under(root), *(x.relative_to(root) for x in named):
        with suppress(OSError):  # the sandbox lets it read only the solution's own files
            if (root / name).stat().st_size <= LARGEST_COPIED:
                name.parent.mkdir(parents=True, exist_ok=True)
                copied[name] = Path(shutil.copy(root / name, name)).stat().st_mtime_ns
    Path(TEMPORARY).mkdir()
    if status := subprocess.call(os.environ["POLYJUDGE_COMPILE"], shell=True):
        sys.exit(f"`compile` of config.toml ended with status {status}")
    made = [x for x in files_under(here) if x.is_file() and copied.get(x) != x.stat().st_mtime_ns]
    with zipfile.ZipFile(program, "w") as archive:
        archive.writestr(zipfile.ZipInfo(f"{TEMPORARY}/"), b"")
        for name in sorted(made):
            archive.writestr(zipfile.ZipInfo(str(name)), name.read_bytes())


if __name__ == "__main__":
    main()
