"""The vector code on other processors than this one, and the cache of compiled kernels."""

import ast
import io
import os
import re
import shutil
import subprocess
import sys
import tokenize

import pytest

from solutions.runtime import cache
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
    from solutions.runtime.processor import LANES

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


def scaled(install, folder):
    environment = os.environ | {"POLYJUDGE_CACHE": str(folder)}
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


def test_prose_is_no_part_of_the_key(install):
    scaled(install, install / "cache")
    for name in "field.py", "arithmetic/scalar.py":
        source = install / "solutions" / name
        source.write_text(source.read_text().replace('"""', '"""More\n\nwords. ', 1) + "# Why.\n")
    assert scaled(install, install / "cache") == ["42", "1"]


def test_only_prose_is_left_out_of_the_key():
    for source in [*(ROOT / "solutions").rglob("*.py"), ROOT / "judge/problems/base/codec.py"]:
        text, code = source.read_text(), cache.code_of(source).decode()
        prose = {
            line
            for node in ast.walk(ast.parse(text))
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
            if isinstance(node.value.value, str)
            for line in range(node.lineno, node.end_lineno + 1)
        }
        needed = {
            line
            for token in tokenize.generate_tokens(io.StringIO(text).readline)
            if token.string.strip() and token.type != tokenize.COMMENT
            for line in range(token.start[0], token.end[0] + 1)
        }
        lines = text.splitlines()
        assert code.splitlines() == [lines[k - 1] for k in sorted(needed - prose)], source


@pytest.mark.slow
def test_a_damaged_kernel_is_compiled_again(install):
    scaled(install, install / "cache")
    [file] = (install / "cache").rglob("*.nbc")
    size = file.stat().st_size
    for damage in [
        *(lambda x, k=k: x[:k] + bytes([x[k] ^ 1]) + x[k + 1 :] for k in (0, 900, size // 2)),
        lambda x: x[:100],
        lambda x: b"",
    ]:
        file.write_bytes(damage(file.read_bytes()))
        assert scaled(install, install / "cache") == ["42", "0"]
    assert scaled(install, install / "cache") == ["42", "1"]


@pytest.mark.slow
def test_every_setting_that_changes_the_code_is_in_the_key(install, monkeypatch):
    for setting in "OPT=0", "LOOP_VECTORIZE=0", "ENABLE_AVX=0":
        with monkeypatch.context() as patch:
            patch.setenv(*f"NUMBA_{setting}".split("="))
            assert scaled(install, install / "cache") == ["42", "0"]
    (install / ".numba_config.yaml").write_text("opt: '1'")
    assert scaled(install, install / "cache") == ["42", "0"]
    (install / ".numba_config.yaml").unlink()
    assert scaled(install, install / "cache") == ["42", "0"]
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert scaled(install, install / "cache") == ["42", "1"]


def run_python(install, script):
    environment = os.environ | {"POLYJUDGE_CACHE": str(install / "cache")}
    command = [sys.executable, "-B", "-c", script]
    return subprocess.check_output(command, cwd=install, env=environment, text=True).split()


@pytest.mark.slow
@pytest.mark.parametrize("hook", ["_reduce", "_rebuild"])
def test_a_numba_without_a_private_name_costs_only_the_cache(install, hook):
    script = f"from numba.core.compiler import CompileResult\ndel CompileResult.{hook}\n{SCALE}"
    assert [run_python(install, script) for _ in range(2)] == [["42", "0"]] * 2


@pytest.mark.slow
def test_code_that_changed_under_a_process_is_not_kept_under_its_old_name(install):
    upgrade = """
import pathlib, solutions.runtime.cache
solutions.runtime.cache.has_kernels()
words = pathlib.Path("solutions/arithmetic/words.py")
words.write_text(words.read_text().replace("uint32(x * factor)", "uint32(x * factor + 1)"))
"""
    assert run_python(install, upgrade + SCALE) == ["43", "0"]
    shutil.copy(ROOT / "solutions/arithmetic/words.py", install / "solutions/arithmetic")
    assert scaled(install, install / "cache") == ["42", "0"]


SQUARE = """
import sys, solutions
assert solutions.multiply([1] * 99, [1] * 99).tolist() == [*range(1, 100), *range(98, 0, -1)]
print(sys.modules["solutions.runtime.processor"].LANES)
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

    from solutions.arithmetic.twiddles import prime_for
    from solutions.arithmetic.vector_transform import split
    from solutions.runtime.processor import IS_X86, USES_PMADDWD

    fresh, a = numba.njit(split.__wrapped__), np.zeros(64, np.uint32)  # cached code cannot be shown
    fresh(a, a, 64, (64, 64), 1, 0, prime_for(P, 64))
    [code] = fresh.inspect_asm().values()
    on_x86 = r"pmaddwd|vpdpwssd" if USES_PMADDWD else r"pmulu?dq"
    assert (
        len(re.findall(on_x86 if IS_X86 else r"(?:mls|smull2?|smlal2?)\sv\d+\.(?:4s|2d)", code))
        > 20
    )
