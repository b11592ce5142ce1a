"""A neighbour that fills the caches and the memory bus in bursts, as on a shared CI runner."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

BURSTS = """
import numpy, random, time
a = numpy.ones(2**24)
while True:
    end = time.monotonic() + random.expovariate(1)
    while time.monotonic() < end:
        a *= 1.0
    time.sleep(random.expovariate(1))
"""


@contextmanager
def busy_neighbour() -> Iterator[None]:
    """Stream through 128 MiB for about a second, rest about as long, and so on."""
    with subprocess.Popen([sys.executable, "-c", BURSTS]) as neighbour:
        try:
            yield
        finally:
            neighbour.kill()
