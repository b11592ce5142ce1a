"""The pytest plugin of .ci/avx512. It fails a run in which no test passed on AVX-512 kernels.

Its two options prepare a run on another processor instead, by filling the kernel cache for it.
"""

import gc
import pickle
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import pytest

# vpaddd on 512-bit registers: the EVEX prefix, with its map, 66 and length fields, and the opcode.
WIDE_ADDITION = re.compile(
    b"\x62[%b][%b][\x40-\x5f\xc0-\xdf]\xfe"
    % (re.escape(bytes(range(1, 256, 16))), re.escape(bytes(range(5, 128, 8))))
)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--record-kernels", type=Path, help="save the signatures that tests call")
    parser.addoption("--compile-kernels", type=Path, help="compile those, and run no test")


def kernels() -> dict[tuple[str, str], Any]:
    """Return every imported kernel, the tests' own included, by its module and name."""
    from numba.core.dispatcher import Dispatcher

    return {
        (found.py_func.__module__, found.py_func.__qualname__): found
        for found in gc.get_objects()
        if issubclass(type(found), Dispatcher) and found.stats.cache_path
    }


def cached_code(kernel: Any) -> list[Path]:
    name = f"{Path(kernel.py_func.__code__.co_filename).stem}.{kernel.py_func.__qualname__}"
    return list(Path(kernel.stats.cache_path).glob(f"{name}-*.nbc"))


def is_wide(kernel: Any) -> bool:
    """numba cannot disassemble cached code, so search its bytes. One match may be chance."""
    return any(len(WIDE_ADDITION.findall(file.read_bytes())) > 2 for file in cached_code(kernel))


def compile_recorded(file: Path) -> None:
    recorded = pickle.loads(file.read_bytes())
    for module, _ in recorded:
        import_module(module)
    imported = kernels()
    for name, signatures in recorded.items():
        for signature in signatures:
            imported[name].compile(signature)


def unreached_kernels() -> list[str]:
    """Return the library's kernels that no run on these sources has needed, even as a callee."""
    for source in Path("solutions").rglob("*.py"):
        import_module(".".join(source.with_suffix("").parts).removesuffix(".__init__"))
    return sorted(".".join(name) for name, kernel in kernels().items() if not cached_code(kernel))


def verdict(passed: int) -> tuple[bool, str]:
    """Return whether the run tested AVX-512, and a line that gives the evidence."""
    from solutions.runtime.processor import LANES, REGISTER_LANES

    loaded = [kernel for kernel in kernels().values() if kernel.signatures]
    wide = sum(map(is_wide, loaded))
    compiled = sum(bool(kernel.stats.cache_misses) for kernel in loaded)
    return passed > 0 and wide > 0 and LANES == REGISTER_LANES == 16, (
        f"{LANES} lanes in registers of {32 * REGISTER_LANES} bits; {len(loaded)} kernels loaded, "
        f"{wide} with 512-bit additions, {compiled} compiled in this run"
    )


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session: pytest.Session) -> bool | None:
    if file := session.config.getoption("--compile-kernels"):
        compile_recorded(file)
        print("Kernels that these tests do not reach:", ", ".join(unreached_kernels()) or "none")
        return True
    return None


def pytest_sessionfinish(session: pytest.Session) -> None:
    config = session.config
    if file := config.getoption("--record-kernels"):
        file.write_bytes(pickle.dumps({name: k.signatures for name, k in kernels().items()}))
    elif not config.getoption("--compile-kernels"):
        reporter = config.pluginmanager.getplugin("terminalreporter")
        is_tested, evidence = verdict(len(reporter.stats.get("passed", [])))
        print(f"\n{evidence}", file=sys.stderr)
        if not is_tested and session.exitstatus == pytest.ExitCode.OK:
            print("No test passed on AVX-512 kernels.", file=sys.stderr)
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
