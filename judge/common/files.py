"""This module locates the judge's own folders, and reads and writes files with clear errors."""

import hashlib
import os
import secrets
import sys
import tempfile
from pathlib import Path

from judge.common.errors import UsageError

PACKAGE = Path(__file__).resolve().parents[1]
# A checkout has configs/ and testdata/ beside the package, and a wheel inside it.
DATA = PACKAGE / "data" if (PACKAGE / "data").is_dir() else PACKAGE.parent
CONFIGS, TESTDATA = DATA / "configs", DATA / "testdata"
STANDARD_OUTPUT = Path("-")  # as the name of a file to write


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def start_of(path: Path, count: int = 2**16) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise UsageError(f"{path}: cannot read: {error.strerror}") from None


def write_file(path: Path, data: bytes, mode: int | None = None, durable: bool = True) -> None:
    """Write a file atomically, so that a reader never sees half of it.

    If `durable`, the data reaches the disk first, so that a power cut leaves no half file either.
    """
    if path == STANDARD_OUTPUT:
        stream = sys.__stdout__ or sys.stdout  # the report may have been sent elsewhere for this
        stream.buffer.write(data)
        stream.buffer.flush()
        return
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or a pipe, such as /dev/stdout
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{secrets.token_hex(8)}.draft")
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                if durable:
                    os.fsync(file.fileno())
            if mode is not None:
                draft.chmod(mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise UsageError(f"{path}: cannot write: {error.strerror}") from None


def ensure_writable_folder(folder: Path) -> None:
    """Create the folder and try writing to it, so as to fail before minutes of judging."""
    if folder == STANDARD_OUTPUT:
        raise UsageError("- stands for standard output, but this needs a folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise UsageError(f"{folder}: cannot write to this folder: {cause}") from None


def ensure_writable_file(path: Path | None) -> None:
    if path == STANDARD_OUTPUT:
        return
    if path is not None and path.is_dir():
        raise UsageError(f"{path}: cannot write: it is a folder")
    if path is not None and not path.exists():
        ensure_writable_folder(path.parent)
