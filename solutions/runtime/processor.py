"""What the processor that numba compiles for has to offer."""

import logging
import os
import platform

from numba import config
from numba.core.codegen import get_host_cpu_features

from solutions.runtime.cache import most_lanes, own_kernel_folder

_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
_WIDTHS = {"+avx512bw": 16, "+avx2": 8}

REGISTER_LANES = max(_WIDTHS.get(feature, 4) for feature in _FEATURES.split(","))
IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
USES_PMADDWD = IS_X86 and not os.environ.get("POLYJUDGE_PORTABLE")


def _lanes() -> int:
    chosen = os.environ.get("POLYJUDGE_LANES") or str(REGISTER_LANES)  # more would spill
    if chosen not in ("4", "8", "16"):
        raise ValueError(f"POLYJUDGE_LANES must be 4, 8 or 16, not {chosen!r}")
    if (limit := most_lanes()) is None:
        return int(chosen)
    logging.getLogger("solutions").warning(
        "polyjudge uses vectors of %d words here, as wider ones failed a known-answer check; "
        "delete %s to try them again",
        limit,
        own_kernel_folder(),
    )
    return limit


LANES = _lanes()
