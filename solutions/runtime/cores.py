"""How many cores this process may use."""

import os
from contextlib import suppress


def usable_cores() -> int:
    with suppress(AttributeError):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
