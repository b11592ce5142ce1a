"""These helpers serve the problems' generators, in checking and choosing tests' parameters."""


class NoOtherKeys:
    """As the base of a `Parameters` dataclass, this makes an unknown key in a suite an error."""

    __pydantic_config__ = {"extra": "forbid"}  # noqa: RUF012


def check_range(name: str, value: int | None, least: int, most: int) -> None:
    """Raise ValueError if the parameter is given, and is not from `least` to `most`."""
    if value is not None and not least <= value <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")


def doublings_up_to(top: int) -> list[int]:
    """Return sizes from 1 to `top`, each of which is half the next, rounded down."""
    return [top >> halvings for halvings in reversed(range(top.bit_length()))]
