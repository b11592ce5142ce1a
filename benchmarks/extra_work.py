"""C++ text that makes any program do a share more real work on each of its tests.

The work on a test is fixed beforehand, from the program's time there. Work that read the clock
would grow whenever the program is held up, and so would be caught too easily.
"""

import subprocess
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

KINDS = {
    "arithmetic": "x = x * x % 998244353 + i;",
    "cache misses": "__builtin_ia32_clflush(&line); __builtin_ia32_mfence(); x += line;",
    "output": 'x += write(2, " ", 1);',
}
KEY_BYTES = 4096  # a test is known by its length, and a checksum of so many bytes in its middle

_WORK = """#include <sys/stat.h>
#include <unistd.h>
static void extra_work(long steps) {{
    alignas(64) static int line;
    unsigned long x = 1;
    for (long i = 0; i < steps; i++) {{ {step} __asm__ volatile("" : "+r"(x), "+m"(line)); }}
}}
"""
_AT_EXIT = """__attribute__((destructor)) static void at_the_end() {{
    static const long steps[][3] = {{ {table} }};
    static unsigned char middle[{key_bytes}];
    struct stat input;
    fstat(0, &input);
    long a = 1, b = 0, length = pread(0, middle, sizeof middle, input.st_size / 2);
    for (long i = 0; i < length; i++) a = (a + middle[i]) % 65521, b = (b + a) % 65521;
    for (auto& row : steps)
        if (row[0] == input.st_size && row[1] == (b << 16 | a)) return extra_work(row[2]);
}}
"""
_CALIBRATION = """#include <cstdio>
#include <ctime>
int main() {
    for (int round = 0; round < 21; round++) {
        double started = std::clock();
        extra_work(50000);
        std::printf("%g\\n", (std::clock() - started) / CLOCKS_PER_SEC / 50000);
    }
}
"""


@cache
def seconds_per_step(kind: str) -> float:
    """Return the median time of one step of this kind of work."""
    with TemporaryDirectory() as folder, Path(folder, "errors").open("ab") as errors:
        Path(folder, "a.cpp").write_text(_WORK.format(step=KINDS[kind]) + _CALIBRATION)
        subprocess.run(["g++", "-O2", "-march=native", "a.cpp"], cwd=folder, check=True)
        times = subprocess.check_output(["./a.out"], cwd=folder, stderr=errors).split()
    return sorted(map(float, times))[len(times) // 2]


def extra_work(kind: str, seconds_by_input: Mapping[Path, float]) -> str:
    """Return text to put before a program, which adds about these seconds on these inputs."""
    rows = []
    for path, seconds in seconds_by_input.items():
        data = path.read_bytes()
        checksum = zlib.adler32(data[len(data) // 2 :][:KEY_BYTES])
        rows.append(f"{{{len(data)}, {checksum}, {round(seconds / seconds_per_step(kind))}}}")
    at_exit = _AT_EXIT.format(table=", ".join(rows), key_bytes=KEY_BYTES)
    return _WORK.format(step=KINDS[kind]) + at_exit
