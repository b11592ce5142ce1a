"""The vector code on other processors than this one, and the cache of compiled kernels."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from solutions.head_start import KERNELS
from tests.support import ROOT, P

SCALE = """
import numpy as np
from solutions.arithmetic.scalar import scale
out = np.empty(1, np.uint32)
scale(out, np.array([6], np.uint32), 7)
print(out[0], sum(scale.stats.cache_hits.values()))
"""


@pytest.mark.parametrize(
    "target",
    [{"NUMBA_CPU_NAME": "generic", "POLYJUDGE_PORTABLE": "1"}, {"POLYJUDGE_LANES": "other"}],
    ids=["portable", "other-width"],
)
@pytest.mark.slow
def test_version_4_on_another_target(target):
    from solutions.arithmetic.processor import LANES

    # LLVM splits a vector that is wider than the registers, so 16 lanes run anywhere.
    target = {k: v.replace("other", "8" if LANES == 16 else "16") for k, v in target.items()}
    files = [f"tests/solutions/test_{name}.py" for name in ("vector_transform", "series")]
    command = [sys.executable, "-m", "pytest", "-q", *files, "-k", "vector or v4 or flint"]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | target, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


@pytest.fixture
def install(tmp_path):
    shutil.copytree(ROOT / "solutions", tmp_path / "solutions", ignore=lambda *_: ["__pycache__"])
    return tmp_path


def scaled(install, cache):
    environment = os.environ | {"POLYJUDGE_CACHE": str(cache)}
    command = [sys.executable, "-B", "-c", SCALE]
    return subprocess.check_output(command, cwd=install, env=environment, text=True).split()


def test_an_edited_callee_is_never_served_from_the_cache(install):
    assert scaled(install, install / "cache") == ["42", "0"]
    assert scaled(install, install / "cache") == ["42", "1"]
    words = install / "solutions/arithmetic/words.py"
    words.write_text(words.read_text().replace("uint32(x * factor)", "uint32(x * factor + 1)"))
    assert scaled(install, install / "cache") == ["43", "0"]


def test_without_a_cache_nothing_is_written_beside_the_sources(install):
    before = sorted(install.rglob("*"))
    assert scaled(install, "/dev/null/cache") == ["42", "0"]
    assert sorted(install.rglob("*")) == before


@pytest.mark.slow
def test_a_damaged_kernel_is_compiled_again(install):
    scaled(install, install / "cache")
    for pattern in ("*.nbc", "*.nbi"):
        [file] = (install / "cache").rglob(pattern)
        file.write_bytes(file.read_bytes()[:100])
        assert scaled(install, install / "cache") == ["42", "0"]
        assert scaled(install, install / "cache") == ["42", "1"]


def run_python(install, script, *options):
    environment = os.environ | {"POLYJUDGE_CACHE": str(install / "cache")}
    command = [sys.executable, "-B", *options, script]
    return subprocess.check_output(command, cwd=install, env=environment, text=True).split()


COMPOSE = """
import numpy, psutil, solutions
from solutions import cache, plain
f, g = numpy.arange(1, 701), numpy.arange(700)
assert (solutions.compose(f, g) == plain.compose(f, g, 700)).all()
assert not psutil.Process().children()
print(*cache.newly_compiled)
"""


@pytest.mark.slow
def test_a_composition_loads_what_its_head_start_has_compiled(install):
    run_python(install, "solutions.head_start", "-m")
    compiled = set(run_python(install, COMPOSE, "-c"))
    assert "split" in compiled and not compiled & {name.split(".")[1] for name in KERNELS}


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["1 / 0", "__import__('time').sleep(1000)"])
def test_a_head_start_that_fails_or_hangs_does_no_harm(install, fault):
    source = install / "solutions/head_start.py"
    source.write_text(source.read_text().replace("    _compile()\n", f"    {fault}\n"))
    assert "mirror_times" in run_python(install, COMPOSE, "-c")


@pytest.mark.slow
def test_a_head_start_keeps_to_a_relative_cache(install):
    (install / "work").mkdir()
    environment = os.environ | {"POLYJUDGE_CACHE": "kept", "PYTHONPATH": str(install)}
    subprocess.run(
        [sys.executable, "-c", COMPOSE], cwd=install / "work", env=environment, check=True
    )
    assert list(install.rglob("kept")) == [install / "work/kept"]


SQUARE = """
import sys, solutions
assert solutions.multiply([1] * 99, [1] * 99).tolist() == [*range(1, 100), *range(98, 0, -1)]
print(sys.modules["solutions.arithmetic.processor"].LANES)
"""


def squared(install, faulty_lanes):
    """Run a product with 8 lanes, in a copy whose kernels are wrong with so many lanes or more."""
    source = (ROOT / "solutions/arithmetic/vector.py").read_text()
    fault = f"return x.minimum(x + p) + int(LANES >= {faulty_lanes})"
    target = install / "solutions/arithmetic/vector.py"
    if fault not in target.read_text():
        target.write_text(source.replace("return x.minimum(x + p)", fault))
    environment = os.environ | {"POLYJUDGE_CACHE": str(install / "cache"), "POLYJUDGE_LANES": "8"}
    command = [sys.executable, "-B", "-c", SQUARE]
    return subprocess.run(command, cwd=install, env=environment, capture_output=True, text=True)


@pytest.mark.slow
def test_wrong_kernels_give_way_to_narrower_ones_with_a_notice(install):
    for _ in range(2):
        done = squared(install, 8)
        assert done.stdout == "4\n" and "failed a known-answer check" in done.stderr


@pytest.mark.slow
def test_kernels_that_are_wrong_at_every_width_never_answer(install):
    for _ in range(2):
        assert "RuntimeError: the kernels compiled for this processor" in squared(install, 4).stderr


def test_a_butterfly_is_made_of_this_processors_vector_instructions():
    import numba
    import numpy as np

    from solutions.arithmetic.processor import IS_X86, USES_PMADDWD
    from solutions.arithmetic.twiddles import prime_for
    from solutions.arithmetic.vector_transform import split

    fresh, a = numba.njit(split.__wrapped__), np.zeros(64, np.uint32)  # cached code cannot be shown
    fresh(a, a, 64, (64, 64), 1, 0, prime_for(P, 64))
    [code] = fresh.inspect_asm().values()
    on_x86 = r"pmaddwd|vpdpwssd" if USES_PMADDWD else r"pmulu?dq"
    assert (
        len(re.findall(on_x86 if IS_X86 else r"(?:mls|smull2?|smlal2?)\sv\d+\.(?:4s|2d)", code))
        > 20
    )
