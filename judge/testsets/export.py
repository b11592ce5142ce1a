"""This module writes tests to a folder or a zip, for use on other judges."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from judge.common.files import write_file
from judge.formats import luogu
from judge.testsets import Test


def _files(named: dict[str, Test], with_limits: bool) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name and content. The limits go in a config.yml, in Luogu's format."""
    for name, test in named.items():
        yield f"{name}.in", test.input.read_bytes()
        yield f"{name}.out", test.answer.read_bytes()
    if with_limits:
        limits = {f"{name}.in": (x.time_limit, x.memory_limit) for name, x in named.items()}
        yield luogu.CONFIG, luogu.config_for(limits)


def write_folder(tests: Sequence[Test], folder: Path, with_limits: bool) -> None:
    for name, data in _files({test.name: test for test in tests}, with_limits):
        write_file(folder / name, data)


def write_luogu_zip(tests: Sequence[Test], path: Path, with_limits: bool) -> None:
    """Write a zip that Luogu accepts: it has no folders, and each name has one run of digits."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in _files({str(i): test for i, test in enumerate(tests, 1)}, with_limits):
            member = zipfile.ZipInfo(name)  # its date is fixed, so the zip is reproducible
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    write_file(path, buffer.getvalue())
