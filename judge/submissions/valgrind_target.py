"""This module makes builds target Haswell for counting, since Valgrind cannot run AVX-512."""

from dataclasses import replace

from judge.results.machine import processor_identity
from judge.submissions.commands import Commands

NAME = "haswell"
_NATIVE = ("-march=native", "target-cpu=native")


def is_needed() -> bool:
    """Tell whether this processor has AVX2, so that Haswell code runs and native code may not."""
    return "avx2" in processor_identity().split()


def variables() -> dict[str, str]:
    """Return the environment variables that make numba compile for the target."""
    chosen = {"NUMBA_CPU_NAME": NAME, "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi2"}
    return chosen if is_needed() else {}


def for_valgrind(commands: Commands) -> Commands:
    build = commands.build
    for flag in _NATIVE if is_needed() else ():
        build = [word.replace(flag, flag.replace("native", NAME)) for word in build]
    return replace(commands, build=build, environment=commands.environment | variables())
