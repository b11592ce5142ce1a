"""This module tells whether a Rust file is one of a Cargo package's programs."""

import tomllib
from contextlib import suppress
from pathlib import Path

from judge.common.paths import absolute

_FOUND_BY_CARGO = (
    *("src/main.rs", "src/bin/*.rs", "src/bin/*/main.rs"),
    *("examples/*.rs", "examples/*/main.rs"),
)


def is_cargo_program(path: Path) -> bool:
    """Tell whether the nearest manifest names the file, or has it in a place that Cargo knows."""
    folder = next((x for x in path.parents if (x / "Cargo.toml").is_file()), None)
    if folder is None:
        return False
    inner = Path("/", path.relative_to(folder))
    is_placed = any(inner.match(f"/{pattern}") for pattern in _FOUND_BY_CARGO)
    with suppress(OSError, ValueError, TypeError):  # Cargo itself will say what is wrong with it
        manifest = tomllib.loads((folder / "Cargo.toml").read_text(encoding="utf-8-sig"))
        targets = (*manifest.get("bin", ()), *manifest.get("example", ()))
        named = {absolute(folder / target["path"]) for target in targets if "path" in target}
        return path in named or (is_placed and "package" in manifest)
    return is_placed
