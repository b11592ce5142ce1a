"""This module parses times, sizes and percentages as users write them, and formats them."""

import re

_SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0}
_BYTES = {"KiB": 2**10, "MiB": 2**20, "GiB": 2**30, "KB": 2**10, "MB": 2**20, "GB": 2**30}
DAY, TEBIBYTE = 86400, 2**40


def _quantity(text: object, units: dict[str, float] | dict[str, int], example: str) -> float:
    match = re.fullmatch(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*([A-Za-z]+)\s*", str(text))
    scale = {unit.lower(): value for unit, value in units.items()}
    if not match or match[2].lower() not in scale:
        raise ValueError(
            f"{text!r} is not a number with a unit ({', '.join(units)}), like {example}"
        )
    return float(match[1]) * scale[match[2].lower()]


def parse_seconds(text: object) -> float:
    seconds = _quantity(text, _SECONDS, "2s")
    if not 0 < seconds <= DAY:
        raise ValueError(f"{text!r} must be above zero and at most a day")
    return seconds


def parse_bytes(text: object) -> int:
    """Parse a size such as 256MiB. KB, MB and GB are powers of 1024, as on online judges."""
    size = _quantity(text, _BYTES, "256MiB")
    if not 2**20 <= size <= TEBIBYTE:
        raise ValueError(f"{text!r} must be from 1MiB to 1024GiB")
    return int(size)


def parse_share(text: object) -> float:
    """Parse a percentage such as 5% into a fraction such as 0.05."""
    match = re.fullmatch(r"\s*([0-9]+\.?[0-9]*)\s*%\s*", str(text))
    if not match or not 0 < float(match[1]) <= 10**4:
        raise ValueError(f"{text!r} is not a percentage above zero and at most 10000%, like 5%")
    return float(match[1]) / 100


def format_seconds(seconds: float) -> str:
    """Format a time as the published survey's tables do, such as 408ms or 2.77s."""
    if 0 < seconds < 0.0009995:
        return f"{seconds * 1e6:.0f}µs"
    if seconds < 0.00995:
        return f"{seconds * 1e3:.1f}ms"
    return f"{seconds * 1e3:.0f}ms" if seconds < 0.9995 else f"{seconds:.2f}s"


def format_limit(seconds: float) -> str:
    return f"{seconds:g}s" if seconds >= 1 else f"{seconds * 1e3:g}ms"


def format_bytes(size: int) -> str:
    unit = "GiB" if size >= 2**30 else "MiB"
    return f"{size / _BYTES[unit]:.1f}".removesuffix(".0") + unit
