import re
from typing import Annotated

import typer

from judge.common import console
from judge.common.units import format_bytes, parse_bytes
from judge.options.shared import parsed_by

EXAMPLES = """
polyjudge cache
polyjudge cache --prune 500MiB
"""


def _size(text: str) -> int:
    return 0 if re.fullmatch(r"0+\s*([KMG]i?)?B?", text, re.IGNORECASE) else parse_bytes(text)


def cache(
    prune: Annotated[
        int | None,
        typer.Option(
            parser=parsed_by(_size, "--prune"),
            metavar="SIZE",
            help="Shrink the cache to this size, such as 500MiB, or 0 to empty it. What was used "
            "longest ago goes first.",
        ),
    ] = None,
) -> None:
    """Show where the cache is and how large, or shrink it.

    The cache holds generated tests, compiled solutions and unpacked commits. Whatever is removed is
    made again when it is needed. POLYJUDGE_CACHE sets its folder, and POLYJUDGE_CACHE_SIZE its
    size.
    """
    from judge.common import cache as store
    from solutions.runtime.cache import cache_folder

    folder, limit, total = cache_folder(), store.size_limit(), 0
    if prune is not None and store.prune(folder, prune) > prune:
        console.notice(
            "the cache is still larger than that: the rest is in use by a running polyjudge, or "
            "cannot be removed"
        )
    print(console.one_line(str(folder)))
    for kind in store.KINDS:
        sizes = [entry.size for entry in store.entries(folder, kind)]
        total += sum(sizes)
        print(f"  {kind:<9} {format_bytes(sum(sizes)):>10} in {len(sizes)} entries")
    print(f"  {'total':<9} {format_bytes(total):>10} of {format_bytes(limit)}")
