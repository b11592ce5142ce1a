"""This module describes the machine and the software versions that a result was measured with."""

import json
import os
import platform
from functools import cache
from importlib import metadata

import psutil
from pydantic import JsonValue

from judge.common import platforms
from judge.common.files import sha256
from solutions.runtime.cache import TARGET_VARIABLES

Machine = dict[str, JsonValue]

# Times from two machines are comparable if these are the same.
KIND = ("cpu", "vectors", "python", "numpy", "numba", "polyjudge", *TARGET_VARIABLES)


def processor_identity() -> str:
    """Return a text that differs between any two processors that -march=native tells apart."""
    return " ".join(
        [platform.machine(), *(platforms.processor_features() or [platforms.processor_name()])]
    )


@cache
def version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def differences(a: Machine, b: Machine) -> list[str]:
    """Return a phrase for each difference that makes two machines' times incomparable."""
    return [f"{key}: {a.get(key)} against {b.get(key)}" for key in KIND if a.get(key) != b.get(key)]


def named(place: str, machine: Machine) -> tuple[str, Machine]:
    """Return a name for the machine, made of `place` and a hash, and the machine itself."""
    return f"{place} {sha256(json.dumps(machine).encode())[:6]}", machine


def describe_machine() -> Machine:
    features = platforms.processor_features()
    return {
        "cpu": platforms.processor_name(),
        "cores": os.cpu_count(),
        "vectors": next(
            (x for x in ("avx512f", "avx2", "asimd", "sse2") if x in features), "unknown"
        ),
        "memory_bytes": psutil.virtual_memory().total,
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "python": platform.python_version(),
        **{
            package: version_of(package)
            for package in ("numpy", "numba", "python-flint", "polyjudge")
        },
        **{name: os.environ[name] for name in TARGET_VARIABLES if name in os.environ},
    }
