"""This module links a C or C++ program again, so that its code and data lie at other addresses.

Where a loop lies can change its speed by a tenth, and any edit moves it. So a small difference
between two builds counts only if it holds in other layouts too. See Mytkowicz, Diwan, Hauswirth and
Sweeney, "Producing Wrong Data Without Doing Anything Obviously Wrong!".
"""

import random

from judge.common import platforms
from judge.submissions.commands import is_like_gcc
from judge.submissions.solution import BrokenSolution, ProgramSolution, Solution

# GCC puts `main` and the functions that it takes to be cold in sections of their own. The
# linker lays them out in this order.
_SECTIONS = {
    ".text.unlikely": '"ax",%progbits',
    ".text.startup": '"ax",%progbits',
    ".text": '"ax",%progbits',
    ".rodata": '"a",%progbits',
    ".data": '"aw",%progbits',
    ".bss": '"aw",%nobits',
}
CACHE_LINE, FUNCTION_ALIGNMENT, PAGE = 64, 16, 4096
# What matters most is a loop's place in its cache line. So many layouts in a row try every place.
LAYOUTS_IN_A_SET = CACHE_LINE // FUNCTION_ALIGNMENT


def has_other_layouts(solution: Solution) -> bool:
    """Tell whether preparing the solution under another `layout` moves its code in memory.

    A function is compiled and warmed up again. A program in another language stays as it is.
    """
    if not isinstance(solution, ProgramSolution):
        return not isinstance(solution, BrokenSolution)
    build = solution.language.build
    is_one_step = "{source}" in build and "-o" in build and "{program}" in build
    return platforms.IS_LINUX and is_one_step and is_like_gcc(build)


def padding(layout: int) -> str:
    """Return assembly that fills the start of each section, by sizes that the layout decides."""
    seeded = random.Random(layout)
    sizes = [seeded.randrange(CACHE_LINE, PAGE, CACHE_LINE) for _ in _SECTIONS]
    sizes[0] += layout % LAYOUTS_IN_A_SET * FUNCTION_ALIGNMENT  # the later code moves with it
    lines = (
        f".section {name},{kind}\n.skip {size}"
        for (name, kind), size in zip(_SECTIONS.items(), sizes, strict=True)
    )
    return "\n".join([*lines, '.section .note.GNU-stack,"",%progbits\n'])
