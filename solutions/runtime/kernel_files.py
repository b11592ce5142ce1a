"""The files of compiled kernels, which take the place of numba's own cache.

numba's files have no checksum, so one wrong bit can crash a process or change an answer. Its key
has the time of a source file, and lacks settings such as NUMBA_OPT. Here a file is named after all
that its code depends on, and starts with the SHA-256 of that name and of its own contents.
"""

import hashlib
import inspect
import pickle
import re
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from solutions.runtime import cache, processor

# Settings of numba that change no kernel. Any other is in the key, even one that is new to us.
_HARMLESS_SETTINGS = re.compile("CUDA|THREAD|CACHE|DISABLE_JIT")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def _settings() -> list[tuple[str, Any]]:
    return sorted(
        (name, value)
        for name, value in vars(numba.config).items()
        if name.isupper() and not _HARMLESS_SETTINGS.search(name)
    )


def _checksum(path: Path, contents: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + contents).digest()


class KernelFiles(caching.NullCache):  # type: ignore[misc]
    """One kernel's compiled code, in a file for each signature. Processes may share the folder."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._source, self._name = Path(inspect.getfile(function)), function.__qualname__

    @cached_property
    def _own_code(self) -> bytes:
        """The folder's name covers only this package, and a kernel may be defined outside it."""
        return cache.code_of(self._source)

    @property
    def cache_path(self) -> str:
        return str(cache.own_kernel_folder())

    def _path(self, signature: Any, context: Any) -> Path:
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        target = context.codegen().magic_tuple(), processor.LANES, processor.USES_PMADDWD
        key = repr([signature, versions, target, _settings()]).encode() + self._own_code
        name = re.sub("[<>]", "", f"{self._source.stem}.{self._name}")
        return cache.own_kernel_folder() / f"{name}-{hashlib.sha256(key).hexdigest()[:24]}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel, or None if its file is missing, damaged or unusable."""
        context.refresh()
        with suppress(OSError, AttributeError, TypeError):  # the last two, if numba has changed
            path = self._path(signature, context)
            data = path.read_bytes()
            checksum, contents = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, contents):
                return compiler.CompileResult._rebuild(context, *pickle.loads(contents))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep the compiled kernel if that is possible. If not, it costs a compilation later."""
        with suppress(OSError, AttributeError, TypeError):
            if compiled.library.has_dynamic_globals or not cache.may_keep_kernels():
                return
            path = self._path(signature, compiled.target_context)
            contents = serialize.dumps(compiled._reduce())
            draft = path.with_suffix(f".{secrets.token_hex(8)}")
            try:
                draft.write_bytes(_checksum(path, contents) + contents)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
